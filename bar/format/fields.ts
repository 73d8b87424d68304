// The built-in fields: how each turns a snapshot into text, and how it sits in a line.

import { sanitize } from "../../ansi/sanitize.ts";
import { runtime } from "../../runtime/current.ts";
import type { Styler } from "../../style/styler.ts";
import { formatSize, formatTime, type TimeStyle } from "../../text/human.ts";
import { sliceAnsi } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../model/types.ts";
import { type BuiltInColumn, type Column, keyed, PRIORITY, TRAITS, type Traits } from "./column.ts";
import { type ResolvedTheme, resolveTheme, type ThemeColors } from "./themes.ts";
import { type Units, unitsOf } from "./units.ts";

/** Before a number is hidden, a label or a list of data is cut to this many cells. */
export const SHORT_TEXT = 20;
const UNKNOWN = "--";
/** An estimate past 999 days says only that the work has stalled. */
const LONGEST_ESTIMATE = 86_400_000;
/** Seconds that the pulse of a bar with no total takes from one end to the other. */
const SWEEP = 1.5;

// The context of a snapshot

/**
 * What the built-in columns need besides the snapshot. It is stored on the snapshot, so that a user's column can call a
 * built-in one with the snapshot alone.
 */
export interface Context {
  readonly theme: ResolvedTheme;
  readonly units: Units;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly deadline?: number | undefined;
  /** Work done before the bar began. */
  readonly resumed: number;
  /** How far the attempts before a retry came. */
  readonly reached: number;
  /** Whether the line is for a log, where nothing moves. */
  readonly isPlain?: boolean;
  /** Whether the bar's clock has ever started. */
  readonly hasRun?: boolean;
  /** Whether the message is the reason for a failure, which has to show under any template. */
  readonly hasReason?: boolean;
  /** The style of the column being rendered. The bar and the spinner apply it inside their own colour, so it wins. */
  columnStyle?: Styler | undefined;
}

const CONTEXT = Symbol("context");

type SnapshotWithContext = Snapshot & { [CONTEXT]?: Context };

export function setContext(snapshot: SnapshotWithContext, context: Context): void {
  snapshot[CONTEXT] = context;
}

export function contextOf(snapshot: SnapshotWithContext): Context {
  return snapshot[CONTEXT] ?? { theme: resolveTheme(), units: unitsOf(), time: Date.now(), resumed: 0, reached: 0 };
}

/** Renders a column, with `style` as the context's `columnStyle` during the call. */
export function renderColumn(column: Column, style: Styler | undefined, snapshot: Snapshot, width: number): string {
  if (!style) return column.render(snapshot, width);
  const context = contextOf(snapshot);
  const outer = context.columnStyle;
  context.columnStyle = style;
  try {
    return column.render(snapshot, width);
  } finally {
    context.columnStyle = outer;
  }
}

// The mark, the spinner and the bar

/** For each outcome, and each state before one: its mark, its mark in ASCII, and its colour in the theme. */
const MARKS = {
  waiting: [" ", " ", "filled"],
  running: ["›", ">", "filled"],
  paused: ["‖", "=", "paused"],
  success: ["✓", "+", "done"],
  warning: ["!", "!", "paused"],
  skipped: ["-", "-", "empty"],
  failure: ["✗", "x", "aborted"],
  stopped: ["■", "#", "paused"],
} as const;

function markOf({ state, outcome }: Snapshot): typeof MARKS[keyof typeof MARKS] {
  return MARKS[outcome ?? (state === "done" ? "success" : state === "aborted" ? "failure" : state)];
}

function frameOf(frames: readonly string[], { elapsed }: Snapshot, { interval }: ResolvedTheme): string {
  return frames[Math.floor(Math.round(elapsed * 1000) / interval) % frames.length]!;
}

/** Text in the colour of the bar's state, or in another of the theme's colours. */
function highlight(text: string, snapshot: Snapshot, color: keyof ThemeColors = markOf(snapshot)[2]): string {
  const { theme, columnStyle } = contextOf(snapshot);
  return theme.paint(color, columnStyle ? columnStyle(text) : text);
}

/** A sign of the bar's state, as wide as its spinner. */
export function drawMark(snapshot: Snapshot): string {
  const { unicode, spinnerWidth } = contextOf(snapshot).theme;
  const mark = markOf(snapshot)[unicode ? 0 : 1];
  return (mark === " " ? mark : highlight(mark, snapshot)) + " ".repeat(Math.max(0, spinnerWidth - 1));
}

function drawSpinner(snapshot: Snapshot): string {
  const { theme, isPlain } = contextOf(snapshot);
  if (snapshot.state !== "running" || isPlain) return drawMark(snapshot);
  return highlight(frameOf(theme.frames, snapshot, theme), snapshot, "spinner");
}

/** The reason for a failure is in the colour of the failure. */
export function messageText(snapshot: Snapshot): string {
  return contextOf(snapshot).hasReason ? highlight(sanitize(snapshot.message), snapshot) : snapshot.message;
}

/** Builds a bar from its start, one part after another. */
class BarBuilder {
  text = "";
  cells = 0;
  readonly #snapshot: Snapshot;

  constructor(snapshot: Snapshot) {
    this.#snapshot = snapshot;
  }

  /** The colour `"filled"` stands for that of the bar's state. */
  put(text: string, color?: "filled" | "empty" | "refill", cells: number = visibleLength(text)): void {
    const { theme } = contextOf(this.#snapshot);
    if (color) text = color === "filled" ? highlight(text, this.#snapshot) : theme.paint(color, text);
    this.text = theme.reverse ? text + this.text : this.text + text;
    this.cells += cells;
  }

  /** Repeats a part of the theme. If a wide character does not fit, its cell is left for the next part. */
  extend(name: "filled" | "empty" | "refill", toCell: number): void {
    const cells = toCell - this.cells;
    if (cells <= 0) return;
    const part = contextOf(this.#snapshot).theme[name];
    const width = visibleLength(part);
    if (width <= 1) this.put((width === 0 ? " " : part).repeat(cells), name, cells);
    else this.put(part.repeat(Math.floor(cells / width)) + sliceAnsi(part, 0, cells % width), name);
  }
}

/** Where a share of the work ends. It is short of the end until all is done, so that a full bar means complete. */
function positionOf(share: number, cells: number): number {
  // The small addition undoes the floating-point error in ratios such as 0.29.
  return share >= 1 ? cells : Math.max(0, Math.min(share * cells + 1e-9, cells - 1e-9));
}

function drawProgress(builder: BarBuilder, cells: number, ratio: number, snapshot: Snapshot): void {
  const { theme, resumed, reached } = contextOf(snapshot);
  const total = snapshot.total || Infinity;
  const position = positionOf(ratio, cells);
  const full = Math.floor(position);
  const tip = ratio < 1 && theme.tips.length > 0 ? frameOf(theme.tips, snapshot, theme) : "";
  const hasTip = tip !== "" && visibleLength(tip) <= full;
  const body = hasTip ? full - visibleLength(tip) : full;

  if (snapshot.state !== "done") {
    builder.extend("refill", Math.min(body, Math.floor(positionOf(resumed / total, cells))));
  }
  builder.extend("filled", body);
  if (hasTip) builder.put(tip, "filled");
  const step = Math.floor((position - full) * (theme.steps.length + 1));
  if (step > 0 && visibleLength(theme.steps[step - 1]!) <= cells - full) builder.put(theme.steps[step - 1]!, "filled");
  builder.extend("refill", Math.floor(positionOf(reached / total, cells)));
}

function drawPulse(builder: BarBuilder, cells: number, { state, elapsed }: Snapshot): void {
  if (state === "waiting" || hasEnded(state)) return;
  const length = Math.ceil(cells / 5);
  const start = Math.round((cells - length) * (1 - Math.abs(1 - (elapsed / SWEEP) % 2)));
  builder.extend("empty", start);
  builder.extend("filled", start + length);
}

function drawCells(snapshot: Snapshot, cells: number, theme: ResolvedTheme): string {
  const { ratio } = snapshot;
  const builder = new BarBuilder(snapshot);
  if (ratio === undefined) drawPulse(builder, cells, snapshot);
  else drawProgress(builder, cells, ratio, snapshot);
  if (ratio === undefined || ratio < 1) builder.extend("empty", cells);
  if (builder.cells < cells) builder.put(" ".repeat(cells - builder.cells));
  // Joined, since an engine keeps a concatenation as a tree, and would walk that again for each line.
  return [theme.left, builder.text, theme.right].join("");
}

function drawBar(snapshot: Snapshot, width: number): string {
  const { theme, resumed, reached, columnStyle } = contextOf(snapshot);
  const { ratio } = snapshot;
  const cells = Math.min(width - theme.endsWidth, theme.barWidth ?? Infinity);
  if (cells < 0) return "";
  if (ratio === undefined || resumed > 0 || reached > 0 || columnStyle || theme.tips.length > 1) {
    return drawCells(snapshot, cells, theme);
  }
  // Any other bar depends only on its colour, its cells and its position, so rows and frames share their drawings.
  const drawn = theme.drawnBars[markOf(snapshot)[2]] ??= [];
  const position = Math.floor(positionOf(ratio, cells) * (theme.steps.length + 1));
  return (drawn[cells] ??= [])[position] ??= drawCells(snapshot, cells, theme);
}

/** The cells that the theme's `barWidth` asks for, with the bar's two ends. */
export function fixedBarWidth(snapshot: Snapshot): number | undefined {
  const { barWidth, endsWidth } = contextOf(snapshot).theme;
  return barWidth === undefined ? undefined : barWidth + endsWidth;
}

// Numbers and times

/** The percentage in units of its last decimal. It is rounded down, so that 100 means complete. */
function percentUnits(ratio: number, decimals = 1): number {
  const whole = 100 * 10 ** decimals;
  // The epsilon undoes the floating-point error in ratios such as 0.29.
  return Math.min(Math.floor(ratio * whole * (1 + 4 * Number.EPSILON)), ratio < 1 ? whole - 1 : Infinity);
}

export function percentText(ratio: number | undefined, decimals = 1): string {
  if (ratio === undefined) return `${UNKNOWN}${decimals > 0 ? "." : ""}${"-".repeat(decimals)}%`;
  const digits = String(percentUnits(ratio, decimals)).padStart(decimals + 1, "0");
  return decimals > 0 ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}%` : `${digits}%`;
}

function amountText(amount: number | undefined, snapshot: Snapshot): string {
  const { units } = contextOf(snapshot);
  return amount === undefined ? UNKNOWN : units.number(amount) + units.noun(amount);
}

/** The work done, less as much as it takes not to be rounded up to the total. So the total means complete. */
function shownCount(snapshot: Snapshot): number {
  const { current, total = 0 } = snapshot;
  const { number, isCustom } = contextOf(snapshot).units;
  if (current >= total || isCustom || (current < total * 0.9 && total - current > 1)) return current;
  let gap = total - current;
  while (gap < total && number(total - gap) === number(total)) gap *= 2;
  return gap === total - current ? current : Math.max(0, total - gap);
}

function leftText(snapshot: Snapshot): string {
  const left = snapshot.total && Math.max(0, snapshot.total - snapshot.current);
  // Counts have two decimals, and 0 means that nothing is left.
  return amountText(left && contextOf(snapshot).units.isCount ? Math.max(left, 0.01) : left, snapshot);
}

function withCommas(amount: number, units: Units): string {
  let text = units.number(amount);
  if (!units.isCount || amount >= 1e21) return text;
  const wholeDigits = Number.isInteger(amount) ? text.length : text.search(/\.|$/);
  for (let at = wholeDigits - 3; at > 0; at -= 3) text = `${text.slice(0, at)},${text.slice(at)}`;
  return text;
}

export function alignRight(text: string, width: number): string {
  return " ".repeat(Math.max(0, width - visibleLength(text))) + text;
}

/** With `isPadded`, the text is as wide as it can become while the total stays the same. */
export function countsText(snapshot: Snapshot, isPadded = false): string {
  const { current, total } = snapshot;
  const { units } = contextOf(snapshot);
  const done = withCommas(shownCount(snapshot), units);
  if (total === undefined) {
    const width = Math.max(units.widest, "9,999".length) + visibleLength(units.noun(Infinity));
    return alignRight(done + units.noun(current), isPadded ? width : 0);
  }
  const all = withCommas(total, units);
  return `${isPadded ? alignRight(done, Math.max(units.widest, visibleLength(all))) : done}/${all}${units.noun(total)}`;
}

export function durationText(seconds: number | undefined, style?: TimeStyle): string {
  if (seconds === undefined) return style === "clock" ? `${UNKNOWN}:${UNKNOWN}` : UNKNOWN;
  const tenths = Math.floor(seconds * 10 + 1e-6);
  return tenths > 0 && tenths < 10 && style !== "clock" ? `0.${tenths}s` : formatTime(seconds, style);
}

/** Whole seconds, rounded up so that 0 means that nothing is left. A floating-point error is not rounded up. */
export function secondsLeft({ remaining }: Snapshot): number | undefined {
  return remaining === undefined || remaining >= LONGEST_ESTIMATE ? undefined : Math.abs(Math.ceil(remaining - 1e-6));
}

export function secondsToDeadline(snapshot: Snapshot): number | undefined {
  const { deadline, time } = contextOf(snapshot);
  return deadline === undefined ? undefined : Math.max(0, Math.ceil((deadline - time) / 1000));
}

function etaText(snapshot: Snapshot): string {
  const seconds = secondsLeft(snapshot);
  if (seconds === undefined) return `${UNKNOWN}:${UNKNOWN}:${UNKNOWN}`;
  const { time } = contextOf(snapshot);
  const arrival = new Date(time + seconds * 1000);
  const clock = arrival.toTimeString().slice(0, 8);
  const days = Math.round((arrival.setHours(12, 0, 0, 0) - new Date(time).setHours(12, 0, 0, 0)) / 86400_000);
  return days > 0 && !hasEnded(snapshot.state) ? `${clock}+${days}d` : clock;
}

function speedText(snapshot: Snapshot): string {
  const { units } = contextOf(snapshot);
  return snapshot.rate === undefined ? UNKNOWN : units.speed(snapshot.rate) + units.noun(Infinity);
}

function memoryText(): string {
  const bytes = runtime().memory();
  return bytes > 0 ? formatSize(bytes) : UNKNOWN;
}

/** A value of a bar's `data`. A fraction gets four significant digits, but keeps all of its whole part. */
export function dataText(value: unknown): string {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

export const countOf = ({ current }: Snapshot): number => current;
export const percentKey = ({ ratio = -1 }: Snapshot): number => percentUnits(ratio);
const remainKey = (each: Snapshot): number => secondsLeft(each) ?? -1;
const currentText = (each: Snapshot): string => amountText(shownCount(each), each);

/** A number, which sits at the right of its column. */
function numberColumn(priority: number, render: Column["render"], traits: Traits = {}): BuiltInColumn {
  return { render, priority, align: "right", [TRAITS]: traits };
}

/** The column for each name in a template. */
export const FIELDS = /* @__PURE__ */ (() => ({
  bar: {
    render: drawBar,
    flexible: true,
    priority: PRIORITY.bar,
    [TRAITS]: { fixedWidth: fixedBarWidth, isAmount: true, needsNoWords: true },
  },
  countdown: numberColumn(PRIORITY.remain, (each) => durationText(secondsToDeadline(each))),
  counts: numberColumn(PRIORITY.count, keyed(countOf, (each) => countsText(each)), { isAmount: true }),
  current: numberColumn(PRIORITY.count, keyed(countOf, currentText), { isAmount: true }),
  elapsed: numberColumn(PRIORITY.elapsed, ({ elapsed }) => durationText(elapsed)),
  eta: { render: etaText, priority: PRIORITY.extra },
  label: {
    render: ({ label }) => label,
    priority: PRIORITY.label,
    [TRAITS]: { text: "label", shrinksTo: SHORT_TEXT, needsNoWords: true },
  },
  left: numberColumn(PRIORITY.speed, leftText),
  memory: numberColumn(PRIORITY.extra, memoryText),
  message: { render: messageText, priority: PRIORITY.message, [TRAITS]: { text: "message", needsNoWords: true } },
  percent: numberColumn(PRIORITY.percent, keyed(percentKey, ({ ratio }) => percentText(ratio)), {
    isAmount: true,
    needsNoWords: true,
  }),
  remain: numberColumn(PRIORITY.remain, keyed(remainKey, (each) => durationText(secondsLeft(each)))),
  speed: numberColumn(PRIORITY.speed, speedText),
  spinner: { render: drawSpinner, priority: PRIORITY.mark, [TRAITS]: { isSpinner: true, needsNoWords: true } },
  total: {
    render: keyed(() => 0, (each) => amountText(each.total, each)),
    priority: PRIORITY.total,
    [TRAITS]: { isAmount: true },
  },
} satisfies Record<string, BuiltInColumn>))();
