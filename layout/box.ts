// Puts text in a box.

import { checkInteger, checkOptions, type Checks, checkString } from "../internal/check.ts";
import { sanitize } from "../ansi/sanitize.ts";
import type { Styler } from "../style/styler.ts";
import { type Alignment, checkAlignment } from "../text/slice.ts";
import { WIDE } from "../text/width.ts";
import { borderStyler, FRAME_CHECKS, type FrameOptions, type Glyphs, glyphsOf } from "./border.ts";
import {
  alignLine,
  checkOverflow,
  checkSize,
  fitLines,
  type Line,
  type Overflow,
  readLines,
  toCells,
  toLine,
  truncateLine,
  widthOf,
} from "./lines.ts";

/** Options for {@linkcode box}. */
export interface BoxOptions extends FrameOptions {
  /** One line of text in the top border. With no border, it is the first line. */
  title?: string | undefined;
  /** The outer height in rows, rounded as `width` is. Lines that do not fit are left out at the bottom. */
  height?: number | undefined;
  /** The space inside the border. A number sets both directions. The default is `{ x: 1, y: 0 }`. */
  padding?: number | { x?: number | undefined; y?: number | undefined } | undefined;
  /** Where each line of the content sits. The default is `"left"`. */
  align?: Alignment | undefined;
  /** The default is `"wrap"`. */
  overflow?: Overflow | undefined;
}

const ACTION = "draw box";

function checkSpace(action: string, name: string, value: unknown): void {
  checkInteger(action, name, value, 0);
}

const CHECKS: Checks<Omit<BoxOptions, keyof FrameOptions>> = {
  title: checkString,
  height: checkSize,
  padding: (action, name, value) =>
    typeof value === "object"
      ? checkOptions(action, value, { x: checkSpace, y: checkSpace }, name)
      : checkSpace(action, name, value),
  align: checkAlignment,
  overflow: checkOverflow,
};

/** A space and a piece of the border, at each side of a title. */
const TITLE_MARGINS = 4;

/** The padding on each of two sides, which gives way until `needed` cells of the `room` are left. */
function fitPadding(padding: number, room: number, needed: number): number {
  return Math.max(0, Math.min(padding, Math.floor((room - needed) / 2)));
}

function topBorder(title: Line, inside: number, glyphs: Glyphs, paint: Styler, ambiguousIsWide: boolean): string {
  const { horizontal, top } = glyphs;
  const shown = truncateLine(title, Math.max(0, inside - 2), ambiguousIsWide);
  if (shown.width === 0) return paint(top[0] + horizontal.repeat(inside) + top[2]);
  const before = shown.width + TITLE_MARGINS <= inside ? 1 : 0;
  const after = inside - before - shown.width - 2;
  return `${paint(top[0] + horizontal.repeat(before))} ${shown.text} ${paint(horizontal.repeat(after) + top[2])}`;
}

/**
 * Draws a box around text, which may be untrusted. Every line of the result has the same width.
 *
 * ```ts
 * import { box } from "@konsoru/core/layout";
 * box("Done", { border: "ascii" }); // "+------+\n| Done |\n+------+"
 * console.log(box("Listening on port 8000", { title: "Server", borderStyle: "green", padding: 1 }));
 * ```
 */
export function box(content: string, options: BoxOptions = {}): string {
  checkString(ACTION, "content", content);
  checkOptions(ACTION, options, { ...FRAME_CHECKS, ...CHECKS });
  const { padding = {}, align = "left", border = "rounded", overflow = "wrap", ambiguousIsWide = false } = options;
  const { x = 1, y = 0 } = typeof padding === "number" ? { x: padding, y: padding } : padding;
  const paint = borderStyler(ACTION, options.borderStyle);
  const width = toCells(options.width);
  const height = toCells(options.height) ?? Infinity;
  const hasBorder = border !== "none" && (width ?? Infinity) >= 2 && height >= 2;
  const borders = hasBorder ? 2 : 0;
  const title = toLine(sanitize(options.title ?? ""), ambiguousIsWide);
  const lines = readLines(content, ambiguousIsWide);
  if (border === "none" && title.width > 0) lines.unshift(title);

  const titleWidth = hasBorder && title.width > 0 ? title.width + TITLE_MARGINS : 0;
  const contentWidth = widthOf(lines);
  const insideWidth = width === undefined ? Math.max(contentWidth + 2 * x, titleWidth) : width - borders;
  const paddingX = fitPadding(x, insideWidth, Math.min(contentWidth, WIDE));
  const paddingY = fitPadding(y, height - borders, 1);
  const textWidth = insideWidth - 2 * paddingX;
  const textHeight = height - borders - 2 * paddingY;
  const shown = fitLines(lines.slice(0, textHeight), textWidth, overflow, ambiguousIsWide).slice(0, textHeight);
  const rowsBelow = height === Infinity ? paddingY : paddingY + textHeight - shown.length;

  const glyphs = glyphsOf(border, ambiguousIsWide);
  const side = hasBorder ? paint(glyphs.vertical) : "";
  const space = " ".repeat(paddingX);
  const rowOf = (text: string) => `${side}${space}${text}${space}${side}\n`;
  const blank = rowOf(" ".repeat(textWidth));
  const rows = shown.map((line) => rowOf(alignLine(line, textWidth, align)));
  const inside = blank.repeat(paddingY) + rows.join("") + blank.repeat(rowsBelow);
  if (!hasBorder) return inside.slice(0, -1);
  const top = topBorder(title, insideWidth, glyphs, paint, ambiguousIsWide);
  const bottom = paint(glyphs.bottom[0] + glyphs.horizontal.repeat(insideWidth) + glyphs.bottom[2]);
  return `${top}\n${inside}${bottom}`;
}
