// Runs functions with bars: tasks a few at a time, and steps one after the other.

import { checkBoolean, checkFunction, checkOptions, type Checks, checkSignal, reject } from "../internal/check.ts";
import { onAbort } from "../internal/hooks.ts";
import { Semaphore } from "../internal/semaphore.ts";
import { Bar, BAR_CHECKS, type BarOptions, checkBar, modelOf } from "./bar.ts";
import { parseOptions } from "./format/line_format.ts";
import { BarModel, inEndingOrder } from "./model/bar_model.ts";
import { mergeOptions } from "./model/types.ts";
import type { Group } from "./render/group.ts";

/** One of the steps of `progress.steps`: the options of its bar, and its work. */
export interface Step<Result = unknown> extends BarOptions {
  /** Does the work. The bar ends as this settles, unless it has ended before, as it does to skip the step. */
  run(bar: Bar): Result;
}

/** Options for `progress.steps`. */
export interface StepsOptions {
  /** The bar to indent the steps under. */
  parent?: Bar;
  /** Stops the step that runs, and marks the rest as not run. */
  signal?: AbortSignal;
  /** Run the rest after a failure, and then reject with an `AggregateError`. */
  keepGoing?: boolean;
}

/** Resolves once `after` has ended, with any bar that it waits for in turn, or as soon as `bar` is aborted. */
export function waitForPredecessors(bar: Bar, after: Bar): Promise<unknown> {
  return new Promise((resolve) => {
    // Unlike a listener on a promise, a bar in the queue can be taken out again, and so leaves nothing behind.
    const marker = new BarModel<BarOptions>({ onStart: resolve, onEnd: resolve }, undefined, modelOf(after));
    marker.begin();
    marker.predecessor?.keepAlive();
    bar.ended.then(({ state }) => state === "aborted" && marker.remove());
  });
}

/** Starts a bar, and ends it as `run` settles. If the bar has been aborted, this rejects with the reason. */
async function runWith<T>(
  bar: Bar,
  { waiting }: BarOptions,
  run: (bar: Bar) => T | PromiseLike<T>,
  onFailure?: () => void,
): Promise<T> {
  if (bar.state === "aborted") throw bar.signal.reason;
  try {
    if (!waiting) bar.resume();
    const result = await run(bar);
    bar.finish();
    return result;
  } catch (error) {
    onFailure?.();
    bar.abort(error);
    throw error;
  }
}

/** Lets a rejection pass through the promises of a task's callers. A timer would hang a test that fakes its timers. */
async function letRejectionSpread(): Promise<void> {
  for (let turn = 0; turn < 200; turn++) await undefined;
}

export class TaskRunner {
  readonly #group: Group;
  readonly #slots: Semaphore;
  readonly #slotsForChildren = new Map<object, Semaphore>();
  /** Resolves once the last failure has had time to reach its parent, which then stops the tasks that wait. */
  #lastFailure: Promise<void> | undefined;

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
    const isFree = slots.tryAcquire();
    const hasSlot = isFree || await slots.wait(bar.ended);
    if (options.after || !isFree) await this.#lastFailure;
    this.#slotsForChildren.set(modelOf(bar), new Semaphore(1));
    try {
      return await runWith(bar, options, run, () => this.#lastFailure = letRejectionSpread());
    } finally {
      this.#slotsForChildren.delete(modelOf(bar));
      if (hasSlot) slots.release();
    }
  }
}

const ACTION = "run steps";

const STEPS_CHECKS: Checks<StepsOptions> = { parent: checkBar, signal: checkSignal, keepGoing: checkBoolean };

/** Throws for a wrong step before any row is shown. */
export function runSteps(group: Group, steps: readonly Step[], options: StepsOptions): Promise<unknown[]> {
  if (!Array.isArray(steps)) reject(ACTION, "steps", "an array", steps);
  checkOptions(ACTION, options, STEPS_CHECKS);
  const checks = { ...BAR_CHECKS, run: checkFunction };
  const planned = Array.from(steps, (step: Step, index) => {
    checkOptions(ACTION, step, checks, `steps[${index}]`);
    checkFunction(ACTION, `steps[${index}].run`, step.run);
    const { run: _, ...own } = step;
    parseOptions(mergeOptions<BarOptions>(group.defaults, own));
    return { step, options: mergeOptions<BarOptions>({ parent: options.parent, autoFinish: false }, own) };
  });
  const plan = planned.map(({ step, options }) => ({ step, bar: new Bar({ ...options, waiting: true }, group) }));
  return runInOrder(plan, options);
}

async function runInOrder(
  plan: readonly { step: Step; bar: Bar }[],
  { signal, keepGoing }: StepsOptions,
): Promise<unknown[]> {
  const results: unknown[] = [];
  const errors: unknown[] = [];

  function stopAll(reason: unknown): void {
    for (const model of inEndingOrder(plan.map(({ bar }) => modelOf(bar)))) {
      model.end("stop", {
        outcome: "stopped",
        reason,
        message: model.meter.state === "waiting" ? "not run" : undefined,
      });
    }
  }

  const unlisten = onAbort(signal, stopAll);
  if (signal?.aborted) stopAll(signal.reason);
  try {
    for (const { step, bar } of plan) {
      let threwWhileRunning = false;
      try {
        if (step.after) await waitForPredecessors(bar, step.after);
        results.push(await runWith(bar, step, () => step.run(bar), () => threwWhileRunning = !modelOf(bar).hasEnded));
        // A step can also fail by aborting its bar.
        if (bar.state === "aborted") throw bar.signal.reason;
      } catch (error) {
        // A step that is stopped from outside may throw anything as it gives up.
        signal?.throwIfAborted();
        // The group or the parent has stopped them all, which is no failure of this step.
        const isCancelled = modelOf(bar).outcome === "stopped" && !threwWhileRunning && !step.signal?.aborted &&
          plan.every((each) => modelOf(each.bar).hasEnded);
        if (!keepGoing || isCancelled) throw error;
        if (!errors.includes(error)) errors.push(error);
      }
    }
  } catch (error) {
    stopAll(error);
    throw error;
  } finally {
    unlisten();
  }
  if (errors.length > 0) throw new AggregateError(errors, `${errors.length} of ${plan.length} steps failed`);
  return results;
}
