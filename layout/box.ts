// Puts text in a box.

import { checkBoolean, checkInteger, checkOptions, type Checks, checkString } from "../internal/check.ts";
import { sanitize } from "../ansi/sanitize.ts";
import type { Styler } from "../style/styler.ts";
import { type Alignment, checkAlignment } from "../text/slice.ts";
import {
  borderStyler,
  checkBorder,
  checkBorderStyle,
  type FrameOptions,
  type Glyphs,
  glyphsOf,
  ruleOf,
} from "./border.ts";
import {
  alignLine,
  checkOverflow,
  checkSize,
  EMPTY_LINE,
  fitLines,
  leastWidthOf,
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

const CHECKS: Checks<BoxOptions> = {
  title: checkString,
  width: checkSize,
  height: checkSize,
  padding: (action, name, value) =>
    typeof value === "object"
      ? checkOptions(action, value, { x: checkSpace, y: checkSpace }, name)
      : checkSpace(action, name, value),
  align: checkAlignment,
  border: checkBorder,
  borderStyle: checkBorderStyle,
  overflow: checkOverflow,
  ambiguousIsWide: checkBoolean,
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
  if (shown.width === 0) return paint(ruleOf(horizontal, top, [inside]));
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
  checkOptions(ACTION, options, CHECKS);
  const { padding = {}, align = "left", border = "rounded", overflow = "wrap", ambiguousIsWide = false } = options;
  const { x = 1, y = 0 } = typeof padding === "number" ? { x: padding, y: padding } : padding;
  const paint = borderStyler(ACTION, options.borderStyle);
  const width = toCells(options.width);
  const height = toCells(options.height) ?? Infinity;
  const title = toLine(sanitize(options.title ?? ""), ambiguousIsWide);
  const lines = readLines(content, ambiguousIsWide);

  const hasBorder = border !== "none" && (width ?? Infinity) >= 2 && height >= 2;
  const hasTitleLine = border === "none" && title.width > 0 && height > 0;
  const titleWidth = hasBorder && title.width > 0
    ? title.width + TITLE_MARGINS
    : hasTitleLine
    ? title.width + 2 * x
    : 0;
  const borders = hasBorder ? 2 : 0;
  const insideWidth = width === undefined ? Math.max(widthOf(lines) + 2 * x, titleWidth) : width - borders;
  const insideHeight = height - borders - (hasTitleLine ? 1 : 0);

  const isTight = width !== undefined && insideWidth - 2 * x < 2;
  const paddingX = isTight ? fitPadding(x, insideWidth, leastWidthOf(lines, ambiguousIsWide)) : x;
  const paddingY = fitPadding(y, insideHeight, 1);
  const textWidth = insideWidth - 2 * paddingX;
  const textHeight = insideHeight - 2 * paddingY;
  const shown = fitLines(lines.slice(0, textHeight), textWidth, overflow, ambiguousIsWide).slice(0, textHeight);

  const glyphs = glyphsOf(border, ambiguousIsWide);
  const side = hasBorder ? paint(glyphs.vertical) : "";
  const left = side + " ".repeat(paddingX);
  const right = " ".repeat(paddingX) + side;
  const rowOf = (line: Line) => left + alignLine(line, textWidth, align) + right;

  const rows: string[] = [];
  if (hasBorder) rows.push(topBorder(title, insideWidth, glyphs, paint, ambiguousIsWide));
  if (hasTitleLine) rows.push(rowOf(truncateLine(title, textWidth, ambiguousIsWide)));
  const count = height === Infinity ? shown.length + 2 * paddingY : insideHeight;
  for (let row = 0; row < count; row++) rows.push(rowOf(shown[row - paddingY] ?? EMPTY_LINE));
  if (hasBorder) rows.push(paint(ruleOf(glyphs.horizontal, glyphs.bottom, [insideWidth])));
  return rows.join("\n");
}
