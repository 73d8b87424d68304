import { startTicker, type Ticker } from "../../runtime/timers.ts";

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
