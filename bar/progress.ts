import { checkFunction, checkOptions, reject } from "../ansi/check.ts";
import { type Bar, createBar, hostFor } from "./bar.ts";
import { Display } from "./display/display.ts";
import { PROGRESS_CHECKS, type ProgressOptions } from "./display/options.ts";
import type { Unit } from "./look/units.ts";
import { BAR_CHECKS, type BarOptions, jobOf } from "./options.ts";
import { Turns } from "./turns.ts";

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
  return progress ? progress.add(options) : createBar(options, hostFor(options));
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
  readonly #display: Display;
  readonly #turns: Turns;
  readonly #loans = new Map<Bar, Turns>();

  /** Nothing is written or hooked until a bar is added. */
  constructor(options: ProgressOptions = {}) {
    checkOptions("create progress", options, PROGRESS_CHECKS);
    this.#display = new Display({ ...options });
    this.#turns = new Turns(options.concurrency ?? Infinity);
    defaultUnits.set(this, options.defaults?.unit);
  }

  /** The bars that have not ended, or that still hold a row, in the order in which they were added. */
  get bars(): readonly Bar[] {
    return Array.from(this.#display.rows.keys(), (job) => job.bar);
  }

  /** Makes a bar and shows it. */
  add(options: BarOptions = {}): Bar {
    return createBar(options, this.#display);
  }

  /**
   * Runs a function with a bar, which finishes or aborts as the function settles. Past `concurrency` it waits its turn;
   * if its bar is aborted meanwhile, the function is not run and the promise rejects with the reason.
   */
  task<T>(options: BarOptions, run: (bar: Bar) => T | PromiseLike<T>): Promise<T> {
    checkOptions("run task", options, BAR_CHECKS);
    checkFunction("run task", "run", run);
    const waiting = options.waiting || options.after !== undefined || !this.#turnsFor(options).isFree;
    return this.#run(this.add({ autoFinish: false, ...options, waiting }), options, run);
  }

  /** A task that awaits its children lends them its turn, or enough such tasks would wait for ever. */
  #turnsFor({ parent }: BarOptions): Turns {
    return (!this.#turns.isFree && parent && this.#loans.get(parent)) || this.#turns;
  }

  async #run<T>(bar: Bar, options: BarOptions, run: (bar: Bar) => T | PromiseLike<T>): Promise<T> {
    if (options.after) await Promise.race([options.after.ended, bar.ended]);
    const turns = this.#turnsFor(options);
    const hasTurn = turns.tryTake() || await turns.wait(bar.ended);
    this.#loans.set(bar, new Turns(1));
    try {
      if (bar.state === "aborted") throw jobOf(bar).reason ?? new DOMException("The task was aborted", "AbortError");
      if (!options.waiting) bar.resume();
      const result = await run(bar);
      bar.finish();
      return result;
    } catch (error) {
      bar.abort(error);
      throw error;
    } finally {
      this.#loans.delete(bar);
      if (hasTurn) turns.pass();
    }
  }

  /** Prints a line above the bars, in every mode. Its colours are lowered to what the output can show. */
  log(text: string = ""): void {
    this.#display.printer.log(String(text));
  }

  /** Takes every bar off the terminal while `run` lasts, for a prompt or a child process. Returns what `run` does. */
  suspend<T>(run: () => T): T {
    checkFunction("suspend progress", "run", run);
    const resume = this.#display.printer.suspend();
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
    this.#display.refresh();
  }

  /** Resolves when every bar has ended and is drawn. */
  wait(): Promise<void> {
    return this.#display.wait();
  }

  /** Aborts what still runs or waits, and draws the last frame before it returns. */
  stop(): void {
    this.#display.stop();
  }

  /** Stops. */
  [Symbol.dispose](): void {
    this.stop();
  }
}

function isThenable(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
