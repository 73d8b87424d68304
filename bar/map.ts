// Runs a function for many items under one bar.

import { reject } from "../internal/check.ts";
import { type Bar, type BarOptions, endByItself, modelOf } from "./bar.ts";
import { waitForPredecessors } from "./task.ts";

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

/** What `progress.map` hands to its function with each item. */
export interface MapContext {
  /** The item's place, from 0. */
  readonly index: number;
  /** Fires when another item fails, or when the bar is aborted. */
  readonly signal: AbortSignal;
  /** The bar of the whole. Bars that have it as their `parent` show under it while they run. */
  readonly bar: Bar;
}

/** Bar options, and how many items may run at once. */
export interface MapOptions extends BarOptions {
  /** The default is the group's. */
  concurrency?: number;
}

/** An item that runs. Each has its own signal, since Node warns when one signal gets more than ten listeners. */
interface Job {
  controller?: AbortController;
}

export async function mapItems<Item, Result>(
  bar: Bar,
  items: Iterable<Item> | AsyncIterable<Item>,
  run: (item: Item, context: MapContext) => Result | PromiseLike<Result>,
  { concurrency = Infinity, after, total }: MapOptions,
): Promise<Result[]> {
  const results: Result[] = [];
  const running = new Set<Job>();
  let failure: { error: unknown } | undefined;
  /** Called when a job ends or something fails. */
  let wake: (() => void) | undefined;
  const nextEvent = () => new Promise<void>((resolve) => wake = resolve);

  /** The bar goes on counting the jobs that still end well. */
  function fail(error: unknown): void {
    if (failure) return;
    failure = { error };
    // First, or a child that listens to its job's signal would show the error as its own.
    modelOf(bar).stopChildren(error);
    for (const job of running) job.controller?.abort(error);
    wake?.();
  }

  function unlessFailed<T>(next: T | Promise<T>): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      wake = () => failure && resolve(undefined);
      Promise.resolve(next).then(resolve, reject);
    });
  }

  /** A function that is not async is through before this returns. */
  async function start(item: Item): Promise<void> {
    const index = results.length++;
    const job: Job = {};
    running.add(job);
    try {
      const result = run(item, {
        index,
        bar,
        get signal() {
          job.controller ??= new AbortController();
          if (failure) job.controller.abort(failure.error);
          return job.controller.signal;
        },
      });
      results[index] = isThenable(result) ? await result as Result : result;
      bar.advance();
    } catch (error) {
      fail(error);
    }
    running.delete(job);
    wake?.();
  }

  async function startAll(): Promise<void> {
    const isSync = isSyncIterable("map items", items);
    const iterator = isSync ? items[Symbol.iterator]() : items[Symbol.asyncIterator]();
    while (!failure) {
      if (running.size >= concurrency) {
        await nextEvent();
        continue;
      }
      const next = isSync ? iterator.next() as IteratorResult<Item> : await unlessFailed(iterator.next());
      if (next?.done) return;
      if (!next || failure) break;
      const count = results.length + 1;
      if (followsSize && count > bar.total!) bar.update({ total: Math.max(count, sizeOf(items) ?? 0) });
      start(next.value);
    }
    // Not awaited: an async source may be in the middle of a read that never ends.
    Promise.resolve(iterator.return?.()).catch(() => {});
  }

  modelOf(bar).countsItself = modelOf(bar).dropsDoneChildren = true;
  if (bar.signal.aborted) fail(bar.signal.reason);
  bar.signal.addEventListener("abort", () => fail(bar.signal.reason));
  if (after) await waitForPredecessors(bar, after);
  const followsSize = total === undefined && bar.total !== undefined;
  if (!failure) await startAll().catch(fail);
  while (running.size > 0) await nextEvent();
  if (failure) {
    bar.abort(failure.error);
    throw failure.error;
  }
  if (followsSize && bar.total !== bar.current) bar.update({ total: bar.current });
  endByItself(bar);
  return results;
}
