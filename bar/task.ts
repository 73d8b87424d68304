// Runs functions with bars, a few at a time.

import { Semaphore } from "../internal/semaphore.ts";
import { Bar, type BarOptions, modelOf } from "./bar.ts";
import type { Group } from "./render/group.ts";

/** The bar that has to end before one that comes after `after` may start. */
export function blockerOf(after: Bar | undefined): { ended: Promise<unknown> } | undefined {
  const model = after && modelOf(after);
  return model?.hasEnded ? model.predecessor : model;
}

/** Resolves once nothing blocks `bar`, or it is aborted. */
export async function waitForPredecessors(bar: Bar, after: Bar | undefined): Promise<void> {
  for (let blocker; (blocker = blockerOf(after)) && bar.state !== "aborted";) {
    await (bar.state === "done" ? blocker.ended : Promise.race([blocker.ended, bar.ended]));
  }
}

export class TaskRunner {
  readonly #group: Group;
  readonly #slots: Semaphore;
  readonly #slotsForChildren = new Map<object, Semaphore>();

  constructor(group: Group, concurrency: number) {
    this.#group = group;
    this.#slots = new Semaphore(concurrency);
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
    const hasSlot = slots.tryAcquire() || await slots.wait(bar.ended);
    this.#slotsForChildren.set(modelOf(bar), new Semaphore(1));
    try {
      if (bar.state === "aborted") throw bar.signal.reason;
      if (!options.waiting) bar.resume();
      const result = await run(bar);
      bar.finish();
      return result;
    } catch (error) {
      bar.abort(error);
      throw error;
    } finally {
      this.#slotsForChildren.delete(modelOf(bar));
      if (hasSlot) slots.release();
    }
  }
}
