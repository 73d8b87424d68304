// One group of bars: which of them are to be seen, and in which order.

import { sanitize } from "../../ansi/sanitize.ts";
import { hold, onAbort, type Undo } from "../../internal/hooks.ts";
import { describe } from "../../internal/check.ts";
import { RateLimiter } from "../../internal/rate_limiter.ts";
import { startTicker } from "../../runtime/timers.ts";
import { type ColorLevel, lowerColors } from "../../style/colors.ts";
import type { Output } from "../../terminal/output.ts";
import { assignedLevelOf } from "../../terminal/standard.ts";
import { logLines } from "../format/bar_log.ts";
import type { LineInput } from "../format/layout.ts";
import { linesOf } from "../format/row_layout.ts";
import { type LineFormat, type ParsedOptions, parseOptions } from "../format/line_format.ts";
import type { Ending, FormatOptions } from "../format/options.ts";
import { isMisspeltField } from "../format/template.ts";
import { type BarModel, inEndingOrder, messageOf, type Observer } from "../model/bar_model.ts";
import { steadyClock } from "../model/clock.ts";
import type { Outcome } from "../model/types.ts";
import type { GroupOptions } from "./group_options.ts";
import { printLine, type ProgressMode, rendererFor, resolveMode } from "./mode.ts";
import type { Renderer } from "./renderer.ts";
import { byRank, isWithin, type Rank, type Row, type RowGroup, type SortedRows } from "./rows.ts";

type Options = GroupOptions & { output: Output | null; defaults?: FormatOptions };
type Model = BarModel<FormatOptions>;

const DEFAULT_INTERVAL = 80;
/** Milliseconds for which a row stays open after its bar has ended, if that ending may not be its last. */
const CLOSE_DELAY = 1000;
/** Of the tokens for changes to a bar that has ended, a new line in the log takes this many, and a redraw one. */
const NEW_LINE_COST = 40;

function endingOf({ isRemoved, options, meter, outcome, parent }: Model): Ending {
  if (isRemoved) return "remove";
  const isDropped = parent?.dropsDoneChildren && (outcome === "success" || outcome === "skipped");
  return options[meter.state === "done" ? "whenDone" : "whenAborted"] ?? (isDropped ? "remove" : "keep");
}

function leavesNoRow(model: Model): boolean {
  return model.options.hidden || endingOf(model) === "remove";
}

/** A row, with what only its own group needs to know. It lasts as long as its bar, which may run again. */
export class GroupRow implements Row, Observer {
  readonly group: Group;
  readonly model: Model;
  readonly format: LineFormat;
  /** The user's `Bar`, which free text does not have. */
  readonly bar: object | undefined;
  readonly isText: boolean;
  readonly parent: GroupRow | undefined;
  readonly addedAt: number;
  readonly id: number;
  readonly report: Observer["report"];
  rank: Rank;
  sorted: SortedRows | undefined;
  isLeaving = false;
  isParent = false;
  /** Whether it is one of the rows that keep the group open; `undefined` until it has been. */
  isOpen: boolean | undefined;
  /** Whether it waits unseen for the row of another. */
  isQueued: boolean;
  /** Whether its ending sent it into scrollback ahead of the others. */
  isPopped = false;
  /** Whether its ending left no row, since `delay` still held it back or another bar took its place. */
  isGone = false;
  /** Its label and message, as the renderer last heard of them. */
  text: string;
  /** The renderer that was given its ending to show, and the outcome that it was given. */
  endedOn: Renderer | undefined;
  endedAs: Outcome | undefined;
  /** What was last read to show it. */
  lastInput: LineInput | undefined;
  /** Limits the changes that are shown after its ending. */
  lateChanges: RateLimiter | undefined;
  /** Limits the endings that are shown at once, from its second run on. */
  endings: RateLimiter | undefined;

  constructor(group: Group, format: LineFormat, bar?: object) {
    const model = this.model = format.model;
    this.group = group;
    this.report = group.report;
    this.format = format;
    this.bar = bar;
    this.isText = !bar;
    this.parent = group.rowOf(model.parent);
    if (this.parent) this.parent.isParent = true;
    this.rank = group.nextRank(this.parent?.rank);
    this.id = this.rank.id;
    this.addedAt = group.options.delay ? group.now() : 0;
    this.isQueued = model.predecessor !== undefined;
    this.text = textOf(model);
    model.observer = this;
  }

  input(isExiting: boolean, _columns?: number, _rows?: number): LineInput {
    const { unicode, mode } = this.group;
    this.model.meter.noteShown();
    return this.lastInput = this.format.input({ unicode, isPlain: mode === "plain", isExiting });
  }

  /** Its input as a terminal would get it. */
  preview(_columns?: number, _rows?: number): LineInput {
    return this.format.input({ unicode: this.group.unicode });
  }

  release(): void {
    this.sorted?.delete(this);
    this.group.rows.delete(this);
  }

  moved(wantsFrame: boolean): boolean {
    return this.group.moved(wantsFrame);
  }

  changed(): void {
    this.group.changed(this);
  }
}

function textOf({ options }: Model): string {
  return `${options.label}\n${options.message}`;
}

export class Group implements RowGroup {
  readonly options: Options;
  readonly output: Output | null;
  readonly defaults: FormatOptions;
  readonly parsedDefaults: ParsedOptions;
  readonly interval: number;
  readonly now: () => number;
  unicode = true;
  mode: ProgressMode = "silent";
  /** The rows that have not left the screen. */
  readonly rows: Set<GroupRow> = new Set();
  /** Hears of a row that has opened, ended or changed since its end. With `isKept`, it stays as an ended row. */
  onRowState: ((row: GroupRow, isKept: boolean) => void) | undefined;
  /** The rows that `delay` still holds back. */
  readonly #delayed = new Set<GroupRow>();
  /** The rows that are kept open after their bars have ended, and since when. */
  readonly #keptOpen = new Map<GroupRow, number>();
  #stopTicker: Undo | undefined;
  readonly #reported = new WeakSet<object>();
  /** Frames that come before they are due, because a quick loop is 1% ahead of the screen. */
  readonly #earlyFrames = new RateLimiter(500, 200);
  readonly #rank: Rank = { parent: undefined, depth: 0, priority: 0, place: 0, id: 0 };
  #ranks = 0;
  #openRows = 0;
  #openBars = 0;
  /** While all the bars are stopped at once, only the last frame is drawn. */
  #isStopping = false;
  #waiters: (() => void)[] = [];
  #unlisten: Undo | undefined;
  /** While the group is open, and has anywhere to be shown. */
  renderer: Renderer | undefined;
  #colorLevel: ColorLevel = 0;

  constructor(options: Options) {
    this.options = options;
    this.output = options.output;
    this.now = options.now ?? steadyClock;
    this.defaults = { ...options.now && { now: options.now }, ...options.defaults };
    // A field that is not known here may be in each bar's `data`, so only a misspelt one throws.
    this.parsedDefaults = parseOptions(this.defaults, undefined, isMisspeltField);
    this.interval = options.interval ?? DEFAULT_INTERVAL;
  }

  /** A rank after all that there are under `parent`. */
  nextRank(parent: Rank = this.#rank, priority = 0): Rank {
    return { parent, depth: parent.depth + 1, priority, place: this.#ranks, id: this.#ranks++ };
  }

  rowOf(model: Model | undefined): GroupRow | undefined {
    const row = model?.observer as GroupRow | undefined;
    return row?.group === this ? row : undefined;
  }

  /** See `Observer.moved`. */
  moved(wantsFrame: boolean): boolean {
    this.#showDelayed();
    const { renderer } = this;
    if (!renderer || this.interval === Infinity || renderer.tick()) return true;
    if (!wantsFrame || !this.#earlyFrames.tryTake(this.now())) return false;
    renderer.draw();
    return true;
  }

  /** Brings a row into line with its bar. It may hear of one change twice, or of two at once. */
  changed(row: GroupRow): void {
    const { model } = row;
    const { signal } = this.options;
    if (row.isOpen === false && model.hasEnded) return this.#showLateChange(row);
    if (row.isOpen === false) row.endings ??= new RateLimiter(16, 0.1);
    if (!row.isOpen) this.#openRow(row);
    this.#keptOpen.delete(row);
    if (model.hasEnded) return this.#mayDelayClose(row) ? this.#delayClose(row) : this.#closeRow(row);
    if (signal?.aborted && !this.#isStopping) return model.stop(signal.reason);
    this.#move(row, model.options.priority ?? row.rank.priority, row.rank.place);
    this.renderer?.noteChange(row, row.text !== (row.text = textOf(model)));
  }

  /** Prints lines above the bars, each after the bar's label. */
  logFor(row: GroupRow, lines: readonly string[]): void {
    if (lines.length === 0) return;
    const { model, format: { list } } = row;
    const label = list ? list.nameOf(model) : model.options.label;
    const prefix = label ? `${sanitize(label)}: ` : "";
    this.renderer?.noteLog(row);
    this.log(lines.map((line) => prefix + line).join("\n"), { isUntrusted: true });
  }

  /** In a log, untrusted text is kept from being a command of a CI system. */
  log(text: string, { isUntrusted = false } = {}): void {
    const { output } = this;
    try {
      if (output) {
        printLine(output, this.renderer ? this.mode : resolveMode(output, this.options.mode), text, isUntrusted);
      }
    } catch (error) {
      this.report(error, this);
    }
  }

  /** Reports the first error from each origin. */
  readonly report = (error: unknown, origin: object): void => {
    if (this.#reported.has(origin)) return;
    this.#reported.add(origin);
    try {
      if (this.options.onError) return this.options.onError(error);
    } catch {
      // The error that it was given matters more than its own.
    }
    if (origin === this) return;
    const message = sanitize(messageOf(error) ?? describe(error));
    this.log(`A bar's column or callback threw: ${message}`, { isUntrusted: true });
  };

  refresh(): void {
    this.#showDelayed();
    this.renderer?.draw();
  }

  /** The rows that a terminal would show now, other than those that are closed. */
  liveRows(): GroupRow[] {
    this.#showDelayed();
    this.prepare?.();
    return [...this.rows].filter((row) => row.isOpen && this.isVisible(row));
  }

  wait(): Promise<void> {
    this.#closeKeptOpen(0);
    for (const { model } of this.rows) model.keepAlive();
    return new Promise((resolve) => this.#openBars === 0 ? resolve() : this.#waiters.push(resolve));
  }

  stop(reason?: unknown): void {
    const models = Array.from(this.rows, ({ model }) => model);
    this.#isStopping = true;
    // Those that are full succeed, and go first so that their parents can end with them.
    for (const model of inEndingOrder([...models.filter(({ isFull }) => isFull), ...models])) model.stop(reason);
    // Callbacks may have added more.
    for (const { model } of [...this.rows]) model.stop(reason);
    this.#closeKeptOpen(0);
    this.#isStopping = false;
  }

  prepare?(): void;

  lines(sections: readonly (readonly LineInput[])[], width: number, height?: number): string[][] {
    const level = (this.output && assignedLevelOf(this.output)) ?? this.#colorLevel;
    return linesOf(sections, width, height).map((lines) => lines.map((line) => lowerColors(line, level)));
  }

  #open(): void {
    const { output } = this;
    this.mode = output ? resolveMode(output, this.options.mode) : "silent";
    const renderer = output ? rendererFor(output, this.mode) : undefined;
    this.#unlisten = onAbort(this.options.signal, (reason) => this.stop(reason));
    this.#colorLevel = renderer ? output!.colorLevel : 0;
    this.unicode = output?.unicode ?? true;
    this.#rank.place = renderer?.join(this) ?? 0;
    this.renderer = renderer;
  }

  /**
   * Keeps an ended row from being left for good, if its line can still be replaced. If the group has closed, the rows
   * that closed with it come back too. Returns them all.
   */
  #reopenRows(row: GroupRow): GroupRow[] {
    if (!row.endedOn?.reopenLine(row)) return [];
    const leaving = row.endedOn.list.leaving as GroupRow[];
    const returning: GroupRow[] = [];
    for (const each of leaving.splice(0)) {
      each.isLeaving = each !== row && (this.#openRows > 0 || each.group !== this || each.isPopped);
      (each.isLeaving ? leaving : returning).push(each);
    }
    return returning;
  }

  /** Starts to show a bar: a new one, or one that had ended. */
  #openRow(row: GroupRow): void {
    const { delay = 0 } = this.options;
    const returning = this.#reopenRows(row);
    if (this.#openRows++ === 0) this.#open();
    for (const each of returning) {
      this.rows.add(each);
      this.#place(each);
    }
    this.rows.add(row);
    row.isOpen = true;
    row.isLeaving = false;
    this.onRowState?.(row, false);
    if (row.isText) return;
    this.#openBars++;
    if (this.#waiters.length > 0) row.model.keepAlive();
    if (delay > 0 && this.now() - row.addedAt < delay) this.#delayed.add(row);
    this.#updateTicker();
  }

  /**
   * A step that is done must not leave a line that says so while it may still throw. And a bar that fills and gets more
   * work again and again, as a crawler's does, must not leave a line each time.
   */
  #mayDelayClose({ model, endings }: GroupRow): boolean {
    if (model.successors || model.isRemoved || this.#waiters.length > 0) return false;
    if (model.mayStillThrow) return model.meter.state === "done";
    return model.mayGetMoreWork && endings?.tryTake(this.now()) === false;
  }

  /** The row stays among the running ones, and shows its ending there. */
  #delayClose(row: GroupRow): void {
    this.#keptOpen.set(row, this.now());
    this.#updateTicker();
    this.renderer?.noteChange(row, false);
  }

  #closeKeptOpen(leastAge: number): void {
    for (const [row, since] of this.#keptOpen) {
      if (this.now() - since >= leastAge && this.#keptOpen.delete(row)) this.#closeRow(row);
    }
    this.#updateTicker();
  }

  /** Gives a row what its bar's ending calls for. */
  #closeRow(row: GroupRow): void {
    const { model } = row;
    row.isOpen = row.isQueued = false;
    this.#showDelayed();
    const renderer = this.renderer;
    const ending = endingOf(model);
    const { showsLog } = row.format;
    const isDelayed = this.#delayed.delete(row) && !showsLog;
    const hasReplacement = this.#giveRowToSuccessors(row);
    // A failure or a log is not lost to the bar that takes its row.
    const isReplaced = hasReplacement && model.meter.state === "done" && !showsLog && ending !== "pop";
    row.isGone = isDelayed || isReplaced;
    if (model.isRemoved && row.isParent && !row.parent?.model.isRemoved) this.#removeRowsUnder(row);
    row.endedOn = isDelayed || leavesNoRow(model) || (isReplaced && this.mode !== "plain") ? undefined : renderer;
    row.endedAs = model.outcome;
    row.isPopped = ending === "pop" || hasReplacement;
    if (!row.endedOn) this.#drop(row);
    else if (!row.endedOn.keepsEndedRows || row.isPopped) row.endedOn.pop(row);
    else {
      row.sorted?.delete(row);
      // Rows that came after it are in scrollback, and it would land in the middle of them.
      if (row.endedOn.list.isBeforeScrolled(row)) row.rank = this.nextRank(row.rank.parent, row.rank.priority);
      this.#place(row);
    }

    this.onRowState?.(row, !row.isGone && !leavesNoRow(model));
    if (!row.isText) this.#openBars--;
    if (--this.#openRows === 0) {
      this.renderer = undefined;
      this.#unlisten?.();
      this.#showDelayed();
      renderer?.leave(this);
    } else if (!this.#isStopping) {
      if (this.#openBars === 0) renderer?.draw();
      else renderer?.noteEnding(row);
    }
    if (this.#openBars === 0) this.#waiters.splice(0).forEach((resolve) => resolve());
  }

  #drop(row: GroupRow): void {
    row.release();
    this.renderer?.noteRemoval(row);
  }

  /** The model has removed the children that it holds. This finds those that had ended, and the bars under them. */
  #removeRowsUnder(top: GroupRow): void {
    const rows = [...this.rows].filter((row) => row !== top && !row.isLeaving && isWithin(row, top));
    for (const row of rows) if (!row.isOpen) this.#drop(row);
    for (const model of inEndingOrder(rows.sort(byRank).map((row) => row.model))) model.remove();
  }

  /** Shows a change to a bar that has ended: in its row if that is in reach, and otherwise on a new line. */
  #showLateChange(row: GroupRow): void {
    const { model, endedOn: renderer, lastInput: before } = row;
    this.onRowState?.(row, !row.isGone && !leavesNoRow(model));
    if (leavesNoRow(model)) {
      if (renderer || (model.isRemoved && row.isParent)) this.#endAgain(row);
      return;
    }
    // A row that was not shown as done is still shown if it fails.
    if (!renderer) return model.meter.state === "aborted" ? this.#endAgain(row) : undefined;
    const hasNewOutcome = row.endedAs !== (row.endedAs = model.outcome);
    if (row.sorted) return renderer.noteChange(row, true);

    // A program may go on updating a bar for long after its total, and that must not flood the log.
    const limiter = row.lateChanges ??= new RateLimiter(128, 4);
    const mayShow = (cost: number) => hasNewOutcome || !model.hasEndedByItself || limiter.tryTake(this.now(), cost);
    if (!mayShow(1)) return;
    // JSON has no lines to compare, and drops repeats itself.
    if (!before) return this.#endAgain(row);
    const after = row.input(false);
    const [oldText, newText] = [before, after].map((input) => this.lines([[input]], Infinity).join());
    if (oldText === newText && !hasNewOutcome) return;
    if (renderer.reopenLine(row)) return renderer.draw();
    if (!mayShow(NEW_LINE_COST)) return;
    const [old, { label, data, message }] = [before.snapshot, after.snapshot];
    const isOnlyMessage = !hasNewOutcome && label === old.label && data === old.data && message !== old.message;
    if (isOnlyMessage && message) this.logFor(row, logLines(message));
    else this.#endAgain(row);
  }

  #endAgain(row: GroupRow): void {
    this.#openRow(row);
    this.#closeRow(row);
  }

  #showDelayed(): void {
    if (!this.#stopTicker) return;
    for (const row of this.#delayed) {
      if (this.now() - row.addedAt < this.options.delay!) return;
      this.#delayed.delete(row);
      if (!row.model.hasEnded) this.changed(row);
    }
    this.#updateTicker();
  }

  /** Keeps a timer while any row waits to be shown or to be closed. */
  #updateTicker(): void {
    const tick = () => (this.#showDelayed(), this.#closeKeptOpen(CLOSE_DELAY));
    const interval = Math.min(this.options.delay || Infinity, DEFAULT_INTERVAL);
    const isNeeded = this.#delayed.size + this.#keptOpen.size > 0;
    this.#stopTicker = hold(this.#stopTicker, isNeeded, () => startTicker(interval, tick).stop);
  }

  /** Shows a row at a priority and a place. The rows under it go with it. */
  #move(row: GroupRow, priority: number, place: number): void {
    if (priority !== row.rank.priority || place !== row.rank.place) {
      row.sorted?.delete(row);
      Object.assign(row.rank, { priority, place });
      if (row.isParent) this.renderer?.list.sort();
    }
    this.#place(row);
  }

  protected isVisible(row: GroupRow): boolean {
    const { options, predecessor } = row.model;
    return !options.hidden && !this.#delayed.has(row) && !(row.isQueued && predecessor);
  }

  #place(row: GroupRow): void {
    if (this.isVisible(row)) this.renderer?.list.place(row);
    else row.sorted?.delete(row);
  }

  /** Gives a bar's place to those that wait for it, and says whether any took its row. */
  #giveRowToSuccessors({ model, rank: { place, priority }, isParent }: GroupRow): boolean {
    let hasReplacement = false;
    for (const next of (!model.predecessor && model.successors) || []) {
      const replacement = this.rowOf(next);
      if (!replacement?.isOpen || next.hasEnded) continue;
      replacement.isQueued = false;
      // A parent's row stays over its children, so what follows it goes between them and the next place.
      this.#move(replacement, priority, isParent ? (place + Math.floor(place) + 1) / 2 : place);
      hasReplacement = !isParent;
    }
    return hasReplacement;
  }
}
