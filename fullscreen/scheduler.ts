// Decides when a frame is painted: at the end of the tick that asks for it, but never faster than the terminal takes it.

import type { Undo } from "../internal/hooks.ts";
import { later } from "../runtime/timers.ts";

/** A frame that took more milliseconds than this is followed by as long a rest, so that the program gets its turn. */
const SLOW_FRAME = 20;
const LONGEST_REST = 100;
/** Milliseconds between two checks of whether a frame that has to wait may go. */
const CHECK_INTERVAL = 10;
/** Milliseconds after which a rest ends even in a program that awaits only promises, and so runs no timer. */
const OVERDUE = 50;

export class FrameScheduler {
  readonly #paint: () => void;
  readonly #isBacklogged: () => boolean;
  #isRequested = false;
  /** Set during the rest after a frame. All the keys of one read then share the next frame. */
  #endRest: Undo | undefined;
  #restsUntil = 0;

  constructor(paint: () => void, isBacklogged: () => boolean) {
    this.#paint = paint;
    this.#isBacklogged = isBacklogged;
  }

  request(): void {
    if (this.#endRest && performance.now() > this.#restsUntil + OVERDUE) this.cancel();
    if (!this.#isRequested && !this.#endRest) queueMicrotask(this.#run);
    this.#isRequested = true;
  }

  cancel(): void {
    this.#isRequested = false;
    this.#endRest?.();
    this.#endRest = undefined;
  }

  readonly #run = (): void => {
    this.#endRest = undefined;
    if (!this.#isRequested) return;
    const start = performance.now();
    if (this.#isBacklogged() || start < this.#restsUntil) return this.#rest(CHECK_INTERVAL);
    this.#isRequested = false;
    // The rest begins first, since a frame's function may ask for the next frame or close the screen.
    this.#rest(0);
    this.#paint();
    const end = performance.now();
    this.#restsUntil = end - start > SLOW_FRAME ? end + Math.min(end - start, LONGEST_REST) : end;
  };

  #rest(milliseconds: number): void {
    this.#endRest = later(milliseconds, this.#run);
  }
}
