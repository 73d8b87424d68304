import { checkBoolean, checkLimit, checkOptions, type Checks, checkString } from "../internal/check.ts";
import { walk } from "../ansi/scanner.ts";
import { stripAnsi } from "../ansi/strip.ts";
import { lineBounds } from "./line_breaker.ts";
import { withLinkIds } from "./link_ids.ts";
import { StyledText } from "./styled_text.ts";
import { visibleLength } from "./width.ts";

/** Options for {@linkcode wrapAnsi}. */
export interface WrapOptions {
  /** Break a word that is wider than a line. True by default. */
  hard?: boolean;
  /** Drop the spaces at both ends of each line. True by default. */
  trim?: boolean;
  /** Also break after a hyphen or a dash inside a word. */
  breakAtHyphens?: boolean;
  /** Treat the other spaces of Unicode as spaces, but for those that forbid a break. */
  breakAtUnicodeSpaces?: boolean;
  /** Count East Asian Ambiguous characters as two cells. */
  ambiguousIsWide?: boolean;
}

const CHECKS: Checks<WrapOptions> = {
  hard: checkBoolean,
  trim: checkBoolean,
  breakAtHyphens: checkBoolean,
  breakAtUnicodeSpaces: checkBoolean,
  ambiguousIsWide: checkBoolean,
};
const TAB_STOP = 8;

/** The cells from a column, counted from 0, to the next tab stop. */
export function cellsToTabStop(column: number): number {
  return TAB_STOP - column % TAB_STOP;
}

/** A tab's width depends on where it stands, which wrapping changes. */
function expandTabs(text: string, options: WrapOptions): string {
  // Measured without the sequences, since a cluster goes on across one.
  const spaces = stripAnsi(text).split("\t").map((before) =>
    " ".repeat(cellsToTabStop(visibleLength(before.slice(before.lastIndexOf("\n") + 1), options)))
  );
  let expanded = "";
  let tabs = 0;
  walk(text, (run) => expanded += run.replaceAll("\t", () => spaces[tabs++]!), (sequence) => expanded += sequence);
  return expanded;
}

/**
 * Breaks text into lines of at most `width` cells, at spaces and between Chinese or Japanese characters. Styles and
 * links close at the end of each line and reopen on the next. Tabs become spaces, and CRLF becomes LF. A character that
 * is wider than `width` gets a line to itself.
 *
 * ```ts
 * import { wrapAnsi } from "@konsoru/core";
 * wrapAnsi("\x1b[31mone two\x1b[39m", 5); // "\x1b[31mone\x1b[39m\n\x1b[31mtwo\x1b[39m"
 * ```
 */
export function wrapAnsi(text: string, width: number, options: WrapOptions = {}): string {
  checkString("wrap text", "text", text);
  checkLimit("wrap text", "width", width, 1);
  checkOptions("wrap text", options, CHECKS);
  if (text.includes("\t")) text = expandTabs(text, options);
  let styled = new StyledText(text);
  const bounds = lineBounds(styled.plain, width, options);
  if (bounds.length > 2 && styled.mayHaveLink) styled = new StyledText(withLinkIds(text, bounds));
  let wrapped = "";
  for (let index = 0; index < bounds.length; index += 2) {
    const from = bounds[index]!;
    wrapped += styled.skipTo(from) + (index > 0 ? "\n" : "") + styled.cut(from, bounds[index + 1]!);
  }
  return wrapped + styled.skipTo(Infinity);
}
