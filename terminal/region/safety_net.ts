// Makes sure that a change to the terminal is undone if the process dies or stops.

import { RateLimiter } from "../../internal/rate_limiter.ts";
import { startGuard } from "../../runtime/guard.ts";
import { hold } from "../../runtime/hold.ts";
import type { StreamName, Undo } from "../../runtime/runtime.ts";
import { type Borrower, restoreOnSignal } from "../restore.ts";

export class SafetyNet {
  readonly #stream: StreamName | undefined;
  readonly #borrower: Borrower;
  /** A start takes several milliseconds, and a program may run a thousand short bars in a row. */
  readonly #starts = new RateLimiter(20, 10);
  #guard: { text: string; stop: Undo } | undefined;
  #unlisten: Undo | undefined;

  /** Only a standard stream can have a guard. */
  constructor(stream: StreamName | undefined, borrower: Borrower) {
    this.#stream = stream;
    this.#borrower = borrower;
  }

  /** Has a guard process stand by to write `text`, and says whether one does. With `""`, the guard ends. */
  guard(text: string): boolean {
    const old = this.#guard;
    if (text === old?.text) return true;
    const stop = text && this.#stream && this.#starts.tryTake(performance.now()) && startGuard(text, this.#stream);
    this.#guard = stop ? { text, stop } : undefined;
    old?.stop();
    return this.#guard !== undefined;
  }

  /** Uses signal listeners, which keep Ctrl-C from ending a loop that never yields. */
  listen(isNeeded: boolean): void {
    this.#unlisten = hold(this.#unlisten, isNeeded, () => restoreOnSignal(this.#borrower));
  }
}
