// Turns any text into lines that can stand beside a border or another cell, and fits them to a width.

import { checkChoice, reject } from "../internal/check.ts";
import { Pen } from "../ansi/pen.ts";
import { keepStyles } from "../ansi/sanitize.ts";
import { withoutSequences } from "../ansi/scanner.ts";
import { type Alignment, padded, StyledText, truncate } from "../text/slice.ts";
import { Clusters, isAsciiText, visibleLength, WIDE } from "../text/width.ts";
import { expandTabs, rowBounds, withLinkIds } from "../text/wrap.ts";

/** What happens to a line that is too wide: it goes on in the next row, or it ends in an ellipsis. */
export type Overflow = "wrap" | "truncate";

/** A line that has no control character, and that closes its styles and its link. */
export interface Line {
  readonly text: string;
  readonly width: number;
}

export const EMPTY_LINE: Line = { text: "", width: 0 };

export function checkOverflow(action: string, name: string, value: unknown): void {
  checkChoice(action, name, value, ["wrap", "truncate"]);
}

export function checkSize(action: string, name: string, value: unknown): void {
  if (typeof value !== "number") reject(action, name, "a number", value);
  if (Number.isNaN(value)) reject(action, name, "a number", value, RangeError);
}

/** A size in whole cells, or `undefined` where the content decides. */
export function toCells(size: number | undefined): number | undefined {
  return size === undefined || size === Infinity ? undefined : Math.max(0, Math.floor(size));
}

const JOINER = "\u200d";
/** Any character that may have no width. It leaves out ASCII, box drawing, and most of Chinese, Japanese and Korean. */
const MAYBE_MARK = /[^\x1b -~\u2500-\u259f\u3000-\u3029\u3041-\u3096\u30a0-\u30ff\u4e00-\u9fff\uac00-\ud7a3]/;

/**
 * Measures a line that is already safe. It drops the marks at its start and the joiners at its end, which have nothing
 * of their own to join, and would join the border.
 */
export function toLine(text: string, ambiguousIsWide: boolean): Line {
  if (!MAYBE_MARK.test(text)) return { text, width: visibleLength(text, { ambiguousIsWide }) };
  const plain = withoutSequences(text);
  const clusters = new Clusters(plain);
  while (clusters.next() && clusters.width === 0);
  let end = plain.length;
  while (plain[end - 1] === JOINER) end--;
  if (clusters.start > 0 || end < plain.length) {
    return toLine(new StyledText(text).cut(clusters.start, end), ambiguousIsWide);
  }
  return { text, width: visibleLength(plain, { ambiguousIsWide }) };
}

const LINE_BREAK = /\r+\n?|\n/;

/** One line of untrusted text. `pen` holds the styles that earlier lines left open. */
function readLine(text: string, pen: Pen, ambiguousIsWide: boolean): Line {
  if (text.includes("\t")) text = expandTabs(text, { ambiguousIsWide });
  return toLine(pen.open() + keepStyles(text, pen) + pen.close(), ambiguousIsWide);
}

/** The lines of untrusted text. There is at least one, and a line break at the very end starts no other. */
export function readLines(text: string, ambiguousIsWide: boolean): Line[] {
  if (isAsciiText(text)) return [{ text, width: text.length }];
  const pen = new Pen();
  if (!text.includes("\n") && !text.includes("\r")) return [readLine(text, pen, ambiguousIsWide)];
  // The text is split first, so that a sequence that never ends takes only the rest of its own line.
  const lines = text.split(LINE_BREAK).map((line) => readLine(line, pen, ambiguousIsWide));
  if (lines.at(-1)!.width === 0) lines.pop();
  return lines;
}

export function widthOf(lines: readonly Line[]): number {
  return lines.reduce((widest, line) => Math.max(widest, line.width), 0);
}

export function truncateLine(line: Line, width: number, ambiguousIsWide: boolean): Line {
  if (line.width <= width) return line;
  const losesOnlySpaces = visibleLength(withoutSequences(line.text).trimEnd(), { ambiguousIsWide }) <= width;
  // The usual ellipsis is an ambiguous character, and may be too wide itself.
  const mark = ambiguousIsWide && width === 1 ? "~" : "…";
  const ellipsis = losesOnlySpaces ? "" : mark;
  return toLine(truncate(line.text, width, { ellipsis, ambiguousIsWide }), ambiguousIsWide);
}

/** The rows of a line, each under the line's indentation. */
function wrapLine({ text }: Line, width: number, ambiguousIsWide: boolean): Line[] {
  let styled = new StyledText(text);
  const { plain } = styled;
  const spaces = plain[0] === " " ? plain.search(/[^ ]/) : 0;
  // A deeper indentation would leave a few letters on each row.
  const indent = spaces > 0 && spaces <= Math.min(width / 2, width - WIDE) ? spaces : 0;
  const bounds = rowBounds(plain, width - indent, { ambiguousIsWide });
  if (bounds.length > 2 && styled.mayHaveLink) styled = new StyledText(withLinkIds(text, bounds));
  const isAscii = isAsciiText(plain);
  const rows: Line[] = [];
  for (let at = 0; at < bounds.length; at += 2) {
    const cut = styled.cut(bounds[at]!, bounds[at + 1]!);
    const row = isAscii ? { text: cut, width: bounds[at + 1]! - bounds[at]! } : toLine(cut, ambiguousIsWide);
    rows.push(indent > 0 ? { text: " ".repeat(indent) + row.text, width: indent + row.width } : row);
  }
  return rows;
}

/** Lines of at most `width` cells. A line that fits stays as it is, so that a block inside another keeps its shape. */
export function fitLines(lines: readonly Line[], width: number, overflow: Overflow, ambiguousIsWide: boolean): Line[] {
  const fitted: Line[] = [];
  for (const line of lines) {
    const wraps = overflow === "wrap" && line.width > width && width > 0;
    const rows = wraps ? wrapLine(line, width, ambiguousIsWide) : [line];
    // A wrapped row is still too wide if one character is.
    for (const row of rows) fitted.push(truncateLine(row, width, ambiguousIsWide));
  }
  return fitted;
}

/** A line that fits, with spaces up to `width`. */
export function alignLine(line: Line, width: number, align: Alignment): string {
  return padded(line.text, width - line.width, align);
}
