import { checkFunction, checkOptions, reject } from "../internal/check.ts";
import { Semaphore } from "../internal/semaphore.ts";
import { Bar, BAR_CHECKS, type BarOptions, modelOf } from "./bar.ts";
import { checkForTypos } from "./format/line_format.ts";
import type { Unit } from "./format/units.ts";
import { PROGRESS_CHECKS, type ProgressOptions } from "./progress_options.ts";
import { Group } from "./render/group.ts";
import { liveRendererOf } from "./render/live.ts";

/** Bar options, and the group to show the bar in. */
export interface TrackOptions extends BarOptions {
  /** The default is the group of `Bar.start`, on stderr. */
  progress?: Progress;
}

export function checkProgress(action: string, name: string, value: unknown): void {
  // Not by class, so that a Progress from another copy of this package serves too.
  if (typeof (value as Progress | null)?.add !== "function") reject(action, name, "a Progress", value);
}

/** Shows a bar in the group that its options name. */
export function startBar({ progress, ...options }: TrackOptions): Bar {
  return progress ? progress.add(options) : Bar.start(options);
}

const defaultUnits = new WeakMap<Progress, Unit | undefined>();

/** How bytes read in a group: by its default unit, unless that is a noun for something else. */
export function byteUnitOf(progress: Progress | undefined): Unit {
  const unit = progress && defaultUnits.get(progress);
  return unit === "binaryBytes" || typeof unit === "function" ? unit : "bytes";
}

/**
 * A group of bars whose columns line up. All groups on one terminal share its bottom rows, and other output goes above.
 *
 * ```ts
 * import { Progress } from "@konsoru/core";
 * const progress = new Progress({ concurrency: 2 });
 * await Promise.all(["a", "b", "c"].map((label) => progress.task({ label, total: 10 }, (bar) => bar.advance(10))));
 * ```
 */
export class Progress {
  readonly #group: Group;
  readonly #slots: Semaphore;
  readonly #slotsForChildren = new Map<Bar, Semaphore>();

  /** Nothing is written or hooked until a bar is added. */
  constructor(options: ProgressOptions = {}) {
    checkOptions("create progress", options, PROGRESS_CHECKS);
    if (options.defaults) checkForTypos(options.defaults);
    this.#group = new Group({ ...options });
    this.#slots = new Semaphore(options.concurrency ?? Infinity);
    defaultUnits.set(this, options.defaults?.unit);
  }

  /** The bars that have not ended, or that still hold a row, in the order in which they were added. */
  get bars(): readonly Bar[] {
    return Array.from(this.#group.rows.values(), (row) => row.bar as Bar);
  }

  /** Makes a bar and shows it. */
  add(options: BarOptions = {}): Bar {
    return new Bar(options, this.#group);
  }

  /**
   * Runs a function with a bar, which finishes or aborts as the function settles. Past `concurrency` it waits its turn;
   * if its bar is aborted meanwhile, the function is not run and the promise rejects with the reason. A function that
   * runs hears of an abort through `bar.signal`.
   */
  task<T>(options: BarOptions, run: (bar: Bar) => T | PromiseLike<T>): Promise<T> {
    checkOptions("run task", options, BAR_CHECKS);
    checkFunction("run task", "run", run);
    const waiting = options.waiting || options.after !== undefined || !this.#slotsFor(options).isFree;
    return this.#run(this.add({ autoFinish: false, ...options, waiting }), options, run);
  }

  /** A running task's children can use its slot, so nested tasks cannot deadlock. */
  #slotsFor({ parent }: BarOptions): Semaphore {
    return (!this.#slots.isFree && parent && this.#slotsForChildren.get(parent)) || this.#slots;
  }

  async #run<T>(bar: Bar, options: BarOptions, run: (bar: Bar) => T | PromiseLike<T>): Promise<T> {
    const after = options.after && modelOf(options.after);
    for (let before; (before = after?.hasEnded ? after.predecessor : after) && bar.state !== "aborted";) {
      await (bar.state === "done" ? before.ended : Promise.race([before.ended, bar.ended]));
    }
    const slots = this.#slotsFor(options);
    const hasSlot = slots.tryAcquire() || await slots.wait(bar.ended);
    this.#slotsForChildren.set(bar, new Semaphore(1));
    try {
      if (bar.state === "aborted") {
        throw bar.signal.reason;
      }
      if (!options.waiting) bar.resume();
      const result = await run(bar);
      bar.finish();
      return result;
    } catch (error) {
      bar.abort(error);
      throw error;
    } finally {
      this.#slotsForChildren.delete(bar);
      if (hasSlot) slots.release();
    }
  }

  /** Prints a line above the bars, in every mode. Its colours are lowered to what the output can show. */
  log(text: string = ""): void {
    this.#group.log(String(text));
  }

  /** Takes every bar off the terminal while `run` lasts, for a prompt or a child process. Returns what `run` does. */
  suspend<T>(run: () => T): T {
    checkFunction("suspend progress", "run", run);
    const { output } = this.#group;
    const resume = output ? liveRendererOf(output).suspend() : () => {};
    let result: T | undefined;
    try {
      result = run();
      return isThenable(result) ? Promise.resolve(result).finally(resume) as T : result;
    } finally {
      if (!isThenable(result)) resume();
    }
  }

  /** Draws now. */
  refresh(): void {
    this.#group.refresh();
  }

  /** Resolves when every bar has ended and is drawn. */
  wait(): Promise<void> {
    return this.#group.wait();
  }

  /** Aborts what still runs or waits, and draws the last frame before it returns. */
  stop(): void {
    this.#group.stop();
  }

  /** Stops. */
  [Symbol.dispose](): void {
    this.stop();
  }
}

function isThenable(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
