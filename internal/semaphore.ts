/** Lets a limited number of tasks run at once, in the order in which they came. */
export class Semaphore {
  #free: number;
  readonly #waiting = new Set<(hasSlot: boolean) => void>();

  constructor(most: number) {
    this.#free = most;
  }

  get isFree(): boolean {
    return this.#free > 0;
  }

  tryAcquire(): boolean {
    return this.isFree && this.#free-- > 0;
  }

  /** Resolves to true with a slot, or to false if `giveUp` resolves first. */
  wait(giveUp: Promise<unknown>): Promise<boolean> {
    return new Promise((resolve) => {
      this.#waiting.add(resolve);
      giveUp.then(() => this.#waiting.delete(resolve) && resolve(false));
    });
  }

  /** Gives a slot back, to the first that waits if there is one. */
  release(): void {
    const [next] = this.#waiting;
    if (next && this.#waiting.delete(next)) next(true);
    else this.#free++;
  }
}
