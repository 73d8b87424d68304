/**
 * Each template field as a function that takes its options, and wrappers that change a column by the bar's state.
 *
 * ```ts
 * import { Bar, columns } from "@konsoru/core";
 * const template = ["{label} ", columns.percent({ decimals: 0 }), " ", columns.onDone(columns.remain(), "done")];
 * new Bar({ label: "copy", total: 4, current: 1, template }).render(40); // "copy 25% --"
 * ```
 *
 * @module
 */

import { type Check, checkFunction, checkInteger, checkOptions } from "../../internal/check.ts";
import { checkTimeStyle, type TimeStyle } from "../../text/human.ts";
import type { Snapshot } from "../model/types.ts";
import { type Column, COLUMN_CHECKS, type ColumnLike, type ColumnOptions, toColumn } from "./column.ts";
import { durationText, FIELDS, percentText, renderColumn, secondsLeft, secondsToDeadline } from "./fields.ts";
import { stylerFor } from "./themes.ts";

/** Options for a column that shows a duration. */
export interface TimeOptions extends ColumnOptions {
  /** `"short"`, the default, reads `5m30s`; `"clock"` reads `05:30`. */
  timeStyle?: TimeStyle;
}

const ACTION = "create column";

function withOptions(base: Column, options: ColumnOptions, checks: Record<string, Check> = {}): Column {
  checkOptions(ACTION, options, { ...COLUMN_CHECKS, ...checks });
  const given = Object.entries(options).filter(([name, value]) => name in COLUMN_CHECKS && value !== undefined);
  return { ...base, ...Object.fromEntries(given) };
}

function duration(base: Column, options: TimeOptions, read: (snapshot: Snapshot) => number | undefined): Column {
  const render = (snapshot: Snapshot) => durationText(read(snapshot), options.timeStyle);
  return withOptions({ ...base, render }, options, { timeStyle: checkTimeStyle });
}

/** The label. */
export function label(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.label, options);
}

/** The message, or the reason for an abort. */
export function message(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.message, options);
}

/** The bar. With no total, a pulse moves along it. */
export function bar(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.bar, options);
}

/** The spinner while the bar runs, and otherwise a mark for its state. */
export function spinner(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.spinner, options);
}

/** The percentage, rounded down to `decimals` (1 by default), so that 100 means complete. */
export function percent(options: ColumnOptions & { decimals?: number } = {}): Column {
  const render = ({ ratio }: Snapshot) => percentText(ratio, options.decimals);
  const decimals: Check = (action, name, value) => checkInteger(action, name, value, 0, 10);
  return withOptions({ ...FIELDS.percent, render }, options, { decimals });
}

/**
 * The work done and the total, as in the default line.
 *
 * ```ts
 * import { Bar, columns } from "@konsoru/core";
 * new Bar({ total: 8, current: 2, unit: "row", template: [columns.counts()] }).render(); // "2/8 rows"
 * ```
 */
export function counts(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.counts, options);
}

/** The work done, in the bar's unit. */
export function current(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.current, options);
}

/** The total amount of work. */
export function total(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.total, options);
}

/** The work still to do. */
export function left(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.left, options);
}

/** The work done per second, with no `/s`. */
export function speed(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.speed, options);
}

/** The time spent running; under a second, in tenths. */
export function elapsed(options: TimeOptions = {}): Column {
  return duration(FIELDS.elapsed, options, ({ elapsed }) => elapsed);
}

/** The time left. */
export function remain(options: TimeOptions = {}): Column {
  return duration(FIELDS.remain, options, secondsLeft);
}

/** The time until the bar's `deadline`. */
export function countdown(options: TimeOptions = {}): Column {
  return duration(FIELDS.countdown, options, secondsToDeadline);
}

/** The local time of day at which the work should end, with `+2d` if that is on a later day. */
export function eta(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.eta, options);
}

/** The process's resident memory. */
export function memory(options: ColumnOptions = {}): Column {
  return withOptions(FIELDS.memory, options);
}

/** `shown` where `test` holds, and elsewhere `otherwise`. A string is plain text. It is laid out as `shown` is. */
export function when(
  test: (snapshot: Snapshot) => unknown,
  shown: ColumnLike | string,
  otherwise: ColumnLike | string = "",
): Column {
  checkFunction(ACTION, "test", test);
  const columnOf = (given: ColumnLike | string) => toColumn(ACTION, typeof given === "string" ? () => given : given);
  const [first, second] = [columnOf(shown), columnOf(otherwise)];
  function render(snapshot: Snapshot, width: number): string {
    const column = test(snapshot) ? first : second;
    const paint = column.style ? stylerFor(column.style) : undefined;
    const text = renderColumn(column, paint, snapshot, width);
    return paint ? paint(text) : text;
  }
  return { ...first, style: "", render };
}

/** `column`, until the bar is done; then `replacement`. */
export function onDone(column: ColumnLike | string, replacement: ColumnLike | string = ""): Column {
  return when(({ state }) => state !== "done", column, replacement);
}

/** `column`, unless the bar is aborted; then `replacement`. */
export function onAbort(column: ColumnLike | string, replacement: ColumnLike | string = ""): Column {
  return when(({ state }) => state !== "aborted", column, replacement);
}
