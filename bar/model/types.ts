// What goes into a bar and what comes out: its options, and its snapshots.

import {
  checkBoolean,
  checkFinite,
  checkFunction,
  checkObject,
  type Checks,
  checkSignal,
  checkString,
  pick,
} from "../../internal/check.ts";
import { type Estimator, RULES } from "./estimators.ts";

/** Where a bar is in its life. */
export type BarState = "waiting" | "running" | "paused" | "done" | "aborted";

/**
 * How a bar has ended. The first three are the state `"done"`, and the others `"aborted"`. `"stopped"` is an abort that
 * is not the bar's own failure, such as by a signal, its parent or its group, or by a loop that was left early.
 */
export type Outcome = "success" | "warning" | "skipped" | "failure" | "stopped";

/** A bar at one moment. What is not known is `undefined`. */
export interface Snapshot {
  /** The label, as it was given. */
  readonly label: string;
  /** The message, or the reason for an abort. */
  readonly message: string;
  /** Where the bar is in its life. */
  readonly state: BarState;
  /** How the bar has ended; `undefined` until it has. */
  readonly outcome?: Outcome | undefined;
  /** The work done. */
  readonly current: number;
  /** The total amount of work. */
  readonly total: number | undefined;
  /** From 0 to 1, and past 1 only with `overflow`. */
  readonly ratio: number | undefined;
  /** Seconds spent running. */
  readonly elapsed: number;
  /** Units per second; once the bar has ended, the average. */
  readonly rate: number | undefined;
  /** Seconds to go. */
  readonly remaining: number | undefined;
  /** The user's own fields. */
  readonly data: Readonly<Record<string, unknown>>;
}

export function hasEnded(state: BarState): boolean {
  return state === "done" || state === "aborted";
}

/** The options of `BarOptions` that decide a bar's life and its numbers. */
export interface ModelOptions {
  /** The total amount of work. Missing, `null`, `NaN` or `Infinity` is unknown; 0 is an empty job. */
  total?: number | null;
  /** Work done earlier. It is drawn in the refill colour, and adds nothing to the speed. */
  current?: number;
  /** Finish on reaching the total. True when a total is given at creation, unless `overflow` is set. */
  autoFinish?: boolean;
  /** Lets the percentage pass 100. */
  overflow?: boolean;
  /** The name of the work. */
  label?: string;
  /** A note at the end of the line. */
  message?: string;
  /** Your own template fields. An update changes only the keys that it names. */
  data?: object;
  /** The model formats nothing with it. It hands it to a parent that has none, and tells bytes from items. */
  unit?: unknown;
  /**
   * How the speed and the time left are worked out: a name, or a function that makes an estimator. The default is
   * `"ewma"`, which shows the speed of the last few seconds and takes the time left from the last third of the run.
   */
  estimator?: "ewma" | "average" | "median" | (() => Estimator);
  /** Start the clock at the first advance. */
  waiting?: boolean;
  /** Aborts the bar. */
  signal?: AbortSignal;
  /** The clock, in milliseconds. `{eta}` reads it as time since 1970. */
  now?: () => number;
  /** Called when the clock first starts. */
  onStart?: (snapshot: Snapshot) => void;
  /** Called when the bar ends, however it does, and again each time that it runs again and ends. */
  onEnd?: (snapshot: Snapshot) => void;
}

export const MODEL_CHECKS: Checks<Omit<ModelOptions, "unit">> = {
  total: (action, name, total) =>
    total === null || total === Infinity || Number.isNaN(total) || checkFinite(action, name, total, 0),
  current: (action, name, value) => checkFinite(action, name, value, 0),
  autoFinish: checkBoolean,
  overflow: checkBoolean,
  label: checkString,
  message: checkString,
  data: checkObject,
  estimator: (action, name, value) => typeof value === "function" || pick(action, name, value, RULES),
  waiting: checkBoolean,
  signal: checkSignal,
  now: checkFunction,
  onStart: checkFunction,
  onEnd: checkFunction,
};

export function isByteUnit(unit: unknown): boolean {
  return unit === "bytes" || unit === "binaryBytes";
}

/** A total as a number, or `undefined` for each way to say that it is unknown. */
export function knownTotal(total: number | null | undefined): number | undefined {
  return Number.isFinite(total) ? total! : undefined;
}

/** Options in which `undefined` stands for a member that is left out. */
export type Loose<Options> = { [Name in keyof Options]?: Options[Name] | undefined };

/** `base` with the members of `changes` that are not `undefined`. The keys of `data` and `show` are merged. */
export function mergeOptions<Options extends { data?: object; show?: object }>(
  base: Loose<Options>,
  changes: Loose<Options>,
): Options {
  const merged: Record<string, unknown> = {};
  for (const options of [base, changes] as Record<string, unknown>[]) {
    for (const name of Object.keys(options)) if (options[name] !== undefined) merged[name] = options[name];
  }
  if (changes.data) merged.data = { ...base.data, ...changes.data };
  if (changes.show) merged.show = { ...base.show, ...changes.show };
  return merged as Options;
}
