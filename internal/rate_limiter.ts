/** A token bucket: it allows a burst, and after that a steady rate. */
export class RateLimiter {
  readonly #burst: number;
  readonly #perSecond: number;
  #tokens: number;
  #filledAt = Infinity;

  constructor(burst: number, perSecond: number) {
    this.#tokens = this.#burst = burst;
    this.#perSecond = perSecond;
  }

  /** Takes `cost` tokens at `time`, in milliseconds, if that leaves `reserve` of them. */
  tryTake(time: number, cost = 1, reserve = 0): boolean {
    this.#tokens = Math.min(this.#burst, this.#tokens + Math.max(0, time - this.#filledAt) * this.#perSecond / 1000);
    this.#filledAt = time;
    if (this.#tokens - cost < reserve) return false;
    this.#tokens -= cost;
    return true;
  }

  refill(): void {
    this.#tokens = this.#burst;
  }
}
