// Gives events to a `for await` loop. An async generator would not do: one that waits for a key cannot be ended until
// the key comes.

import type { InputEvent } from "./events.ts";

export interface InputSource {
  /** The next event, if there is one. The first call starts to read. */
  take(): InputEvent | undefined;
  hasEnded(): boolean;
  /** Is called once. With `mayWait`, the terminal may send reports until the promise, if there is one, has resolved. */
  close(mayWait: boolean): Promise<void> | undefined;
}

type Result = IteratorResult<InputEvent, undefined>;

export class InputIterator implements AsyncIterableIterator<InputEvent> {
  isClosed = false;
  /** What the loop has yet to throw at its end. */
  readonly errors: unknown[] = [];
  readonly #source: InputSource;
  readonly #waiting: ((result: Result | Promise<Result>) => void)[] = [];
  #drained: Promise<void> | undefined;

  constructor(source: InputSource) {
    this.#source = source;
  }

  next(): Promise<Result> {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.deliver();
    });
  }

  return(): Promise<Result> {
    this.close(true);
    return this.#end();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  /** A caller that does not wait for the loop's end, such as an abort, may use stdin next. */
  close(mayWait = false): void {
    if (this.isClosed) return;
    this.isClosed = true;
    try {
      this.#drained = this.#source.close(mayWait);
    } finally {
      this.deliver();
    }
  }

  deliver(): void {
    while (this.#waiting.length > 0 && !this.isClosed) {
      const value = this.#source.take();
      if (!value) return void (this.#source.hasEnded() && this.close(true));
      this.#waiting.shift()!({ done: false, value });
    }
    for (const resolve of this.#waiting.splice(0)) resolve(this.#end());
  }

  async #end(): Promise<Result> {
    await this.#drained;
    if (this.errors.length > 0) throw this.errors.pop();
    return { done: true, value: undefined };
  }
}
