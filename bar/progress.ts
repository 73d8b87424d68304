import { checkFinite, checkFunction, checkOptions, type Checks, reject } from "../internal/check.ts";
import { setProgress } from "../screen.ts";
import { checkLevel } from "../style/colors.ts";
import { asOutput, checkDestination, destinationOf, type NodeWritable } from "../terminal/adapt.ts";
import type { Output } from "../terminal/output.ts";
import { ownerOf } from "../terminal/owner.ts";
import { stderr } from "../terminal/standard.ts";
import { Bar, BAR_CHECKS, type BarOptions, mergedIntoStep } from "./bar.ts";
import { chunksOf, FOLLOW, follow } from "./follow.ts";
import { parseOptions } from "./format/line_format.ts";
import type { Unit } from "./format/units.ts";
import { type LiveText, showText } from "./live_text.ts";
import { isSyncIterable, isThenable, type MapContext, mapItems, type MapOptions, sizeOf } from "./map.ts";
import { Sum } from "./model/sum.ts";
import { mergeOptions } from "./model/types.ts";
import { defaultGroup, setDefaultGroup } from "./render/default_group.ts";
import { Group, type GroupRow } from "./render/group.ts";
import { GROUP_CHECKS, type GroupOptions } from "./render/group_options.ts";
import { Preview, type RenderOptions } from "./render/preview.ts";
import { runSteps, type Step, type StepsOptions } from "./steps.ts";
import { TaskRunner } from "./task.ts";

/** Where and how a group of bars is shown. */
export interface ProgressOptions extends GroupOptions {
  /** An output or a Node writable stream. The default is `stderr`. With `null`, nothing at all is written. */
  output?: Output | NodeWritable | null;
  /** Options for each bar. */
  defaults?: BarOptions;
}

const PROGRESS_CHECKS: Checks<ProgressOptions> = /* @__PURE__ */ (() => ({
  output: (action, name, output) => output === null || checkDestination(action, name, output),
  defaults: (action, name, defaults) => checkOptions(action, defaults, BAR_CHECKS, name),
  ...GROUP_CHECKS,
}))();

/** Bar options, and the group to show the bar in. */
export interface TrackOptions extends BarOptions {
  /** The default is `Progress.default`. */
  progress?: Progress;
}

/** A size may come from arithmetic on the window, so it can be a fraction or below 0. */
function checkSize(action: string, name: string, size: unknown): void {
  if (size !== Infinity) checkFinite(action, name, size);
}

function checkProgress(action: string, name: string, value: unknown): void {
  // Not by class, so that a Progress from another copy of this package serves too.
  if (typeof (value as Progress | null)?.add !== "function") reject(action, name, "a Progress", value);
}

/** Shows a bar in the group that its options name. */
export function startBar({ progress, ...options }: TrackOptions): Bar {
  return progress ? progress.add(mergedIntoStep(options)) : Bar.start(mergedIntoStep(options));
}

export const TRACK_CHECKS: Checks<TrackOptions> =
  /* @__PURE__ */ (() => ({ ...BAR_CHECKS, progress: checkProgress }))();

const defaults = new WeakMap<Progress, BarOptions>();
const owners = new WeakMap<Group, Progress>();

/** A group's options for each bar, unless it is from another copy of this package. */
export function defaultsOf(progress: Progress | undefined): BarOptions | undefined {
  return progress ? defaults.get(progress) : defaultGroup().defaults;
}

/** The unit for bytes in a group: its default unit, unless that is a noun for something else. */
export function byteUnitOf(progress: Progress | undefined): Unit {
  const unit = defaultsOf(progress)?.unit;
  return unit === "binaryBytes" || typeof unit === "function" ? unit : "bytes";
}

/** The group of a `Progress`. It adds `sort` and `taskbar`, which a bundle with only the default group leaves out. */
class OwnGroup extends Group {
  /** The bars with no parent, since the group last opened. */
  #overall = new Sum();

  override changed(row: GroupRow): void {
    if (this.options.taskbar) {
      if (this.rows.size === 0) this.#overall = new Sum();
      this.#addToTaskbar(row);
    }
    super.changed(row);
  }

  #addToTaskbar({ model, isText }: GroupRow): void {
    if (model.parent || isText) return;
    model.sync();
    this.#overall.set(model);
  }

  taskbar(): string | undefined {
    if (!this.options.taskbar) return undefined;
    for (const row of this.rows) this.#addToTaskbar(row);
    const sum = this.#overall;
    if (!sum.get("bars")) return undefined;
    if (sum.get("withoutTotal")) return setProgress("indeterminate");
    const percent = Math.min(100, 100 * sum.get("current") / sum.get("total")) || 0;
    return setProgress(sum.get("failed") ? "error" : "normal", percent);
  }

  override prepare(): void {
    const { sort } = this.options;
    if (!sort) return;
    const shown = [...this.rows].filter((row) => (row.sorted || (row.isOpen && this.isVisible(row))) && !row.isText)
      .map(({ rank, model }) => ({ rank, snapshot: model.snapshot() }));
    const places = shown.map(({ rank }) => rank.place).sort((a, b) => a - b);
    try {
      shown.sort((a, b) => sort(a.snapshot, b.snapshot));
    } catch (error) {
      return this.report(error, sort);
    }
    shown.forEach(({ rank }, index) => rank.place = places[index]!);
    this.renderer?.list.sort();
  }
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
  readonly #tasks: TaskRunner;
  readonly #preview: Preview;

  /** Nothing is written or hooked until a bar is added. */
  constructor(options?: ProgressOptions);
  /** @internal Stands for a group that exists. */
  constructor(options: ProgressOptions, group: Group);
  constructor(options: ProgressOptions = {}, group?: Group) {
    checkOptions("create progress", options, PROGRESS_CHECKS);
    const { output = stderr } = options;
    this.#group = group ?? new OwnGroup({ ...options, output: output && asOutput(output) });
    this.#tasks = new TaskRunner(this.#group);
    this.#preview = new Preview(this.#group);
    defaults.set(this, this.#group.defaults);
    owners.set(this.#group, this);
  }

  /**
   * The group of the bars that name none, as those of `Bar.start`, `track`, `ProgressStream` and `download` may. It is
   * on stderr until you assign another. That holds for later bars of every copy of this package in the process.
   *
   * ```ts
   * import { Progress } from "@konsoru/core";
   * Progress.default = new Progress({ mode: "silent" });
   * ```
   */
  static get default(): Progress {
    return owners.get(defaultGroup()) ?? new Progress({}, defaultGroup());
  }

  static set default(progress: Progress) {
    if (!(#group in Object(progress))) reject("set Progress.default", "the value", "a Progress", progress);
    setDefaultGroup(progress.#group);
  }

  /** The bars that have not ended, or that still hold a row, in the order in which they were added. */
  get bars(): readonly Bar[] {
    return [...this.#group.rows].flatMap((row) => row.bar as Bar ?? []);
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
    return this.#tasks.start(options, run);
  }

  /**
   * Shows a row for each step at once, runs the steps in order, and resolves with their results. At the first failure
   * the rest are marked as not run, and it rejects with that error.
   *
   * ```ts
   * import { Progress } from "@konsoru/core";
   * const [names] = await Progress.default.steps([
   *   { label: "List", run: () => ["a.txt", "b.txt"] },
   *   { label: "Upload", run: (bar) => bar.finish("nothing new", { outcome: "skipped" }) },
   * ]);
   * ```
   */
  steps<Steps extends readonly Step[] | []>(
    steps: Steps,
    options: StepsOptions = {},
  ): Promise<{ -readonly [Index in keyof Steps]: Steps[Index] extends Step<infer Result> ? Awaited<Result> : never }> {
    return runSteps(this.#group, steps, options) as Promise<never>;
  }

  /**
   * Shows free text among the bars, which you can replace. It is wrapped to the window. Off a terminal, only its last
   * content is printed.
   *
   * ```ts
   * import { Progress } from "@konsoru/core";
   * const status = Progress.default.live("api: starting\ndb: starting");
   * status.update("api: starting\ndb: up");
   * status.finish("api: up\ndb: up");
   * ```
   */
  live(content: string = ""): LiveText {
    return showText(this.#group, content);
  }

  /**
   * Calls `run` for each item under one bar, and resolves with the results in order. An item is read only when fewer
   * than `concurrency` run. At the first failure it starts no more, fires `signal`, waits for those that run, and
   * rejects.
   *
   * ```ts
   * import { Progress } from "@konsoru/core";
   * const lengths = await Progress.default.map(["a", "bb"], async (word) => word.length, { concurrency: 8 });
   * ```
   */
  map<Item, Result>(
    items: Iterable<Item> | AsyncIterable<Item>,
    run: (item: Item, context: MapContext) => Result | PromiseLike<Result>,
    options: MapOptions = {},
  ): Promise<Result[]> {
    const size = isSyncIterable("map items", items) ? sizeOf(items) : undefined;
    checkFunction("map items", "run", run);
    checkOptions("map items", options, { ...BAR_CHECKS, concurrency: PROGRESS_CHECKS.concurrency });
    const { concurrency = this.#group.options.concurrency ?? Infinity, ...own } = options;
    const total = own.total === undefined ? size ?? null : own.total;
    const bar = this.add(mergedIntoStep({ ...own, autoFinish: false, total }));
    return mapItems(bar, items, run, { ...own, concurrency });
  }

  /**
   * Shows the bars that another process writes in mode `"json"`, and prints its other lines above them. `options` are
   * for each bar. When the stream ends or fails, the bars that still run are aborted, and the promise settles.
   */
  follow(
    stream: ReadableStream<Uint8Array | string> | AsyncIterable<Uint8Array | string>,
    options: BarOptions = {},
  ): Promise<void> {
    checkOptions(FOLLOW, options, BAR_CHECKS);
    parseOptions(mergeOptions<BarOptions>(this.#group.defaults, options));
    return follow(chunksOf(stream), this.#group, { ...options });
  }

  /** Prints a line above the bars, in every mode. Its colours are lowered to what the output can show. */
  log(text: string = ""): void {
    this.#group.log(String(text));
  }

  /** Takes every bar off the terminal while `run` lasts, for a prompt or a child process. Returns what `run` does. */
  suspend<T>(run: () => T): T {
    checkFunction("suspend progress", "run", run);
    const { output } = this.#group;
    const resume = output ? ownerOf(destinationOf(output)).suspend() : () => {};
    let result: T | undefined;
    try {
      result = run();
      return isThenable(result) ? Promise.resolve(result).finally(resume) as T : result;
    } finally {
      if (!isThenable(result)) resume();
    }
  }

  /**
   * The group's rows as one string, as a window of this size would show them. It works with `output: null`, and writes
   * nothing. Of the rows that have ended, it has the last 1,000.
   *
   * ```ts
   * import { Progress } from "@konsoru/core";
   * const progress = new Progress({ output: null });
   * progress.add({ label: "copy", total: 4, current: 1, template: "{label} {percent}" });
   * progress.render({ columns: 40 }); // "copy 25.0%"
   * ```
   */
  render(options: RenderOptions): string {
    checkOptions("render progress", options, { columns: checkSize, rows: checkSize, colorLevel: checkLevel });
    const { columns, rows = Infinity, colorLevel = 3 } = options;
    checkSize("render progress", "columns", columns);
    return this.#preview.render(Math.max(0, Math.floor(columns)), Math.max(0, Math.floor(rows)), colorLevel);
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
