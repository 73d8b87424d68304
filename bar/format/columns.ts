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
import { runtime } from "../../runtime/current.ts";
import { create } from "../../style.ts";
import { checkTimeStyle, humanSize, humanTime, type TimeStyle } from "../../text/human.ts";
import { hasEnded, type Snapshot } from "../model/snapshot.ts";
import {
  type BuiltInColumn,
  type Column,
  COLUMN_CHECKS,
  type ColumnLike,
  type ColumnOptions,
  contextOf,
  PRIORITY,
  tinted,
  toColumn,
  TRAITS,
} from "./column.ts";
import { drawBar, drawSpinner, fixedWidth } from "./fill.ts";

/** Options for a column that shows a duration. */
export interface TimeOptions extends ColumnOptions {
  /** `"short"`, the default, reads `5m30s`; `"clock"` reads `05:30`. */
  timeStyle?: TimeStyle;
}

const ACTION = "create column";
const UNKNOWN = "--";
/** An estimate past 999 days says only that the work has stalled. */
const LONGEST_ESTIMATE = 1000 * 86400;

function column(base: BuiltInColumn, options: ColumnOptions, checks: Record<string, Check> = {}): Column {
  checkOptions(ACTION, options, { ...COLUMN_CHECKS, ...checks });
  const given = Object.entries(options).filter(([name, value]) => name in COLUMN_CHECKS && value !== undefined);
  return { ...base, ...Object.fromEntries(given) };
}

function amount(read: (snapshot: Snapshot) => number | undefined): Column["render"] {
  return (snapshot) => {
    const value = read(snapshot);
    const { units } = contextOf(snapshot);
    return value === undefined ? UNKNOWN : units.number(value) + units.noun(value);
  };
}

function duration(priority: number, options: TimeOptions, read: (snapshot: Snapshot) => number | undefined): Column {
  function render(snapshot: Snapshot): string {
    const seconds = read(snapshot);
    const tenths = Math.floor((seconds ?? 0) * 10 + 1e-6);
    if (tenths > 0 && tenths < 10 && options.timeStyle !== "clock") return `0.${tenths}s`;
    if (seconds !== undefined) return humanTime(seconds, { style: options.timeStyle ?? "short" });
    return options.timeStyle === "clock" ? `${UNKNOWN}:${UNKNOWN}` : UNKNOWN;
  }
  return column({ render, priority, align: "right" }, options, { timeStyle: checkTimeStyle });
}

/** Whole seconds, rounded up so that 0 means none, but not for the error of a division. */
function secondsToGo({ remaining }: Snapshot): number | undefined {
  return remaining === undefined || remaining >= LONGEST_ESTIMATE ? undefined : Math.abs(Math.ceil(remaining - 1e-6));
}

/** The label. */
export function label(options: ColumnOptions = {}): Column {
  return column({ render: ({ label }) => label, priority: PRIORITY.label, [TRAITS]: { shortens: "label" } }, options);
}

/** The message, or the reason for an abort. */
export function message(options: ColumnOptions = {}): Column {
  const render = ({ message }: Snapshot) => message;
  return column({ render, priority: PRIORITY.message, [TRAITS]: { shortens: "message" } }, options);
}

/** The bar. With no total, a pulse moves along it. */
export function bar(options: ColumnOptions = {}): Column {
  return column(
    { render: drawBar, flexible: true, priority: PRIORITY.bar, [TRAITS]: { fixedWidth, isAmount: true } },
    options,
  );
}

/** The spinner while the bar runs, and otherwise a mark for its state. */
export function spinner(options: ColumnOptions = {}): Column {
  return column({ render: drawSpinner, priority: PRIORITY.mark }, options);
}

/** The percentage, rounded down to `decimals` (1 by default), so that 100 means complete. */
export function percent(options: ColumnOptions & { decimals?: number } = {}): Column {
  function render({ ratio }: Snapshot): string {
    const { decimals = 1 } = options;
    if (ratio === undefined) return `${UNKNOWN}${decimals > 0 ? "." : ""}${"-".repeat(decimals)}%`;
    const whole = 100 * 10 ** decimals;
    // The nudge undoes the error in ratios such as 0.29.
    const steps = Math.min(Math.floor(ratio * whole * (1 + 4 * Number.EPSILON)), ratio < 1 ? whole - 1 : Infinity);
    return `${(steps / 10 ** decimals).toFixed(decimals)}%`;
  }
  const decimals: Check = (action, name, value) => checkInteger(action, name, value, 0, 10);
  return column({ render, priority: PRIORITY.percent, [TRAITS]: { isAmount: true }, align: "right" }, options, {
    decimals,
  });
}

/** The work done, in the bar's unit. */
export function current(options: ColumnOptions = {}): Column {
  return column({
    render: amount(({ current }) => current),
    priority: PRIORITY.count,
    [TRAITS]: { isAmount: true },
    align: "right",
  }, options);
}

/** The work in all. */
export function total(options: ColumnOptions = {}): Column {
  return column(
    { render: amount(({ total }) => total), priority: PRIORITY.total, [TRAITS]: { isAmount: true } },
    options,
  );
}

/** The work still to do. */
export function left(options: ColumnOptions = {}): Column {
  const render = amount(({ current, total }) => total === undefined ? undefined : Math.max(0, total - current));
  return column({ render, priority: PRIORITY.speed, align: "right" }, options);
}

/** The work in a second, with no `/s`. */
export function speed(options: ColumnOptions = {}): Column {
  function render(snapshot: Snapshot): string {
    const { units } = contextOf(snapshot);
    return snapshot.rate === undefined ? UNKNOWN : units.speed(snapshot.rate) + units.noun(Infinity);
  }
  return column({ render, priority: PRIORITY.speed, align: "right" }, options);
}

/** The time spent running; under a second, in tenths. */
export function elapsed(options: TimeOptions = {}): Column {
  return duration(PRIORITY.elapsed, options, ({ elapsed }) => elapsed);
}

/** The time to go. */
export function remain(options: TimeOptions = {}): Column {
  return duration(PRIORITY.remain, options, secondsToGo);
}

/** The time until the bar's `deadline`. */
export function countdown(options: TimeOptions = {}): Column {
  return duration(PRIORITY.remain, options, (snapshot) => {
    const { deadline, time } = contextOf(snapshot);
    return deadline === undefined ? undefined : Math.max(0, Math.ceil((deadline - time) / 1000));
  });
}

/** The local time of day at which the work should end, with `+2d` if that is on a later day. */
export function eta(options: ColumnOptions = {}): Column {
  function render(snapshot: Snapshot): string {
    const seconds = secondsToGo(snapshot);
    if (seconds === undefined) return `${UNKNOWN}:${UNKNOWN}:${UNKNOWN}`;
    const { time } = contextOf(snapshot);
    const arrival = new Date(time + seconds * 1000);
    const clock = arrival.toTimeString().slice(0, 8);
    const days = Math.round((arrival.setHours(12, 0, 0, 0) - new Date(time).setHours(12, 0, 0, 0)) / 86400_000);
    return days > 0 && !hasEnded(snapshot.state) ? `${clock}+${days}d` : clock;
  }
  return column({ render, priority: PRIORITY.extra }, options);
}

/** The process's resident memory. */
export function memory(options: ColumnOptions = {}): Column {
  function render(): string {
    const bytes = runtime().memory();
    return bytes > 0 ? humanSize(bytes) : UNKNOWN;
  }
  return column({ render, priority: PRIORITY.extra, align: "right" }, options);
}

/** `shown` where `test` holds, and elsewhere `otherwise`. A string is plain text. The place is that of `shown`. */
export function when(
  test: (snapshot: Snapshot) => unknown,
  shown: ColumnLike | string,
  otherwise: ColumnLike | string = "",
): Column {
  checkFunction(ACTION, "test", test);
  const columnOf = (given: ColumnLike | string) => toColumn(ACTION, typeof given === "string" ? () => given : given);
  const [first, second] = [columnOf(shown), columnOf(otherwise)];
  function styled(column: Column): Column["render"] {
    const paint = create(column.style ?? "");
    return (snapshot, width) =>
      paint(tinted(snapshot, column.style ? paint : undefined, () => column.render(snapshot, width)));
  }
  const [renderFirst, renderSecond] = [styled(first), styled(second)];
  return {
    ...first,
    style: "",
    render: (snapshot, width) => (test(snapshot) ? renderFirst : renderSecond)(snapshot, width),
  };
}

/** `column`, until the bar is done; then `replacement`. */
export function onDone(column: ColumnLike | string, replacement: ColumnLike | string = ""): Column {
  return when(({ state }) => state !== "done", column, replacement);
}

/** `column`, unless the bar is aborted; then `replacement`. */
export function onAbort(column: ColumnLike | string, replacement: ColumnLike | string = ""): Column {
  return when(({ state }) => state !== "aborted", column, replacement);
}
