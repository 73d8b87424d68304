// The lines by which one process tells another of its bars: version 1 of the format in docs/processes.md.

import type { BarState, Outcome } from "../model/snapshot.ts";

export interface BarLine {
  readonly konsoru: 1;
  readonly id: number;
  /** Tells apart processes that share a stream, each of which has its own ids. */
  readonly sender?: string | undefined;
  readonly parent?: number | null | undefined;
  readonly label?: string | undefined;
  readonly message?: string | undefined;
  readonly state?: BarState | undefined;
  readonly outcome?: Outcome | undefined;
  readonly current?: number | undefined;
  readonly total?: number | null | undefined;
  /** The part of `current` that was not done in this run, and so says nothing about speed. */
  readonly resumed?: number | undefined;
  readonly unit?: string | { one: string; other: string } | undefined;
  readonly tail?: readonly string[] | undefined;
  readonly hidden?: boolean | undefined;
  /** The bar has ended, and its row goes. */
  readonly removed?: boolean | undefined;
  /** Makes the line a piece of output, and no bar. For output that would otherwise look like one. */
  readonly log?: string | undefined;
}

/** The most characters of each, and lines of a tail. A line that keeps to these stays under `LONGEST_LINE`. */
export const LONGEST = { label: 4096, message: 32_768, unit: 256, tail: 100, tailLine: 1024 } as const;
export const LONGEST_LINE = 1 << 20;

/** How a bar's line starts. */
export const LINE_START = /\{ ?"konsoru" ?:/;

const STATES: Record<Outcome, BarState> = {
  success: "done",
  warning: "done",
  skipped: "done",
  failure: "aborted",
  stopped: "aborted",
};

const isString = (value: unknown) => typeof value === "string";
const isBoolean = (value: unknown) => typeof value === "boolean";
const isAmount = (value: unknown) => Number.isFinite(value) && (value as number) >= 0;
const isId = (value: unknown) => Number.isSafeInteger(value) && (value as number) >= 0;

const RULES: Record<Exclude<keyof BarLine, "konsoru">, (value: unknown) => boolean> = {
  id: isId,
  sender: (value) => typeof value === "string" && value.length <= 64,
  parent: isId,
  label: isString,
  message: isString,
  state: (value) => ["waiting", "running", "paused", "done", "aborted"].includes(value as string),
  outcome: (value) => isString(value) && Object.hasOwn(STATES, value as string),
  current: isAmount,
  total: isAmount,
  resumed: isAmount,
  unit: (value) => isString(value) || (isString(Object(value).one) && isString(Object(value).other)),
  tail: (value) => Array.isArray(value) && value.every(isString),
  hidden: isBoolean,
  removed: isBoolean,
  log: isString,
};

/** The line that a text holds, if it is a valid one. Members that are `null` are left out, except for `total`. */
export function parseBarLine(text: string): BarLine | undefined {
  let given: Record<string, unknown>;
  try {
    given = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (given.konsoru !== 1 || !isId(given.id)) return undefined;
  const line: Record<string, unknown> = { konsoru: 1, total: given.total };
  for (const name in RULES) {
    const value = given[name];
    if (value === undefined || value === null) continue;
    if (!RULES[name as keyof typeof RULES](value)) return undefined;
    line[name] = value;
  }
  const implied = STATES[line.outcome as Outcome] as BarState | undefined;
  if (implied && (line.state ??= implied) !== implied) return undefined;
  return line as unknown as BarLine;
}

/** Text to print among the lines of bars. */
export function asOutput(text: string): string {
  if (!LINE_START.test(text)) return text;
  return text.split("\n").map((log) => LINE_START.test(log) ? JSON.stringify({ konsoru: 1, id: 0, log }) : log).join(
    "\n",
  );
}
