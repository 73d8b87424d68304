// Decides when inline rows come back after other output has taken their place. They do at once after a few lines, but a
// burst of lines shares one frame.

import { RateLimiter } from "../../internal/rate_limiter.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";

// In characters of rows that are written again.
const BURST = 32_000;
const PER_SECOND = 64_000;
/** Kept for the frame that ends a burst. */
const RESERVE = 4000;
const RETRY_MILLISECONDS = 16;

export class PutBackSchedule {
  readonly #putBack: () => void;
  readonly #budget = new RateLimiter(BURST, PER_SECOND);
  #cost = 0;
  #timer: Ticker | undefined;

  constructor(putBack: () => void) {
    this.#putBack = putBack;
  }

  /** Whether the rows are off the screen, and wait for a burst to end. */
  get isWaiting(): boolean {
    return this.#timer !== undefined;
  }

  /** These rows are on the screen. */
  noteFrame(rows: readonly string[]): void {
    this.#cost = Math.min(RESERVE, rows.reduce((sum, row) => sum + row.length, 50));
    this.cancel();
  }

  /** Whether the rows may come back right after this write. If not, call {@linkcode later}. */
  allowsNow(): boolean {
    return this.#budget.tryTake(performance.now(), this.#cost, RESERVE);
  }

  /** As soon as the program yields, unless it prints and yields so often that this has to be limited too. */
  later(): void {
    if (this.#timer) return;
    const timer = this.#timer = startTicker(RETRY_MILLISECONDS, this.#putBack);
    Promise.resolve().then(() => {
      if (timer === this.#timer && this.#budget.tryTake(performance.now(), this.#cost)) this.#putBack();
    });
  }

  cancel(): void {
    this.#timer?.stop();
    this.#timer = undefined;
  }
}
