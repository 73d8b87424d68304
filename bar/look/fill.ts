// Draws the bar itself, and the spinner.

import type { Styler } from "../../style.ts";
import { pad, sliceAnsi } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../snapshot.ts";
import { contextOf } from "./context.ts";
import type { Skin } from "./skin.ts";

/** Seconds that the pulse of a bar with no total takes from one end to the other. */
const SWEEP = 1.5;

const MARKS = {
  unicode: { waiting: " ", running: "›", paused: "‖", done: "✓", aborted: "✗" },
  ascii: { waiting: " ", running: ">", paused: "=", done: "+", aborted: "x" },
};

/** `part` over and over, in at most `cells`. */
function repeat(part: string, cells: number): string {
  const width = visibleLength(part);
  if (width === 0) return " ".repeat(cells);
  const whole = part.repeat(Math.floor(cells / width));
  return cells % width === 0 ? whole : whole + sliceAnsi(part, 0, cells % width);
}

function frameOf(frames: readonly string[], { elapsed }: Snapshot, { interval }: Skin): string {
  return frames[Math.floor(Math.round(elapsed * 1000) / interval) % frames.length];
}

function paintOf({ state }: Snapshot, { paint }: Skin): Styler {
  return paint[state === "running" || state === "waiting" ? "filled" : state];
}

/** A bar's parts from its start on, each reaching up to some cell. */
class Track {
  readonly pieces: string[] = [];
  #cell = 0;

  put(text: string, paint: Styler): void {
    this.pieces.push(paint(text));
    this.#cell += visibleLength(text);
  }

  /** What a wide character leaves over goes to the next part. */
  extend(part: string, toCell: number, paint: Styler): void {
    if (toCell > this.#cell) this.put(repeat(part, toCell - this.#cell), paint);
  }
}

function drawPulse(track: Track, cells: number, snapshot: Snapshot, skin: Skin): void {
  if (snapshot.state === "waiting" || hasEnded(snapshot.state)) return;
  const length = Math.ceil(cells / 5);
  const start = Math.round((cells - length) * (1 - Math.abs(1 - (snapshot.elapsed / SWEEP) % 2)));
  track.extend(skin.empty, start, skin.paint.empty);
  track.extend(skin.filled, start + length, paintOf(snapshot, skin));
}

function drawRatio(track: Track, cells: number, ratio: number, snapshot: Snapshot, skin: Skin): void {
  const { resumed, reached } = contextOf(snapshot);
  const paint = paintOf(snapshot, skin);
  // Rounded down, so that a full bar means complete. The nudge undoes the error in ratios such as 0.29.
  const position = (share: number) => share >= 1 ? cells : Math.max(0, Math.min(share * cells + 1e-9, cells - 1e-9));
  const cellOf = (amount: number) => snapshot.total ? Math.floor(position(amount / snapshot.total)) : 0;
  const full = Math.floor(position(ratio));
  const tip = ratio < 1 && skin.tips.length > 0 ? frameOf(skin.tips, snapshot, skin) : "";
  const hasTip = tip !== "" && visibleLength(tip) <= full;
  const body = hasTip ? full - visibleLength(tip) : full;

  if (snapshot.state !== "done") track.extend(skin.refill, Math.min(body, cellOf(resumed)), skin.paint.refill);
  track.extend(skin.filled, body, paint);
  if (hasTip) track.put(tip, paint);
  if (skin.tips.length === 0) {
    const step = skin.steps[Math.floor((position(ratio) - full) * (skin.steps.length + 1)) - 1];
    if (step && visibleLength(step) <= cells - full) track.put(step, paint);
  }
  track.extend(skin.refill, cellOf(reached), skin.paint.refill);
}

/** The cells that the theme's `barWidth` asks for, its ends included. */
export function fixedWidth(snapshot: Snapshot): number | undefined {
  const { barWidth, left, right } = contextOf(snapshot).skin;
  return barWidth === undefined ? undefined : barWidth + visibleLength(left + right);
}

export function drawBar(snapshot: Snapshot, width: number): string {
  const { skin } = contextOf(snapshot);
  const ends = visibleLength(skin.left) + visibleLength(skin.right);
  const cells = Math.min(width - ends, skin.barWidth ?? Infinity);
  if (cells < 0) return "";
  const track = new Track();
  if (snapshot.ratio === undefined) drawPulse(track, cells, snapshot, skin);
  else drawRatio(track, cells, snapshot.ratio, snapshot, skin);
  if (snapshot.ratio === undefined || snapshot.ratio < 1) track.extend(skin.empty, cells, skin.paint.empty);
  if (skin.reverse) track.pieces.reverse();
  return skin.left + pad(track.pieces.join(""), cells, skin.reverse ? "right" : "left") + skin.right;
}

/** A sign of the bar's state, as wide as its spinner. */
export function drawMark(snapshot: Snapshot): string {
  const { skin, unicode } = contextOf(snapshot);
  const mark = MARKS[unicode ? "unicode" : "ascii"][snapshot.state];
  return pad(mark === " " ? mark : paintOf(snapshot, skin)(mark), visibleLength(skin.frames[0]));
}

export function drawSpinner(snapshot: Snapshot): string {
  const { skin } = contextOf(snapshot);
  return snapshot.state === "running" ? skin.paint.spinner(frameOf(skin.frames, snapshot, skin)) : drawMark(snapshot);
}
