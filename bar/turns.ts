/** Lets a limited number of tasks run at once, in the order in which they came. */
export class Turns {
  #free: number;
  readonly #waiting = new Set<(hasTurn: boolean) => void>();

  constructor(most: number) {
    this.#free = most;
  }

  get isFree(): boolean {
    return this.#free > 0;
  }

  tryTake(): boolean {
    return this.isFree && this.#free-- > 0;
  }

  /** Resolves to true with a turn, or to false if `giveUp` resolves first. */
  wait(giveUp: Promise<unknown>): Promise<boolean> {
    return new Promise((resolve) => {
      this.#waiting.add(resolve);
      giveUp.then(() => this.#waiting.delete(resolve) && resolve(false));
    });
  }

  /** Hands a turn on. */
  pass(): void {
    const [next] = this.#waiting;
    if (this.#waiting.delete(next)) next(true);
    else this.#free++;
  }
}
