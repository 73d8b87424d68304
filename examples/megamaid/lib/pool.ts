type Job = () => Promise<void>;

/** Runs jobs in order, a few at a time. A job may add more, and handles its own errors. */
export class Pool {
  readonly #size: number;
  #running = 0;
  /** Two stacks make the queue, because taking from the front of a long array is slow. */
  readonly #incoming: Job[] = [];
  #outgoing: Job[] = [];
  #onIdle: (() => void) | undefined;

  constructor(size: number) {
    this.#size = size;
  }

  add(job: Job): void {
    this.#incoming.push(job);
    if (this.#running < this.#size) void this.#work();
  }

  /** Resolves when no job runs or waits. */
  idle(): Promise<void> {
    return new Promise((resolve) => this.#running === 0 ? resolve() : this.#onIdle = resolve);
  }

  #take(): Job | undefined {
    if (this.#outgoing.length === 0) this.#outgoing = this.#incoming.splice(0).reverse();
    return this.#outgoing.pop();
  }

  async #work(): Promise<void> {
    this.#running++;
    for (let job; (job = this.#take());) await job();
    if (--this.#running === 0) this.#onIdle?.();
  }
}
