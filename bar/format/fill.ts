// Draws the bar itself, and the spinner.

import type { Styler } from "../../style.ts";
import { sliceAnsi } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../model/snapshot.ts";
import { contextOf } from "./column.ts";
import type { ResolvedTheme, ThemeColors } from "./themes.ts";

/** Seconds that the pulse of a bar with no total takes from one end to the other. */
const SWEEP = 1.5;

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

function paintOf(snapshot: Snapshot, part: keyof ThemeColors = markOf(snapshot)[2]): Styler {
  const { theme: { paint }, tint } = contextOf(snapshot);
  return tint ? (text) => paint[part](tint(text)) : paint[part];
}

/** A bar's parts from its start on, each reaching up to some cell. */
class Track {
  readonly pieces: string[] = [];
  cells = 0;

  put(text: string, paint: Styler, cells: number = visibleLength(text)): void {
    this.pieces.push(paint(text));
    this.cells += cells;
  }

  /** Repeats `part`. What a wide character leaves over goes to the next part. */
  extend(part: string, toCell: number, paint: Styler): void {
    const cells = toCell - this.cells;
    if (cells <= 0) return;
    const width = visibleLength(part);
    if (width <= 1) this.put((width === 0 ? " " : part).repeat(cells), paint, cells);
    else this.put(part.repeat(Math.floor(cells / width)) + sliceAnsi(part, 0, cells % width), paint);
  }
}

function drawPulse(track: Track, cells: number, snapshot: Snapshot, theme: ResolvedTheme): void {
  if (snapshot.state === "waiting" || hasEnded(snapshot.state)) return;
  const length = Math.ceil(cells / 5);
  const start = Math.round((cells - length) * (1 - Math.abs(1 - (snapshot.elapsed / SWEEP) % 2)));
  track.extend(theme.empty, start, theme.paint.empty);
  track.extend(theme.filled, start + length, paintOf(snapshot));
}

function drawRatio(track: Track, cells: number, ratio: number, snapshot: Snapshot, theme: ResolvedTheme): void {
  const { resumed, reached } = contextOf(snapshot);
  const paint = paintOf(snapshot);
  // Rounded down, so that a full bar means complete. The nudge undoes the error in ratios such as 0.29.
  const position = (share: number) => share >= 1 ? cells : Math.max(0, Math.min(share * cells + 1e-9, cells - 1e-9));
  const cellOf = (amount: number) => snapshot.total ? Math.floor(position(amount / snapshot.total)) : 0;
  const full = Math.floor(position(ratio));
  const tip = ratio < 1 && theme.tips.length > 0 ? frameOf(theme.tips, snapshot, theme) : "";
  const hasTip = tip !== "" && visibleLength(tip) <= full;
  const body = hasTip ? full - visibleLength(tip) : full;

  if (snapshot.state !== "done") track.extend(theme.refill, Math.min(body, cellOf(resumed)), theme.paint.refill);
  track.extend(theme.filled, body, paint);
  if (hasTip) track.put(tip, paint);
  if (theme.tips.length === 0) {
    const step = theme.steps[Math.floor((position(ratio) - full) * (theme.steps.length + 1)) - 1];
    if (step && visibleLength(step) <= cells - full) track.put(step, paint);
  }
  track.extend(theme.refill, cellOf(reached), theme.paint.refill);
}

/** The cells that the theme's `barWidth` asks for, its ends included. */
export function fixedWidth(snapshot: Snapshot): number | undefined {
  const { barWidth, left, right } = contextOf(snapshot).theme;
  return barWidth === undefined ? undefined : barWidth + visibleLength(left + right);
}

export function drawBar(snapshot: Snapshot, width: number): string {
  const { theme } = contextOf(snapshot);
  const ends = visibleLength(theme.left) + visibleLength(theme.right);
  const cells = Math.min(width - ends, theme.barWidth ?? Infinity);
  if (cells < 0) return "";
  const track = new Track();
  if (snapshot.ratio === undefined) drawPulse(track, cells, snapshot, theme);
  else drawRatio(track, cells, snapshot.ratio, snapshot, theme);
  if (snapshot.ratio === undefined || snapshot.ratio < 1) track.extend(theme.empty, cells, theme.paint.empty);
  track.pieces.push(" ".repeat(Math.max(0, cells - track.cells)));
  if (theme.reverse) track.pieces.reverse();
  return theme.left + track.pieces.join("") + theme.right;
}

/** A sign of the bar's state, as wide as its spinner. */
export function drawMark(snapshot: Snapshot): string {
  const { theme, unicode } = contextOf(snapshot);
  const mark = markOf(snapshot)[unicode ? 0 : 1];
  return (mark === " " ? mark : paintOf(snapshot)(mark)) + " ".repeat(Math.max(0, theme.spinnerWidth - 1));
}

export function drawSpinner(snapshot: Snapshot): string {
  const { theme } = contextOf(snapshot);
  return snapshot.state === "running"
    ? paintOf(snapshot, "spinner")(frameOf(theme.frames, snapshot, theme))
    : drawMark(snapshot);
}
