// Decides when the bars on one output are drawn.

import type { Undo } from "../../internal/hooks.ts";
import { RateLimiter } from "../../internal/rate_limiter.ts";
import { onExit } from "../../runtime/current.ts";
import type { ExitMoment } from "../../runtime/runtime.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";
import { destinationOf } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { streamNameOf } from "../../terminal/standard.ts";
import { type Row, type RowGroup, RowList } from "./rows.ts";

/** Ended bars that call for a frame at once. Thousands in one frame would hold the program up, and cost more each. */
const MOST_ENDINGS = 200;

export abstract class Renderer {
  readonly list: RowList = new RowList();
  /** Whether an ended bar can keep its row. Otherwise it is written for good at once. */
  readonly keepsEndedRows: boolean = false;
  protected readonly output: Output;
  /** Whether the output is stdout or stderr. */
  protected readonly isStandard: boolean;
  /** Whether a bar has come, gone or changed since the last frame. */
  isStale = false;
  /** The clock of the first group. */
  protected now: () => number = () => 0;
  /** When the running rows were last written whole. */
  protected wholeFrameAt = 0;
  readonly #write: (text: string) => void;
  // A change is drawn at once while these allow, because blocking work may follow it, during which no timer runs.
  /** Frames for a new label or message. */
  readonly #textFrames = new RateLimiter(128, 25);
  /** Frames for any other change. They cost more with each running bar, so that adding or ending many draws few. */
  readonly #otherFrames = new RateLimiter(600, 50);
  #joined = 0;
  #lastToJoin: RowGroup | undefined;
  #interval = Infinity;
  #drawnAt = 0;
  #hasDrawnSinceTick = false;
  /** Ticks of the timer since any bar moved or changed. */
  #idleTicks = 0;
  #endings = 0;
  #isDrawing = false;
  #ticker: Ticker | undefined;
  #unhookExit: Undo | undefined;

  constructor(output: Output, write: (text: string) => void = (text) => output.write(text)) {
    this.output = output;
    this.#write = write;
    this.isStandard = streamNameOf(destinationOf(output)) !== undefined;
  }

  /** With `isExiting`, the process is ending. */
  protected abstract paint(isExiting: boolean): void;

  /** Returns the number that the group's ranks start with. */
  join(group: RowGroup): number {
    if (this.list.groups.size === 0) {
      this.now = group.now;
      this.#drawnAt = this.wholeFrameAt = this.now();
      this.#textFrames.refill();
      this.#otherFrames.refill();
      this.#unhookExit ??= onExit((moment) => this.exit(moment));
    }
    this.list.groups.add(this.#lastToJoin = group);
    if (group.interval < this.#interval) this.#setInterval(group.interval);
    this.configure();
    return this.#joined++;
  }

  /** All of a group's bars have ended. They are written out at once. */
  leave(group: RowGroup): void {
    const { list } = this;
    for (const row of list.ended.take((each) => each.group === group)) list.makeFinal(row);
    list.groups.delete(group);
    this.#setInterval([...list.groups].reduce((least, { interval }) => Math.min(least, interval), Infinity));
    this.configure();
    this.draw();
  }

  /** Has the next frame write an ended bar for good. */
  pop(row: Row): void {
    this.list.makeFinal(row);
  }

  /** A bar has come, or more than its count has changed. */
  noteChange(_row: Row, hasNewText: boolean): void {
    this.isStale = true;
    if (this.tick() || this.#interval === Infinity) return;
    const [frames, cost] = hasNewText
      ? [this.#textFrames, 1]
      : [this.#otherFrames, this.list.running.rows.length ** 2 || 1];
    if (frames.tryTake(this.now(), cost)) this.draw();
  }

  /** A bar has ended, and its group has more. */
  noteEnding(row: Row): void {
    if (++this.#endings >= MOST_ENDINGS && this.#interval < Infinity) this.draw();
    else this.noteChange(row, false);
  }

  /** Lines of a bar's log are about to be printed. */
  noteLog(_row: Row): void {}

  /** The row of a bar that has ended has gone. */
  noteRemoval(_row: Row): void {}

  /**
   * Says whether the line of an ended row can still be replaced. If the line was in the closing frame, the rows of that
   * frame are back in `list.leaving`, and the caller has to draw.
   */
  reopenLine(row: Row): boolean {
    return row.sorted !== undefined || this.list.leaving.includes(row);
  }

  /** Draws if a frame is due, and says whether. */
  tick(): boolean {
    this.#idleTicks = 0;
    if (!this.isDue()) return false;
    this.#hasDrawnSinceTick = true;
    this.draw();
    return true;
  }

  draw(isExiting = false): void {
    // A column may end a bar, or print.
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    const groups = [...this.list.groups];
    this.isStale = false;
    this.#endings = 0;
    try {
      for (const group of groups) group.prepare?.();
      this.paint(isExiting);
    } finally {
      this.#isDrawing = false;
      // Counted from the end, so that a slow terminal still leaves the program time to work.
      this.#drawnAt = this.now();
    }
    if (this.list.groups.size < groups.length) this.draw(isExiting);
    if (this.list.groups.size === 0 && this.list.leaving.length === 0) {
      this.#unhookExit?.();
      this.#unhookExit = undefined;
    }
  }

  /** The set of groups has changed; it may now be empty. */
  protected configure(): void {}

  protected exit(_moment: ExitMoment): void {
    this.draw(true);
  }

  /** Calls the output, which may be the user's own and may throw. */
  attempt<T>(call: () => T): T | undefined {
    try {
      return call();
    } catch (error) {
      this.#lastToJoin?.report(error, this.#lastToJoin);
    }
  }

  isDue(): boolean {
    return this.now() - this.#drawnAt >= this.#interval;
  }

  protected send(text: string | undefined): void {
    if (text) this.attempt(() => this.#write(text));
  }

  /** The timer has ticked with no bar moving, and has drawn. */
  protected noteIdle(_ticks: number): void {}

  #setInterval(interval: number): void {
    if (interval === this.#interval) return;
    this.#interval = interval;
    this.#ticker?.stop();
    this.#ticker = interval === Infinity ? undefined : startTicker(interval, () => {
      if (!this.#hasDrawnSinceTick) this.draw();
      this.#hasDrawnSinceTick = false;
      this.noteIdle(++this.#idleTicks);
    });
  }
}
