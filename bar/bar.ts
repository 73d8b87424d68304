import { checkBoolean, checkFinite, checkLimit, checkOptions, checkString } from "../ansi/check.ts";
import { checkLevel } from "../style/color_attribute.ts";
import { lowerColors } from "../style/lower.ts";
import { obeysEscapes } from "../terminal/adapt.ts";
import { checkOutput, DEFAULT_SIZE, type Output, type OutputOptions, usableSize } from "../terminal/output.ts";
import { trimEnd } from "../text/slice.ts";
import { defaultDisplay } from "./display/display.ts";
import { plainLine } from "./display/log.ts";
import { type Host, Job } from "./job.ts";
import { rewriteLine } from "./live/row_diff.ts";
import { layOut } from "./look/layout.ts";
import { BAR_CHECKS, type BarOptions, JOB, jobOf, mergeOptions, UPDATE_CHECKS } from "./options.ts";
import type { BarState, Snapshot } from "./snapshot.ts";
import type { Meter } from "./state/meter.ts";
import { attach, type AttachedBar, type BarHandle } from "./state/shared.ts";

/** Carries a host to the constructor, outside its public signature. */
const HOST = Symbol("host");

/** A bar that `host` shows. */
export function createBar(options: BarOptions, host: Host): Bar {
  checkOptions("create bar", options, BAR_CHECKS);
  return new Bar({ ...mergeOptions(host.defaults, options), [HOST]: host } as BarOptions);
}

/** Where a bar goes that names no `Progress`: with its relative, or else on stderr. */
export function hostFor(options: BarOptions): Host {
  const relative = options?.parent ?? options?.after;
  return jobOf(Object(relative))?.host ?? defaultDisplay();
}

/**
 * One piece of work. `Bar.start` shows it on stderr, `progress.add` in a group, and `new Bar` nowhere.
 *
 * ```ts
 * import { Bar } from "@konsoru/core";
 * const bar = Bar.start({ label: "index", total: 1000, unit: "page" });
 * for (let page = 0; page < 1000; page++) bar.advance();
 * ```
 */
export class Bar {
  readonly #job: Job;
  readonly #meter: Meter;

  /** Makes a bar that is shown nowhere; {@linkcode render} gives its line. */
  constructor(options: BarOptions = {}) {
    const host: Host | undefined = Reflect.get(Object(options), HOST);
    if (!host) checkOptions("create bar", options, BAR_CHECKS);
    this.#job = new Job(this, mergeOptions({}, options), host);
    this.#meter = this.#job.meter;
    Object.defineProperty(this, JOB, { value: this.#job });
    this.#job.begin();
  }

  /** Makes a bar and shows it on stderr, or with its `parent` or `after` if it has one. */
  static start(options: BarOptions = {}): Bar {
    return createBar(options, hostFor(options));
  }

  /** In a worker, takes up the handle from {@linkcode share}. */
  static attach(handle: BarHandle): AttachedBar {
    return attach(handle);
  }

  /** The work done. */
  get current(): number {
    this.#job.poll();
    return this.#meter.current;
  }

  /** The work in all, if that is known. */
  get total(): number | undefined {
    this.#job.poll();
    return this.#meter.total;
  }

  /** Where the bar is in its life. */
  get state(): BarState {
    this.#job.poll();
    return this.#meter.state;
  }

  /** The last snapshot, once the bar ends. It never rejects. */
  get ended(): Promise<Snapshot> {
    return this.#job.ended;
  }

  /** Adds work, or takes some back, though not below 0. It draws even inside a loop that never yields. */
  advance(n = 1): void {
    const meter = this.#meter;
    if (typeof n === "number" && n >= 0 && meter.current + n < meter.limit && meter.isQuick()) meter.current += n;
    else this.#job.moveTo(meter.current + checkFinite("advance bar", "n", n));
  }

  /** Sets the work done. */
  set(n: number): void {
    const meter = this.#meter;
    if (typeof n === "number" && n >= meter.current && n < meter.limit && meter.isQuick()) meter.current = n;
    else this.#job.moveTo(checkFinite("set bar", "n", n, 0));
  }

  /** Changes options, other than `parent`, `after`, `waiting` and `now`. A `total` of `null` makes it unknown. */
  update(options: BarOptions): this {
    checkOptions("update bar", options, UPDATE_CHECKS);
    this.#job.update(options);
    return this;
  }

  /** Ends the bar and fills it. The first ending wins: later calls, to {@linkcode advance} too, do nothing. */
  finish(message?: string): void {
    this.#job.finish(message === undefined ? undefined : checkString("finish bar", "message", message));
  }

  /** Ends the bar and its children at their true counts. The reason, or an error's message, becomes the message. */
  abort(reason?: unknown): void {
    this.#job.abort(reason);
  }

  /** Aborts the bar, and takes away its row and its part in a parent's sum. */
  remove(): void {
    this.#job.remove();
  }

  /** Stops the clock. */
  pause(): void {
    this.#job.pause();
  }

  /** Starts the clock of a paused or waiting bar. */
  resume(): void {
    this.#job.resume();
  }

  /** Goes back to 0 for a retry, and restarts the clock. The part that was reached shows as refill. */
  reset(): void {
    this.#job.reset();
  }

  /** The bar's numbers at this moment. */
  snapshot(): Snapshot {
    this.#job.poll();
    return this.#job.snapshot();
  }

  /** The bar's line, never wider than `width`. It is in full colour and Unicode, unless `options` say otherwise. */
  render(width: number = this.#job.options.width ?? DEFAULT_SIZE.columns, options: OutputOptions = {}): string {
    checkLimit("render bar", "width", width, 0);
    checkOptions("render bar", options, { colorLevel: checkLevel, unicode: checkBoolean });
    this.#job.poll();
    const [line] = layOut([this.#job.card({ unicode: options.unicode ?? true, isLog: false })], width);
    return lowerColors(trimEnd(line), options.colorLevel ?? 3);
  }

  /** The bar's line at its `width`, or at 80. */
  toString(): string {
    return this.render();
  }

  /** Writes the line. On a terminal it replaces the cursor's row, and ends that row once the bar has ended. */
  writeTo(output: Output): void {
    checkOutput("write bar", "output", output);
    const { colorLevel, unicode } = output;
    if (!obeysEscapes(output)) return output.write(plainLine(this.render(Infinity, { unicode })));
    const line = this.render(usableSize(output.size()).columns, { colorLevel, unicode });
    output.write(rewriteLine(line) + (this.#job.hasEnded ? "\r\n" : ""));
  }

  /**
   * A handle that lets workers advance this bar through shared memory, with no message for each step. Awaiting
   * {@linkcode ended} or `progress.wait()` then keeps the process alive until the bar ends.
   */
  share(): BarHandle {
    return this.#job.share();
  }

  /** Aborts the bar if it has not ended. */
  [Symbol.dispose](): void {
    this.abort();
  }
}
