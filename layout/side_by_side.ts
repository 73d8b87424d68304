// Puts blocks of text next to each other.

import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkOptions,
  type Checks,
  checkString,
  reject,
} from "../internal/check.ts";
import { visibleLength } from "../text/width.ts";
import { alignLine, EMPTY_LINE, readLines, widthOf } from "./lines.ts";

/** Options for {@linkcode sideBySide}. */
export interface SideBySideOptions {
  /** The spaces between two blocks. The default is 1. */
  gap?: number | undefined;
  /** Where a block sits beside a taller one. The default is `"top"`. */
  align?: "top" | "center" | "bottom" | undefined;
  /** Count East Asian Ambiguous characters as two cells. */
  ambiguousIsWide?: boolean | undefined;
}

const ACTION = "place blocks side by side";
const CHECKS: Checks<SideBySideOptions> = {
  gap: (action, name, value) => checkInteger(action, name, value, 0),
  align: (action, name, value) => checkChoice(action, name, value, ["top", "center", "bottom"]),
  ambiguousIsWide: checkBoolean,
};

const ZERO_WIDTH_SPACE = "\u200b";

/**
 * Puts blocks of text next to each other, from left to right. Each is as wide as its widest line.
 *
 * ```ts
 * import { sideBySide } from "@konsoru/core/layout";
 * sideBySide(["one\ntwo", "1"], { gap: 2 }); // "one  1\ntwo   "
 * ```
 */
export function sideBySide(blocks: readonly string[], options: SideBySideOptions = {}): string {
  if (!Array.isArray(blocks)) reject(ACTION, "blocks", "an array", blocks);
  checkOptions(ACTION, options, CHECKS);
  const { gap = 1, align = "top", ambiguousIsWide = false } = options;
  const panes = Array.from(blocks, (block, at) => {
    const lines = readLines(checkString(ACTION, `blocks[${at}]`, block), ambiguousIsWide);
    return { lines, width: widthOf(lines) };
  });
  const height = panes.reduce((tallest, { lines }) => Math.max(tallest, lines.length), 0);
  const shareAbove = { top: 0, center: 0.5, bottom: 1 }[align];
  const spaces = " ".repeat(gap);
  const cells = panes.reduce((total, { width }) => total + width, 0);

  return Array.from({ length: height }, (_, row) => {
    const parts = panes.map(({ lines, width }) => {
      const rowsAbove = Math.floor((height - lines.length) * shareAbove);
      return alignLine(lines[row - rowsAbove] ?? EMPTY_LINE, width, "left");
    });
    const line = parts.join(spaces);
    // With no gap, two characters that meet can become one, as an emoji and a skin tone do.
    return gap === 0 && visibleLength(line, { ambiguousIsWide }) !== cells ? parts.join(ZERO_WIDTH_SPACE) : line;
  }).join("\n");
}
