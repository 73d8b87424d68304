// One group of bars: which of them are to be seen, and in which order.

import { sanitize } from "../../ansi/sanitize.ts";
import { onAbort } from "../../runtime/listeners.ts";
import type { Undo } from "../../runtime/runtime.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";
import { setProgress } from "../../screen.ts";
import { type ColorLevel, lowerColors } from "../../style/colors.ts";
import type { Output } from "../../terminal/output.ts";
import { stderr } from "../../terminal/standard.ts";
import { type LineInput, linesOf } from "../format/layout.ts";
import { type LineFormat, logLines } from "../format/line_format.ts";
import type { Ending, FormatOptions } from "../format/options.ts";
import type { BarModel, Observer } from "../model/bar_model.ts";
import { Children } from "../model/children.ts";
import { steadyClock } from "../model/clock.ts";
import type { Snapshot } from "../model/snapshot.ts";
import { printLine, type ProgressMode, rendererFor, resolveMode } from "./mode.ts";
import type { Renderer } from "./renderer.ts";
import { isWithin, type Row, type RowGroup } from "./rows.ts";

/** The bar options that a group reads. */
export interface RowOptions extends FormatOptions {
  priority?: number;
}

/** `ProgressOptions` describes each. */
export interface GroupOptions {
  output: Output | null;
  mode?: ProgressMode;
  interval?: number;
  delay?: number;
  captureConsole?: boolean;
  hideCursor?: boolean;
  muteInput?: boolean;
  taskbar?: boolean;
  sort?: (a: Snapshot, b: Snapshot) => number;
  defaults?: RowOptions;
  signal?: AbortSignal;
  now?: () => number;
  onError?: (error: unknown) => void;
}

/** The most milliseconds between two looks at what is due. */
const LONGEST_TICK = 80;

/** Holds each item back for the same time. */
export class Delays<Item> {
  readonly #milliseconds: number;
  readonly #now: () => number;
  readonly #onDue: (item: Item) => void;
  /** When each was added. */
  readonly #held = new Map<Item, number>();
  #ticker: Ticker | undefined;

  constructor(milliseconds: number, now: () => number, onDue: (item: Item) => void) {
    this.#milliseconds = milliseconds;
    this.#now = now;
    this.#onDue = onDue;
  }

  add(item: Item): void {
    if (this.#milliseconds === 0) return;
    this.#held.set(item, this.#now());
    this.#ticker ??= startTicker(Math.min(this.#milliseconds, LONGEST_TICK), () => this.releaseDue());
  }

  has(item: Item): boolean {
    return this.#held.has(item);
  }

  /** Says whether it was still held. */
  delete(item: Item): boolean {
    return this.#held.delete(item);
  }

  releaseDue(): void {
    if (!this.#ticker) return;
    for (const [item, addedAt] of this.#held) {
      if (this.#now() - addedAt < this.#milliseconds) return;
      this.#held.delete(item);
      this.#onDue(item);
    }
    this.#ticker?.stop();
    this.#ticker = undefined;
  }
}

type Model = BarModel<RowOptions>;

/** A row, with what only its own group needs to know. */
interface OwnRow extends Row {
  readonly model: Model;
  /** The user's `Bar`. */
  readonly bar: object;
  readonly parent: OwnRow | undefined;
  /** Its place among bars of equal priority: when it was added, or where `sort` put it. */
  place: number;
  /** The priority that it is ranked by, which it may have taken over from a predecessor. */
  priority: number;
  /** Its label and message, as the renderer last heard of them. */
  text: string;
  isQueued: boolean;
  isParent?: boolean;
}

const DEFAULT_INTERVAL = 80;

function textOf({ options }: Model): string {
  return `${options.label}\n${options.message}`;
}

function endingOf(model: Model): Ending {
  if (model.isRemoved) return "remove";
  const given = model.options[model.meter.state === "done" ? "whenDone" : "whenAborted"];
  let isDropped = false;
  for (let above = model.parent; above; above = above.parent) isDropped ||= above.dropsDoneChildren;
  return given ?? (isDropped && (model.outcome === "success" || model.outcome === "skipped") ? "remove" : "keep");
}

export class Group implements Observer<Model>, RowGroup {
  readonly output: Output | null;
  readonly defaults: RowOptions;
  readonly interval: number;
  readonly captureConsole: boolean;
  readonly hideCursor: boolean;
  readonly muteInput: boolean;
  readonly now: () => number;
  unicode = true;
  mode: ProgressMode = "silent";
  /** The bars that have not left the screen. */
  readonly rows: Map<Model, OwnRow> = new Map();
  readonly #options: GroupOptions;
  /** The bars that `delay` still holds back. */
  readonly #delayed: Delays<Model>;
  /** The bars that have finished by themselves, and may still be given a last message. */
  readonly #amendable = new WeakMap<Model, { row: OwnRow; renderer: Renderer }>();
  readonly #reported = new WeakSet<object>();
  #added = 0;
  #unended = 0;
  /** While all the bars are stopped at once, only the last frame is drawn. */
  #isStopping = false;
  #waiters: (() => void)[] = [];
  #unlisten: Undo | undefined;
  #shown: { renderer: Renderer; order: number } | undefined;
  #lastRenderer: Renderer | undefined;
  #colorLevel: ColorLevel = 0;
  /** The bars with no parent, for the taskbar. */
  #overall: Children<Model> | undefined;

  constructor(options: GroupOptions) {
    this.#options = options;
    this.output = options.output;
    this.now = options.now ?? steadyClock;
    this.#delayed = new Delays(options.delay ?? 0, this.now, (model) => model.hasEnded || this.changed(model));
    this.defaults = { ...options.now && { now: options.now }, ...options.defaults };
    this.interval = options.interval ?? DEFAULT_INTERVAL;
    this.captureConsole = options.captureConsole ?? true;
    this.hideCursor = options.hideCursor ?? false;
    this.muteInput = options.muteInput ?? false;
  }

  add(model: Model, format: LineFormat, bar: object): void {
    const { signal } = this.#options;
    if (this.#unended++ === 0) this.#open();
    const { unicode } = this;
    const isPlain = this.mode === "plain";
    const parent = model.parent && this.rows.get(model.parent);
    if (parent) parent.isParent = true;
    this.rows.set(model, {
      model,
      format,
      bar,
      text: textOf(model),
      group: this,
      parent,
      place: this.#added++,
      priority: 0,
      isQueued: model.predecessor !== undefined,
      rank: [],
      input: (isExiting) => format.input({ unicode, isPlain, isExiting }),
      release: () => this.#release(model),
    });
    if (!model.parent) this.#overall?.unended.add(model);
    if (this.#waiters.length > 0) model.keepAlive();
    this.#delayed.add(model);
    if (signal?.aborted) model.stop(signal.reason);
    else this.changed(model);
  }

  moved(): void {
    this.#delayed.releaseDue();
    this.#shown?.renderer.tick();
  }

  changed(model: Model): void {
    const row = this.rows.get(model);
    // A child can start or end its parent, and a callback can do anything, before the row is made or after it has gone.
    if (!row) return;
    const { priority = row.priority } = model.options;
    const movesChildren = priority !== row.priority && row.rank.length > 0;
    row.priority = priority;
    for (const each of movesChildren ? this.rows.values() : [row]) this.#place(each);
    const hasNewText = row.text !== (row.text = textOf(model));
    this.#shown?.renderer.noteChange(row, hasNewText);
  }

  ended(model: Model): void {
    this.#delayed.releaseDue();
    const row = this.rows.get(model)!;
    const renderer = this.#shown?.renderer;
    const { state } = model.meter;
    const ending = endingOf(model);
    const isUnseen = this.#delayed.delete(model) || model.options.hidden;
    const hasHeir = this.#handOver(model);
    row.isQueued = false;
    this.#overall?.noteEnded(model, !model.isRemoved);
    // A failure is not lost to the bar that takes its row.
    const isReplaced = hasHeir && state === "done" && ending !== "pop" && this.mode !== "plain";
    if (!renderer || isUnseen || ending === "remove" || isReplaced) {
      this.#release(model);
      renderer?.noteRemoval(model);
    } else if (!renderer.keepsEndedRows || ending === "pop" || hasHeir) renderer.pop(row);
    else {
      // Rows that came after it are in scrollback, and it would land in the middle of them.
      if (renderer.list.isBeforeScrolled(row)) row.place = this.#added++;
      this.#place(row);
    }
    if (renderer && model.hasEndedByItself && !isUnseen && ending !== "remove" && !isReplaced) {
      this.#amendable.set(model, { row, renderer });
    }
    if (--this.#unended === 0) this.#close();
    else if (!this.#isStopping) renderer?.noteEnding(row);
  }

  amended(model: Model): void {
    const shown = this.#amendable.get(model);
    this.#amendable.delete(model);
    if (!shown || shown.renderer.amend(shown.row) || !shown.row.format.showsMessage) return;
    if (model.options.message) this.logFor(model, logLines(model.options.message));
  }

  /** The bar's tail has new lines. */
  tailChanged(model: Model): void {
    const row = this.rows.get(model);
    if (row) this.#shown?.renderer.noteChange(row, true);
  }

  /** Prints lines above the bars, each after the bar's label. */
  logFor({ options: { label } }: Model, lines: readonly string[]): void {
    const prefix = label ? `${sanitize(label)}: ` : "";
    this.log(lines.map((line) => prefix + line).join("\n"));
  }

  /** Takes away the rows of a bar that has ended, and of its children that have. */
  removeEnded(model: Model): void {
    const row = this.rows.get(model);
    this.#amendable.delete(model);
    this.#lastRenderer?.noteRemoval(model);
    if (!row) return;
    for (const each of row.isParent ? [...this.rows.values()] : [row]) {
      if (each.model.hasEnded && !each.isLeaving && isWithin(each, row)) this.#release(each.model);
    }
    this.#shown?.renderer.noteChange(row, false);
  }

  log(text: string): void {
    try {
      if (this.output) {
        printLine(this.output, this.#shown ? this.mode : resolveMode(this.output, this.#options.mode), text);
      }
    } catch (error) {
      this.outputFailed(error);
    }
  }

  /** Reports the first error from each origin. */
  report(error: unknown, origin: object): void {
    if (this.#reported.has(origin)) return;
    this.#reported.add(origin);
    try {
      if (this.#options.onError) return this.#options.onError(error);
    } catch {
      // The error that it was given matters more than its own.
    }
    if (origin === this) return;
    const message = error instanceof Object ? Reflect.get(error, "message") : error;
    this.log(sanitize(`A bar's column or callback threw: ${message}`));
  }

  outputFailed(error: unknown): void {
    this.report(error, this);
  }

  refresh(): void {
    this.#delayed.releaseDue();
    this.#shown?.renderer.draw();
  }

  wait(): Promise<void> {
    for (const model of this.rows.keys()) model.keepAlive();
    return new Promise((resolve) => this.#unended === 0 ? resolve() : this.#waiters.push(resolve));
  }

  stop(reason?: unknown): void {
    this.#isStopping = true;
    // From the last, so that no bar starts just because the one that it waits for has ended.
    for (const model of [...this.rows.keys()].reverse()) if (model.meter.state === "waiting") model.stop(reason);
    for (const model of [...this.rows.keys()]) model.stop(reason);
    this.#isStopping = false;
  }

  prepare(): void {
    const { sort } = this.#options;
    if (!sort) return;
    const rows = [...this.rows.values()].filter((row) => row.sorted).map((row) => ({
      row,
      shot: row.model.snapshot(),
    }));
    const places = rows.map(({ row }) => row.place).sort((a, b) => a - b);
    try {
      rows.sort((a, b) => sort(a.shot, b.shot));
    } catch (error) {
      return this.report(error, sort);
    }
    rows.forEach(({ row }, index) => row.place = places[index]!);
    for (const { row } of rows) this.#place(row);
  }

  taskbar(): string | undefined {
    const sum = this.#overall?.sum();
    if (!sum) return undefined;
    if (Number.isNaN(sum.total)) return setProgress("indeterminate");
    return setProgress(sum.failed > 0 ? "error" : "normal", sum.total && Math.min(100, 100 * sum.current / sum.total));
  }

  lines(sections: readonly (readonly LineInput[])[], width: number, height: number): string[][] {
    const lower = (line: string) => lowerColors(line, this.#colorLevel);
    return linesOf(sections, width, height).map((lines) => lines.map(lower));
  }

  #open(): void {
    const { output } = this;
    this.mode = output ? resolveMode(output, this.#options.mode) : "silent";
    const renderer = output ? rendererFor(output, this.mode) : undefined;
    if (this.#options.taskbar) this.#overall = new Children();
    this.#unlisten = onAbort(this.#options.signal, (reason) => this.stop(reason));
    this.#colorLevel = renderer ? output!.colorLevel : 0;
    this.unicode = output?.unicode ?? true;
    this.#lastRenderer = renderer;
    this.#shown = renderer && { renderer, order: renderer.join(this) };
  }

  #close(): void {
    const renderer = this.#shown?.renderer;
    this.#shown = undefined;
    this.#unlisten?.();
    this.#delayed.releaseDue();
    renderer?.leave(this);
    for (const resolve of this.#waiters.splice(0)) resolve();
  }

  #rankOf(row: OwnRow): number[] {
    return [...(row.parent ? this.#rankOf(row.parent) : [this.#shown!.order]), row.priority, row.place];
  }

  #place(row: OwnRow): void {
    const { model } = row;
    if (!this.#shown || row.isLeaving) return;
    if (model.options.hidden || this.#delayed.has(model) || (row.isQueued && model.predecessor)) {
      row.sorted?.delete(row);
    } else this.#shown.renderer.list.place(row, this.#rankOf(row), model.meter.state);
  }

  /** Gives a bar's place to those that wait for it, and says whether any took it. */
  #handOver(model: Model): boolean {
    const { place: own, priority, isParent } = this.rows.get(model)!;
    // A group's row stays over its children, so what follows it goes between them and the next place.
    const place = isParent ? (own + Math.floor(own) + 1) / 2 : own;
    const heirs = (model.predecessor ? [] : model.successors).filter((next) => this.rows.has(next) && !next.hasEnded);
    for (const heir of heirs) this.#place(Object.assign(this.rows.get(heir)!, { place, priority, isQueued: false }));
    return heirs.length > 0 && !isParent;
  }

  #release(model: Model): void {
    const row = this.rows.get(model);
    row?.sorted?.delete(row);
    this.rows.delete(model);
  }
}

let shared: Group | undefined;

/** The group of the bars that name none. */
export function defaultGroup(): Group {
  return shared ??= new Group({ output: stderr });
}
