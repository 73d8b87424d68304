// Runs functions with bars, a few at a time.

import { Semaphore } from "../internal/semaphore.ts";
import { Bar, type BarOptions, modelOf } from "./bar.ts";
import { BarModel, messageOf } from "./model/bar_model.ts";
import type { Group } from "./render/group.ts";

/** Resolves once `after` has ended, with any bar that it waits for in turn, or as soon as `bar` is aborted. */
export function waitForPredecessors(bar: Bar, after: Bar): Promise<unknown> {
  return new Promise((resolve) => {
    // Unlike a listener on a promise, a bar in the queue can be taken out again, and so leaves nothing behind.
    const marker = new BarModel<BarOptions>({ onStart: resolve, onEnd: resolve }, undefined, modelOf(after));
    marker.begin();
    marker.predecessor?.keepAlive();
    whenAborted(bar).then(() => marker.remove());
  });
}

/** Starts a bar, and ends it as `run` settles. If the bar has been aborted, this rejects with the reason. */
export async function runWith<T>(
  bar: Bar,
  { waiting }: BarOptions,
  run: (bar: Bar) => T | PromiseLike<T>,
  onFailure?: () => void,
): Promise<T> {
  if (bar.state === "aborted") throw bar.signal.reason;
  const model = modelOf(bar);
  let isKeptOpen = false;
  try {
    if (!waiting) bar.resume();
    let result: T;
    try {
      result = await run(bar);
    } finally {
      isKeptOpen = model.mayStillThrow && bar.state === "done";
      model.mayStillThrow = false;
    }
    bar.finish();
    return result;
  } catch (error) {
    onFailure?.();
    if (bar.state === "done") model.end("throw", { outcome: "failure", reason: error, message: messageOf(error) });
    else bar.abort(error);
    throw error;
  } finally {
    // Its row has waited for the function, and can now be closed.
    if (isKeptOpen) model.observer?.changed();
  }
}

/** A bar that is done, as by its parent's `finish`, still has its function to run. */
function whenAborted(bar: Bar): Promise<void> {
  return new Promise((resolve) => bar.ended.then(({ state }) => state === "aborted" && resolve()));
}

/** Lets a rejection pass through the promises of a task's callers. A timer would hang a test that fakes its timers. */
async function waitForRejection(): Promise<void> {
  for (let turn = 0; turn < 200; turn++) await undefined;
}

export class TaskRunner {
  readonly #group: Group;
  readonly #slots: Semaphore;
  readonly #slotsForChildren = new Map<object, Semaphore>();
  /** Resolves once the last failure has had time to reach its parent, which then stops the tasks that wait. */
  #lastFailure: Promise<void> | undefined;

  constructor(group: Group) {
    this.#group = group;
    this.#slots = new Semaphore(group.options.concurrency ?? Infinity);
  }

  start<T>(options: BarOptions, run: (bar: Bar) => T | PromiseLike<T>): Promise<T> {
    const waiting = options.waiting || options.after !== undefined || !this.#slotsFor(options).isFree;
    return this.#run(new Bar({ autoFinish: false, ...options, waiting }, this.#group), options, run);
  }

  /** The tasks under a running one can use its slot, however deep they are, so they cannot deadlock. */
  #slotsFor({ parent }: BarOptions): Semaphore {
    if (this.#slots.isFree) return this.#slots;
    let above = parent && modelOf(parent);
    while (above && !this.#slotsForChildren.has(above)) above = above.parent;
    return above ? this.#slotsForChildren.get(above)! : this.#slots;
  }

  async #run<T>(bar: Bar, options: BarOptions, run: (bar: Bar) => T | PromiseLike<T>): Promise<T> {
    if (options.after) await waitForPredecessors(bar, options.after);
    const slots = this.#slotsFor(options);
    const isFree = slots.tryAcquire();
    const hasSlot = isFree || await slots.wait(whenAborted(bar));
    if (options.after || !isFree) await this.#lastFailure;
    const lent = new Semaphore(1);
    this.#slotsForChildren.set(modelOf(bar), lent);
    try {
      return await runWith(bar, options, run, () => this.#lastFailure = waitForRejection());
    } finally {
      this.#slotsForChildren.delete(modelOf(bar));
      // Children that outlast it still use its slot.
      if (hasSlot && lent.isFree) slots.release();
      else if (hasSlot) lent.wait(new Promise(() => {})).then(() => slots.release());
    }
  }
}
