// Decides when the bars on one output are drawn.

import { onExit } from "../../runtime/listeners.ts";
import type { ExitMoment, Undo } from "../../runtime/runtime.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";
import { LoopWatch } from "./loop_watch.ts";
import { type Entry, type Owner, Roster } from "./roster.ts";

/** Frames in a row that changes may ask for ahead of the interval. Each frame that is due earns one back. */
const EARLY_FRAMES = 8;
/** Ended bars that call for a frame at once. Thousands in one frame would hold the program up, and cost more each. */
const MOST_ENDINGS = 200;

export abstract class Board {
  readonly roster: Roster = new Roster();
  /** Whether a bar has come, gone or changed since the last frame. */
  protected isStale = false;
  protected readonly loop: LoopWatch = new LoopWatch(() => this.roster.owners.size > 0 && this.draw());
  #joined = 0;
  #lastToJoin: Owner | undefined;
  #now: () => number = () => 0;
  #interval = Infinity;
  #drawnAt = 0;
  #hasDrawnSinceTick = false;
  #earlyFrames = 0;
  #endings = 0;
  #isDrawing = false;
  #ticker: Ticker | undefined;
  #unhookExit: Undo | undefined;

  /** With `isLast`, the process is ending. */
  protected abstract paint(isLast: boolean): void;
  /** The set of owners has changed; it may now be empty. */
  protected abstract configure(): void;
  protected abstract exit(moment: ExitMoment): void;

  /** Returns the number that the owner's ranks start with. */
  join(owner: Owner): number {
    if (this.roster.owners.size === 0) {
      this.#now = owner.now;
      this.#drawnAt = this.#now();
      this.#earlyFrames = EARLY_FRAMES;
      this.#unhookExit ??= onExit((moment) => this.exit(moment));
    }
    this.roster.owners.add(this.#lastToJoin = owner);
    if (owner.interval < this.#interval) this.#setInterval(owner.interval);
    this.configure();
    return this.#joined++;
  }

  /** All of an owner's bars have ended. They are written out at once. */
  leave(owner: Owner): void {
    const { roster } = this;
    for (const entry of roster.ended.take((each) => each.owner === owner)) roster.dismiss(entry);
    roster.owners.delete(owner);
    this.#setInterval([...roster.owners].reduce((least, { interval }) => Math.min(least, interval), Infinity));
    this.draw();
  }

  /** Has the next frame write an ended bar for good. */
  pop(entry: Entry): void {
    this.roster.dismiss(entry);
  }

  /** Something more than a count has changed. */
  touch(): void {
    this.isStale = true;
    if (this.tick() || this.#interval === Infinity || this.#earlyFrames === 0 || this.mustWait()) return;
    this.#earlyFrames--;
    this.draw();
  }

  /** A bar has ended, and its owner has more. */
  noteEnding(): void {
    if (++this.#endings >= MOST_ENDINGS && this.#interval < Infinity) this.draw();
    else this.touch();
  }

  /** Draws if a frame is due, and says whether. `time` is a fresh reading of `clock`, which saves another. */
  tick(clock?: () => number, time = 0): boolean {
    if (!this.isDue(clock === this.#now ? time : this.#now()) || this.mustWait()) return false;
    this.#hasDrawnSinceTick = true;
    this.#drawDue();
    return true;
  }

  draw(isLast = false): void {
    // A column may end a bar, or print.
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    const owners = [...this.roster.owners];
    this.isStale = false;
    this.#endings = 0;
    this.loop.noteFrame();
    try {
      for (const owner of owners) owner.prepare();
      this.paint(isLast);
    } finally {
      this.#isDrawing = false;
      // Counted from the end, so that a slow terminal still leaves the program time to work.
      this.#drawnAt = this.#now();
    }
    if (this.roster.owners.size < owners.length) this.draw(isLast);
    else this.configure();
    if (this.roster.owners.size === 0 && this.roster.leaving.length === 0) {
      this.#unhookExit?.();
      this.#unhookExit = undefined;
    }
  }

  /** Calls the output, which may be the user's own and may throw. */
  protected attempt<T>(call: () => T): T | undefined {
    try {
      return call();
    } catch (error) {
      this.#lastToJoin?.outputFailed(error);
    }
  }

  protected get isDrawing(): boolean {
    return this.#isDrawing;
  }

  protected isDue(time: number = this.#now()): boolean {
    return time - this.#drawnAt >= this.#interval;
  }

  protected now(): number {
    return this.#now();
  }

  /** Whether frames that nobody has asked for are held back. */
  protected mustWait(): boolean {
    return false;
  }

  #drawDue(): void {
    this.#earlyFrames = Math.min(EARLY_FRAMES, this.#earlyFrames + 1);
    this.draw();
  }

  #setInterval(interval: number): void {
    if (interval === this.#interval) return;
    this.#interval = interval;
    this.loop.expectTick(interval);
    this.#ticker?.stop();
    this.#ticker = interval === Infinity ? undefined : startTicker(interval, () => {
      const skips = this.mustWait() || this.#hasDrawnSinceTick;
      this.#hasDrawnSinceTick = false;
      this.loop.expectTick(interval);
      if (!skips) this.#drawDue();
    });
  }
}
