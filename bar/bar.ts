import {
  type Check,
  checkBoolean,
  checkChoice,
  checkFinite,
  checkLimit,
  checkOptions,
  type Checks,
  checkString,
  reject,
} from "../internal/check.ts";
import { checkLevel, lowerColors } from "../style/colors.ts";
import { obeysEscapes } from "../terminal/adapt.ts";
import { checkOutput, DEFAULT_SIZE, type Output, type OutputOptions, usableSize } from "../terminal/output.ts";
import { rewriteLine } from "../terminal/row_diff.ts";
import { BarLog, logLines } from "./format/bar_log.ts";
import { layOutOne, withoutEndSpaces } from "./format/layout.ts";
import { LineFormat } from "./format/line_format.ts";
import { FORMAT_CHECKS, type FormatOptions } from "./format/options.ts";
import { BarModel } from "./model/bar_model.ts";
import type { Meter } from "./model/meter.ts";
import { attach, type AttachedBar, type BarHandle } from "./model/threads.ts";
import { type BarState, mergeOptions, MODEL_CHECKS, type Outcome, type Snapshot } from "./model/types.ts";
import { defaultGroup } from "./render/default_group.ts";
import { type Group, GroupRow } from "./render/group.ts";
import { plainLine } from "./render/plain.ts";

/** What a bar counts, how it looks and how it ends. */
export interface BarOptions extends FormatOptions {
  /** The bar to indent this one under. A parent with no total of its own sums its children, and ends with them. */
  parent?: Bar;
  /** Wait unseen until this bar ends, and then take its row, or the one under its children. */
  after?: Bar;
}

// Only code inside the class can read a private field. Its constructor sets this, because a static block would keep the
// class in every bundle.
let readFormat: (value: object) => LineFormat | undefined = () => undefined;

/** For the code of this package that drives a bar. */
export function formatOf(bar: Bar): LineFormat {
  return readFormat(bar)!;
}

export function modelOf(bar: Bar): BarModel<BarOptions> {
  return readFormat(bar)?.model as BarModel<BarOptions>;
}

/** Its stream or its loop has run out. A bar from another copy of this package can only be finished. */
export function endByItself(bar: Bar): void {
  const model = readFormat(bar)?.model;
  if (!model) bar.finish();
  else if (!model.hasEnded) model.end("complete", { outcome: "success" });
}

/** A step shows the count of its only child. So such a child needs no row, unless it has something else to show. */
export function mergedIntoStep<Options extends BarOptions>(options: Options): Options {
  const { parent, label, message, template, tail, hidden } = options;
  const step = parent && readFormat(parent)?.model;
  if (!step || label || hidden !== undefined || !formatOf(parent).list?.isStep(step)) return options;
  const isShownByStep = step.sum ? step.sum.hasOneUnit : step.meter.total === undefined && step.meter.current === 0;
  const needsRow = !isShownByStep || message || template || tail;
  return needsRow ? { ...options, label: step.options.label ?? "" } : { ...options, hidden: true };
}

export function checkBar(action: string, name: string, value: unknown): void {
  if (!readFormat(Object(value))) reject(action, name, "a Bar", value);
}

export const BAR_CHECKS: Checks<BarOptions> = /* @__PURE__ */ (() => ({
  ...MODEL_CHECKS,
  ...FORMAT_CHECKS,
  parent: checkBar,
  after: checkBar,
}))();

const FINISH_CHECKS: Record<string, Check> = {
  outcome: (action, name, outcome) => checkChoice(action, name, outcome, ["success", "warning", "skipped"]),
};

const RENDER_CHECKS: Checks<OutputOptions> = { colorLevel: checkLevel, unicode: checkBoolean };

const atCreation: Check = (action, name) => {
  throw new TypeError(`Cannot ${action}: ${name} can only be given when the bar is created`);
};

const UPDATE_CHECKS: Checks<BarOptions> = /* @__PURE__ */ (() => ({
  ...BAR_CHECKS,
  parent: atCreation,
  after: atCreation,
  waiting: atCreation,
  now: atCreation,
}))();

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
  readonly #model: BarModel<BarOptions>;
  readonly #meter: Meter;
  readonly #format: LineFormat;
  readonly #row: GroupRow | undefined;

  /** Makes a bar that is shown nowhere; {@linkcode render} gives its line. */
  constructor(options?: BarOptions);
  /** @internal Makes a bar in a group. */
  constructor(options: BarOptions, group: Group);
  constructor(given: BarOptions = {}, group?: Group) {
    readFormat = Bar.#formatOf;
    checkOptions("create bar", given, BAR_CHECKS);
    const { parent, after, ...options } = mergeOptions<BarOptions>(group?.defaults ?? {}, given);
    this.#model = new BarModel(options, parent && parent.#model, after && after.#model);
    this.#meter = this.#model.meter;
    this.#format = new LineFormat(this.#model, group?.parsedDefaults, group?.report);
    this.#format.list = parent && parent.#format.list;
    this.#row = group && new GroupRow(group, this.#format, this);
    this.#model.begin();
  }

  /** Makes a bar and shows it on stderr, or with its `parent` or `after` if it has one. */
  static start(options: BarOptions = {}): Bar {
    const relative = options?.parent ?? options?.after;
    return new Bar(options, (relative && #row in Object(relative) && relative.#row?.group) || defaultGroup());
  }

  static #formatOf(value: object): LineFormat | undefined {
    return #format in value ? value.#format : undefined;
  }

  /** In a worker, takes up the handle from {@linkcode share}. */
  static attach(handle: BarHandle): AttachedBar {
    return attach(handle);
  }

  /** The work done. */
  get current(): number {
    this.#model.poll();
    return this.#meter.current;
  }

  /** The total amount of work, if that is known. */
  get total(): number | undefined {
    this.#model.poll();
    return this.#meter.total;
  }

  /** Where the bar is in its life. */
  get state(): BarState {
    this.#model.poll();
    return this.#meter.state;
  }

  /** The last snapshot, once the bar ends. It never rejects. */
  get ended(): Promise<Snapshot> {
    return this.#model.ended;
  }

  /** Fires with the reason when the bar is aborted or removed: by itself, its parent, its `signal` or its group. */
  get signal(): AbortSignal {
    return this.#model.signal;
  }

  /** Adds work, or takes some back, though not below 0. It draws even inside a loop that never yields. */
  advance(n = 1): void {
    const meter = this.#meter;
    if (typeof n === "number" && n > 0 && meter.isQuick(meter.current + n)) meter.current += n;
    else this.#model.advance(checkFinite("advance bar", "n", n));
  }

  /** Sets the work done. */
  set(n: number): void {
    const meter = this.#meter;
    if (typeof n === "number" && n > meter.current && meter.isQuick(n)) meter.current = n;
    else this.#model.moveTo(checkFinite("set bar", "n", n, 0));
  }

  /** Changes options, other than `parent`, `after`, `waiting` and `now`. A `total` of `null` makes it unknown. */
  update(options: BarOptions): this {
    checkOptions("update bar", options, UPDATE_CHECKS);
    if (this.#model.hasEnded && !this.#model.hasEndedByItself) return this;
    const merged = mergeOptions(this.#model.options, options);
    this.#format.setOptions(merged);
    this.#model.update(merged, options);
    return this;
  }

  /**
   * Ends the bar and fills it; a `"skipped"` one keeps its count. A bar that has ended by itself, as on reaching its
   * total, still takes the message and the outcome. After any other ending, this does nothing.
   */
  finish(message?: string): void;
  /** Ends the bar with an outcome other than success. */
  finish(message: string | undefined, options: { outcome?: "success" | "warning" | "skipped" }): void;
  finish(message?: string, options: { outcome?: Outcome } = {}): void {
    if (message !== undefined) checkString("finish bar", "message", message);
    checkOptions("finish bar", options, FINISH_CHECKS);
    this.#model.finish(message, options.outcome);
  }

  /**
   * Ends the bar as a failure at its true count, and stops its children. The reason, or an error's message, becomes the
   * message. With an `AbortError` for a reason, the outcome is `"stopped"`. Any other reason also turns an ending that
   * came by itself into a failure.
   */
  abort(reason?: unknown): void {
    this.#model.abort(reason);
  }

  /**
   * Takes away the bar's row for good, and those of all the bars under it. If it has not ended, it is aborted and leaves
   * its parent's sum.
   */
  remove(): void {
    this.#model.remove();
  }

  /**
   * Adds lines to the bar's `tail`. With no tail, in a log, or once the bar has ended, prints them above the bars after
   * its label.
   */
  log(text: string): void {
    const row = this.#row;
    const tail = this.#model.hasEnded ? 0 : this.#model.options.tail;
    const lines = tail ? (this.#format.log ??= new BarLog()).add(String(text), tail) : logLines(String(text));
    if (!tail || row?.group.mode === "plain") row?.group.logFor(row, lines);
    else row?.group.renderer?.noteChange(row, true);
  }

  /** Stops the clock. */
  pause(): void {
    this.#model.change("pause");
  }

  /** Starts the clock of a paused or waiting bar. */
  resume(): void {
    this.#model.change("resume");
  }

  /**
   * Goes back to 0 for a retry, and restarts the clock. The part done before is drawn in the refill colour. A bar that
   * has ended runs again, with a new {@linkcode ended} and, if it was aborted, a new {@linkcode signal}.
   */
  reset(): void {
    this.#model.reset();
  }

  /** The bar's numbers at this moment. */
  snapshot(): Snapshot {
    this.#model.poll();
    return this.#model.snapshot();
  }

  /** The bar's line, never wider than `width`. It is in full colour and Unicode, unless `options` say otherwise. */
  render(width: number = this.#model.options.width || DEFAULT_SIZE.columns, options: OutputOptions = {}): string {
    checkLimit("render bar", "width", width, 0);
    checkOptions("render bar", options, RENDER_CHECKS);
    this.#model.poll();
    const line = layOutOne(this.#format.input({ unicode: options.unicode ?? true }), width);
    return lowerColors(withoutEndSpaces(line), options.colorLevel ?? 3);
  }

  /** The bar's line at its `width`, or at 80. */
  toString(): string {
    return this.render();
  }

  /** Writes the line. On a terminal it replaces the cursor's row, and ends that row once the bar has ended. */
  writeTo(output: Output): void {
    checkOutput("write bar", "output", output);
    const { colorLevel, unicode = true } = output;
    if (!obeysEscapes(output)) return output.write(plainLine(this.render(Infinity, { unicode })));
    const line = this.render(usableSize(output.size()).columns, { colorLevel, unicode });
    output.write(rewriteLine(line) + (this.#model.hasEnded ? "\r\n" : ""));
  }

  /**
   * A handle that lets workers advance this bar through shared memory, with no message for each step. Awaiting
   * {@linkcode ended} or `progress.wait()` then keeps the process alive until the bar ends.
   */
  share(): BarHandle {
    return this.#model.share();
  }

  /** Stops the bar if it has not ended. */
  [Symbol.dispose](): void {
    this.#model.stop();
  }
}
