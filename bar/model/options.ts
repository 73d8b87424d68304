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
import type { Snapshot } from "./snapshot.ts";

/** The bar options that decide its life and its numbers. `BarOptions` describes each. */
export interface ModelOptions {
  total?: number | null;
  current?: number;
  autoFinish?: boolean;
  overflow?: boolean;
  label?: string;
  message?: string;
  data?: object;
  /** The model formats nothing with it. It hands it to a parent that has none, and tells bytes from items. */
  unit?: unknown;
  estimator?: keyof typeof RULES | (() => Estimator);
  waiting?: boolean;
  signal?: AbortSignal;
  now?: () => number;
  onStart?: (snapshot: Snapshot) => void;
  onEnd?: (snapshot: Snapshot) => void;
}

function checkTotal(action: string, name: string, total: unknown): void {
  if (total !== null && total !== Infinity && !Number.isNaN(total)) checkFinite(action, name, total, 0);
}

export const MODEL_CHECKS: Checks<Omit<ModelOptions, "unit">> = {
  total: checkTotal,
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
