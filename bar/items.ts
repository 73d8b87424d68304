// What `track` and `map` need to know of their items.

import { reject } from "../internal/check.ts";

/** The `length` or `size` of a collection. */
export function sizeOf(items: unknown): number | undefined {
  if (typeof items === "string") return [...items].length;
  const { length, size } = Object(items);
  return Number.isSafeInteger(length) ? length : Number.isSafeInteger(size) ? size : undefined;
}

/** Whether the items come synchronously. Throws if they are not iterable at all. */
export function isSyncIterable<T>(action: string, items: Iterable<T> | AsyncIterable<T>): items is Iterable<T> {
  const { [Symbol.iterator]: sync, [Symbol.asyncIterator]: async } = Object(items);
  if (typeof sync !== "function" && typeof async !== "function") reject(action, "items", "iterable", items);
  return typeof sync === "function";
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
