import { checkOptions, reject } from "../internal/check.ts";
import { BAR_CHECKS } from "./bar.ts";
import { parseOptions } from "./format/line_format.ts";
import { checkProgress, startBar, type TrackOptions } from "./progress.ts";

// Leaving a loop early, by `break` or by an error in its body, reaches only the `finally` of these two.

function* trackSync<T>(items: Iterable<T>, options: TrackOptions): Generator<T, void, undefined> {
  const bar = startBar(options);
  try {
    for (const item of items) {
      yield item;
      bar.advance();
    }
    bar.finish();
  } catch (error) {
    bar.abort(error);
    throw error;
  } finally {
    bar.abort();
  }
}

async function* trackAsync<T>(items: AsyncIterable<T>, options: TrackOptions): AsyncGenerator<T, void, undefined> {
  const bar = startBar(options);
  try {
    for await (const item of items) {
      yield item;
      bar.advance();
    }
    bar.finish();
  } catch (error) {
    bar.abort(error);
    throw error;
  } finally {
    bar.abort();
  }
}

/**
 * Shows a bar for a loop. An item counts once the loop's body is through with it, and the total is the `length` or `size`
 * of `items`. Leaving the loop early aborts the bar.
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
  const size = typeof items === "string"
    ? [...items].length
    : [iterable.length, iterable.size].find(Number.isSafeInteger);
  const all = { autoFinish: false, ...options, total: options.total === undefined ? size : options.total };
  if (Symbol.iterator in iterable) return trackSync(items as Iterable<T>, all);
  if (Symbol.asyncIterator in iterable) return trackAsync(items as AsyncIterable<T>, all);
  reject("track items", "items", "iterable", items);
}
