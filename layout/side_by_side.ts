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
import { withoutSequences } from "../ansi/scanner.ts";
import { Clusters } from "../text/width.ts";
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

/** Whether the characters that meet would become one, as the two halves of a flag do. */
function wouldMerge(left: string, right: string): boolean {
  const plain = withoutSequences(left);
  const clusters = new Clusters(plain + withoutSequences(right));
  while (clusters.end < plain.length) clusters.next();
  return clusters.end > plain.length;
}

function joinWithoutGap(parts: readonly string[]): string {
  return parts.filter((part) => part !== "")
    .map((part, at, all) => at > 0 && wouldMerge(all[at - 1]!, part) ? ZERO_WIDTH_SPACE + part : part)
    .join("");
}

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

  return Array.from({ length: height }, (_, row) => {
    const parts = panes.map(({ lines, width }) => {
      const rowsAbove = Math.floor((height - lines.length) * shareAbove);
      return alignLine(lines[row - rowsAbove] ?? EMPTY_LINE, width, "left");
    });
    return gap > 0 ? parts.join(spaces) : joinWithoutGap(parts);
  }).join("\n");
}
