// Runs a list of steps, one after the other.

import { plainText } from "../ansi/sanitize.ts";
import { checkBoolean, checkFunction, checkOptions, type Checks, checkSignal, reject } from "../internal/check.ts";
import { onAbort } from "../internal/hooks.ts";
import { Bar, BAR_CHECKS, type BarOptions, checkBar, formatOf, modelOf } from "./bar.ts";
import { parseOptions } from "./format/line_format.ts";
import { StepList } from "./format/step_list.ts";
import { inEndingOrder } from "./model/bar_model.ts";
import { mergeOptions } from "./model/types.ts";
import type { Group } from "./render/group.ts";
import { runWith, waitForPredecessors } from "./task.ts";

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
  const ownList = new StepList();
  const plan = planned.map(({ step, options }) => {
    const bar = new Bar({ ...options, waiting: true }, group);
    // Under another step, it has the list of that step already.
    ((formatOf(bar).list ??= ownList) as StepList).add(modelOf(bar));
    return { step, bar };
  });
  return runInOrder(plan, options);
}

async function runInOrder(
  plan: readonly { step: Step; bar: Bar }[],
  { signal, keepGoing }: StepsOptions,
): Promise<unknown[]> {
  const results: unknown[] = [];
  const errors: unknown[] = [];
  const failed: string[] = [];

  function stopAll(reason: unknown): void {
    for (const model of inEndingOrder(plan.map(({ bar }) => modelOf(bar)))) {
      const message = model.meter.state === "waiting" ? "not run" : undefined;
      model.end("stop", { outcome: "stopped", reason, message });
    }
  }

  const unlisten = onAbort(signal, stopAll);
  if (signal?.aborted) stopAll(signal.reason);
  try {
    for (const [index, { step, bar }] of plan.entries()) {
      let threwWhileRunning = false;
      try {
        if (step.after) await waitForPredecessors(bar, step.after);
        modelOf(bar).mayStillThrow = true;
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
        errors.push(error);
        failed.push(plainText(step.label || modelOf(bar).options.label || `step ${index + 1}`));
      }
    }
  } catch (error) {
    stopAll(error);
    throw error;
  } finally {
    unlisten();
  }
  if (errors.length === 0) return results;
  throw new AggregateError(errors, `${errors.length} of ${plan.length} steps failed: ${failed.join(", ")}`);
}
