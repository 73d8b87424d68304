import { checkInteger, checkOptions } from "../internal/check.ts";
import { type Bar, endByItself } from "./bar.ts";
import { byteCounter } from "./stream.ts";
import { parseOptions } from "./format/line_format.ts";
import { isSyncIterable, sizeOf } from "./map.ts";
import { hasEnded, isByteUnit, mergeOptions } from "./model/types.ts";
import { defaultsOf, startBar, TRACK_CHECKS, type TrackOptions } from "./progress.ts";

/** A loop's bar. */
class Loop {
  readonly #items: unknown;
  readonly bar: Bar;
  /** With the defaults of its group. */
  readonly #options: TrackOptions;
  readonly #hasOwnTotal: boolean;
  readonly #bytesOf: ((item: unknown) => number | undefined) | undefined;
  /** Reads ahead of the loop, to add up the sizes of the items. */
  readonly #ahead: Iterator<unknown> | undefined;
  readonly #bytesAhead = byteCounter();
  #itemsAhead = 0;
  #bytes = 0;
  #size: number | undefined;
  #taken = 0;
  /** What the item that the loop's body has is worth. */
  #pending = 0;

  constructor(items: unknown, options: TrackOptions) {
    this.#items = items;
    this.#size = sizeOf(items);
    this.#hasOwnTotal = options.total !== undefined;
    this.#options = mergeOptions<TrackOptions>(defaultsOf(options.progress) ?? {}, options);
    this.#bytesOf = isByteUnit(this.#options.unit) ? byteCounter() : undefined;
    // Any other iterable might not bear being read twice.
    if (this.#bytesOf && (Array.isArray(items) || items instanceof Set)) this.#ahead = items.values();
    const total = this.#hasOwnTotal ? options.total : this.#total();
    this.bar = startBar({ autoFinish: false, ...options, ...total !== undefined && { total } });
  }

  #total(): number | undefined {
    if (!this.#ahead) return this.#size;
    for (; this.#itemsAhead < this.#size!; this.#itemsAhead++) {
      const { done, value } = this.#ahead.next();
      // The loop has taken items out, as from a queue, so only those that it has had are known.
      if (done) return this.#bytes = Math.max(this.#bytes, this.bar.current + this.#pending);
      this.#bytes += this.#bytesAhead(value) ?? 1;
    }
    return this.#bytes;
  }

  take<T>(item: T): T {
    this.#taken++;
    this.#pending = this.#bytesOf?.(item) ?? 1;
    return item;
  }

  /** The loop's body is through with an item, and may have added more. */
  advance(): void {
    if (this.#size !== undefined && typeof this.#items !== "string") {
      const size = Math.max(this.#taken, sizeOf(this.#items) ?? 0);
      const hasGrown = size > this.#size;
      if (hasGrown) this.#size = size;
      if (hasGrown && !this.#hasOwnTotal) this.bar.update({ total: this.#total() ?? null });
    }
    this.bar.advance(this.#pending);
  }

  finish(): void {
    const bar = this.bar;
    if (!this.#hasOwnTotal && bar.total !== undefined && bar.total !== bar.current) bar.update({ total: bar.current });
    endByItself(bar);
  }

  /** By `break`, by an error in the loop's body, or by destructuring: a generator cannot tell which. */
  leave(): void {
    if (hasEnded(this.bar.state)) return;
    const { whenDone, whenAborted } = this.#options;
    if (!whenAborted && typeof whenDone === "string") this.bar.update({ whenAborted: whenDone });
    this.bar[Symbol.dispose]();
  }
}

function range(length: number): Iterable<number> & { length: number } {
  return { length, [Symbol.iterator]: () => Array.prototype.keys.call({ length }) };
}

function* trackSync<T>(items: Iterable<T>, options: TrackOptions): Generator<T, void, undefined> {
  const loop = new Loop(items, options);
  try {
    for (const item of items) {
      yield loop.take(item);
      loop.advance();
    }
    loop.finish();
  } catch (error) {
    loop.bar.abort(error);
    throw error;
  } finally {
    loop.leave();
  }
}

async function* trackAsync<T>(items: AsyncIterable<T>, options: TrackOptions): AsyncGenerator<T, void, undefined> {
  const loop = new Loop(items, options);
  try {
    for await (const item of items) {
      yield loop.take(item);
      loop.advance();
    }
    loop.finish();
  } catch (error) {
    loop.bar.abort(error);
    throw error;
  } finally {
    loop.leave();
  }
}

/** For `for await` over promises. Older engines do not tell a synchronous iterator that one has been rejected. */
async function* awaitEach<T>(this: Generator<T, void, undefined>): AsyncGenerator<Awaited<T>, void, undefined> {
  for (const item of this) {
    try {
      yield await item;
    } catch (error) {
      this.throw(error);
    }
  }
}

/**
 * Shows a bar for a loop. An item counts once the loop's body is through with it, and the total is the `length` or
 * `size` of `items`. With a `unit` of bytes, chunks count as their sizes. Leaving the loop early stops the bar.
 *
 * ```ts
 * import { track } from "@konsoru/core";
 * for (const name of track(["a.txt", "b.txt"], { unit: "file" })) console.log(name);
 * ```
 */
export function track<T>(items: Iterable<T>, options?: TrackOptions): Generator<T, void, undefined>;
/** Shows a bar for a `for await` loop. */
export function track<T>(items: AsyncIterable<T>, options?: TrackOptions): AsyncGenerator<T, void, undefined>;
/** Shows a bar for a loop over the numbers from 0 to `count - 1`. */
export function track(count: number, options?: TrackOptions): Generator<number, void, undefined>;
export function track(
  items: Iterable<unknown> | AsyncIterable<unknown> | number,
  options: TrackOptions = {},
): Generator<unknown, void, undefined> | AsyncGenerator<unknown, void, undefined> {
  checkOptions("track items", options, TRACK_CHECKS);
  // The bar starts with the loop, but an unknown field has to throw here.
  const defaults = defaultsOf(options.progress);
  if (defaults) parseOptions(mergeOptions<TrackOptions>(defaults, options));
  if (typeof items === "number") items = range(checkInteger("track items", "count", items, 0));
  if (!isSyncIterable("track items", items)) return trackAsync(items, options);
  return Object.assign(trackSync(items, options), { [Symbol.asyncIterator]: awaitEach });
}
