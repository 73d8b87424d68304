// Tells a blocked event loop, and a process that may have been stopped, from the lateness of a timer.

import { SIGNAL_DELAY, startTicker } from "../../runtime/timers.ts";
import type { LoopState } from "../../terminal/region/region_switch.ts";

/** Milliseconds by which the timer is late before the event loop counts as blocked. */
const BLOCKED_AFTER = 250;

export class LoopWatch {
  readonly #afterHold: () => void;
  #dueAt = Infinity;
  #heldUntil = 0;
  #hasHeldSinceTick = false;
  #isSameTurn = false;
  #hasTicked = false;

  constructor(afterHold: () => void) {
    this.#afterHold = afterHold;
  }

  /** With no timer to tell by, the loop is taken to turn. */
  get state(): LoopState {
    if (performance.now() - this.#dueAt > BLOCKED_AFTER) return "blocked";
    return this.#hasTicked || this.#dueAt === Infinity ? "turning" : "unknown";
  }

  /** A timer has started. */
  start(interval: number): void {
    this.noteTick(interval);
    this.#hasTicked = false;
  }

  /** The timer has ticked, and is next due in `interval`. */
  noteTick(interval: number): void {
    this.#hasTicked = true;
    this.#dueAt = performance.now() + interval;
    this.#hasHeldSinceTick = false;
  }

  /** A frame is being drawn. Until the program yields, a gap is its own loop at work. */
  noteFrame(): void {
    if (this.#isSameTurn) return;
    this.#isSameTurn = true;
    Promise.resolve().then(() => this.#isSameTurn = false);
  }

  /** Whether a frame has to wait. After Ctrl-Z and `fg`, overdue timers run before the signal that says so arrives. */
  mustWait(): boolean {
    if (this.state === "blocked" && !this.#isSameTurn && !this.#hasHeldSinceTick) this.hold();
    return performance.now() < this.#heldUntil;
  }

  /** Gives a signal time to be heard, or a dying process time to end. */
  hold(): void {
    this.#hasHeldSinceTick = true;
    this.#heldUntil = performance.now() + SIGNAL_DELAY;
    const ticker = startTicker(SIGNAL_DELAY, () => {
      ticker.stop();
      this.#afterHold();
    });
  }
}
