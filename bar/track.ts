import { checkOptions, reject } from "../internal/check.ts";
import { type Bar, BAR_CHECKS, modelOf } from "./bar.ts";
import { byteCounter } from "./byte_count.ts";
import { parseOptions } from "./format/line_format.ts";
import { isByteUnit } from "./model/options.ts";
import { checkProgress, startBar, type TrackOptions } from "./progress.ts";

/** The `length` or `size` of a collection. */
export function sizeOf(items: unknown): number | undefined {
  if (typeof items === "string") return [...items].length;
  const { length, size } = Object(items);
  return Number.isSafeInteger(length) ? length : Number.isSafeInteger(size) ? size : undefined;
}

/** A loop's bar. */
class Loop {
  readonly #items: unknown;
  readonly #bar: Bar;
  readonly #hasOwnTotal: boolean;
  readonly #bytesOf: ((item: unknown) => number | undefined) | undefined;
  #size: number | undefined;
  #taken = 0;
  /** What the item that the loop's body has is worth. */
  #pending = 0;

  constructor(items: unknown, options: TrackOptions) {
    this.#items = items;
    this.#size = sizeOf(items);
    this.#hasOwnTotal = options.total !== undefined;
    this.#bytesOf = isByteUnit(options.unit) ? byteCounter() : undefined;
    const total = this.#hasOwnTotal ? options.total : this.#total();
    this.#bar = startBar({ autoFinish: false, ...options, ...total !== undefined && { total } });
  }

  #total(): number | undefined {
    if (!this.#bytesOf || ArrayBuffer.isView(this.#items)) return this.#size;
    // Any other iterable might not bear being read twice.
    if (!Array.isArray(this.#items) && !(this.#items instanceof Set)) return undefined;
    const bytesOf = byteCounter();
    return [...this.#items].reduce((sum, item) => sum + (bytesOf(item) ?? 1), 0);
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
      if (hasGrown && !this.#hasOwnTotal) this.#bar.update({ total: this.#total() ?? null });
    }
    this.#bar.advance(this.#pending);
  }

  finish(): void {
    const bar = this.#bar;
    if (!this.#hasOwnTotal && bar.total !== undefined && bar.total !== bar.current) bar.update({ total: bar.current });
    modelOf(bar).end({ outcome: "success" });
  }

  fail(error: unknown): void {
    this.#bar.abort(error);
  }

  /** By `break`, by an error in the loop's body, or by destructuring: a generator cannot tell which. */
  leave(): void {
    const model = modelOf(this.#bar);
    if (model.hasEnded) return;
    if (this.#taken === this.#size && this.#taken >= (sizeOf(this.#items) ?? 0)) {
      this.advance();
      return this.finish();
    }
    const { whenDone, whenAborted } = model.options;
    if (!whenAborted && typeof whenDone === "string") this.#bar.update({ whenAborted: whenDone });
    model.stop();
  }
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
    loop.fail(error);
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
    loop.fail(error);
    throw error;
  } finally {
    loop.leave();
  }
}

/**
 * Shows a bar for a loop. An item counts once the loop's body is through with it, and the total is the `length` or `size`
 * of `items`. With a `unit` of bytes, chunks count as their sizes. Leaving the loop early stops the bar.
 *
 * ```ts
 * import { track } from "@konsoru/core";
 * for (const name of track(["a.txt", "b.txt"], { unit: "file" })) console.log(name);
 * ```
 */
export function track<T>(items: Iterable<T>, options?: TrackOptions): Generator<T, void, undefined>;
/** Shows a bar for a `for await` loop. */
export function track<T>(items: AsyncIterable<T>, options?: TrackOptions): AsyncGenerator<T, void, undefined>;
export function track<T>(
  items: Iterable<T> | AsyncIterable<T>,
  options: TrackOptions = {},
): Generator<T, void, undefined> | AsyncGenerator<T, void, undefined> {
  checkOptions("track items", options, { ...BAR_CHECKS, progress: checkProgress });
  // The bar starts with the loop, but an unknown field has to throw here. A group's defaults may still supply it.
  if (!options.progress) parseOptions(options);
  const iterable = Object(items);
  if (Symbol.iterator in iterable) return trackSync(items as Iterable<T>, options);
  if (Symbol.asyncIterator in iterable) return trackAsync(items as AsyncIterable<T>, options);
  reject("track items", "items", "iterable", items);
}
