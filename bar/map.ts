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

export class MapRun<Item, Result> {
  readonly #bar: Bar;
  readonly #run: (item: Item, context: MapContext) => Result | PromiseLike<Result>;
  readonly #results: Result[] = [];
  readonly #running = new Set<Job>();
  #failure: { error: unknown } | undefined;
  /** Called when a job ends or something fails. */
  #wake: (() => void) | undefined;

  constructor(bar: Bar, run: (item: Item, context: MapContext) => Result | PromiseLike<Result>) {
    this.#bar = bar;
    this.#run = run;
    modelOf(bar).countsItself = modelOf(bar).dropsDoneChildren = true;
  }

  async over(items: Iterable<Item> | AsyncIterable<Item>, concurrency: number, options: BarOptions): Promise<Result[]> {
    const bar = this.#bar;
    if (bar.signal.aborted) this.#fail(bar.signal.reason);
    bar.signal.addEventListener("abort", () => this.#fail(bar.signal.reason));
    if (options.after) await waitForPredecessors(bar, options.after);
    const followsSize = options.total === undefined && bar.total !== undefined;
    try {
      if (!this.#failure) await this.#feed(items, concurrency, followsSize);
    } catch (error) {
      this.#fail(error);
    }
    while (this.#running.size > 0) await this.#nextEvent();
    if (this.#failure) {
      bar.abort(this.#failure.error);
      throw this.#failure.error;
    }
    if (followsSize && bar.total !== bar.current) bar.update({ total: bar.current });
    endByItself(bar);
    return this.#results;
  }

  async #feed(items: Iterable<Item> | AsyncIterable<Item>, concurrency: number, followsSize: boolean): Promise<void> {
    const isSync = isSyncIterable("map items", items);
    const iterator = isSync ? items[Symbol.iterator]() : items[Symbol.asyncIterator]();
    while (!this.#failure) {
      if (this.#running.size >= concurrency) {
        await this.#nextEvent();
        continue;
      }
      const next = isSync ? iterator.next() as IteratorResult<Item> : await this.#unlessFailed(iterator.next());
      if (next?.done) return;
      if (!next || this.#failure) break;
      const count = this.#results.length + 1;
      if (followsSize && count > this.#bar.total!) this.#bar.update({ total: Math.max(count, sizeOf(items) ?? 0) });
      this.#start(next.value);
    }
    // Not awaited: an async source may be in the middle of a read that never ends.
    Promise.resolve(iterator.return?.()).catch(() => {});
  }

  /** A function that is not async is through before this returns. */
  async #start(item: Item): Promise<void> {
    const index = this.#results.length++;
    const job: Job = {};
    const signalOf = () => {
      job.controller ??= new AbortController();
      if (this.#failure) job.controller.abort(this.#failure.error);
      return job.controller.signal;
    };
    this.#running.add(job);
    try {
      const result = this.#run(item, {
        index,
        bar: this.#bar,
        get signal() {
          return signalOf();
        },
      });
      this.#results[index] = isThenable(result) ? await result as Result : result;
      this.#bar.advance();
    } catch (error) {
      this.#fail(error);
    }
    this.#running.delete(job);
    this.#wake?.();
  }

  /** The bar goes on counting the jobs that still end well. */
  #fail(error: unknown): void {
    if (this.#failure) return;
    this.#failure = { error };
    // First, or a child that listens to its job's signal would show the error as its own.
    modelOf(this.#bar).stopChildren(error);
    for (const job of this.#running) job.controller?.abort(error);
    this.#wake?.();
  }

  #nextEvent(): Promise<void> {
    return new Promise((resolve) => this.#wake = resolve);
  }

  #unlessFailed<T>(step: T | Promise<T>): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      this.#wake = () => this.#failure && resolve(undefined);
      Promise.resolve(step).then(resolve, reject);
    });
  }
}
