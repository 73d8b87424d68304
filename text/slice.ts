// Cuts and pads a line by terminal cells, and keeps its styles and links.

import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkLimit,
  checkOptions,
  type Checks,
  checkString,
  reject,
} from "../internal/check.ts";
import { Pen } from "../ansi/pen.ts";
import { finderFor, findSequence, scanSequence, walk, withoutSequences } from "../ansi/scanner.ts";
import { stripAnsi } from "../ansi/sanitize.ts";
import { Clusters, visibleLength } from "./width.ts";

function withoutBrokenSequences(text: string): string {
  let kept = "";
  const keep = (part: string) => kept += part;
  walk(text, keep, keep);
  return kept;
}

/**
 * A text, split into its visible characters and its sequences. Callers decide where to cut by looking at
 * {@linkcode plain} alone, so styles can never change a break.
 */
export class StyledText {
  /** The text without its sequences. */
  readonly plain: string;
  #text: string;
  readonly #find: (text: string, from: number) => number;
  readonly #pen = new Pen();
  /** Where the next sequence starts, or -1. */
  #next: number;
  /** The length of the sequences before it, which is how far an index in the text is ahead of one in `plain`. */
  #skipped = 0;

  constructor(text: string) {
    this.#text = text;
    this.#find = finderFor(text);
    this.#next = this.#find(text, 0);
    this.plain = this.#next < 0 ? text : withoutSequences(text);
  }

  get mayHaveLink(): boolean {
    return this.#text.includes("]8;") || this.#text.includes("\x9d8;");
  }

  /** Moves past the sequences before `offset`, and returns those that are neither a style nor a link. */
  skipTo(offset: number): string {
    let others = "";
    while (this.#next >= 0 && this.#next - this.#skipped < offset) {
      const start = this.#next;
      const end = scanSequence(this.#text, start);
      if (end < 0) {
        // A broken sequence must not be cut out with the text around it.
        this.#text = this.#text.slice(0, start) + withoutBrokenSequences(this.#text.slice(start));
        this.#next = this.#find(this.#text, start);
        continue;
      }
      if (!this.#pen.apply(this.#text, start, end)) others += this.#text.slice(start, end);
      this.#skipped += end - start;
      this.#next = this.#find(this.#text, end);
    }
    return others;
  }

  /** A part of the text, with its styles opened and closed around it. Calls must go from left to right. */
  cut(from: number, to: number): string {
    if (from >= to) return "";
    this.skipTo(from);
    const opening = (from > 0 ? this.skipTo(from + 1) : "") + this.#pen.open();
    const start = from + this.#skipped;
    this.skipTo(to >= this.plain.length ? Infinity : to);
    return opening + this.#text.slice(start, to + this.#skipped) + this.#pen.close();
  }

  /** The whole text with `mark` in place of a part, in the style that the part begins in. It has to be the only cut. */
  replace(from: number, to: number, mark: string): string {
    if (mark === "") return this.cut(0, from) + this.cut(to, this.plain.length);
    this.skipTo(from + 1);
    const head = this.#text.slice(0, from + this.#skipped) + mark;
    const [opening, closing] = [this.#pen.open(), this.#pen.close()];
    const tail = this.cut(to, this.plain.length);
    const staysOpen = tail.startsWith(opening) && findSequence(mark, 0) < 0;
    return head + (staysOpen ? tail.slice(opening.length) : closing + tail);
  }
}

/** Where text sits in a space that is wider than it. */
export type Alignment = "left" | "right" | "center";

/** Options for {@linkcode truncate}. */
export interface TruncateOptions {
  /** Which part is cut away. The default is `"end"`. */
  position?: "start" | "middle" | "end";
  /** What stands in for it. The default is `"…"`. */
  ellipsis?: string;
  /** Count East Asian Ambiguous characters as two cells. The default ellipsis is one of them. */
  ambiguousIsWide?: boolean;
}

const WIDTH_CHECKS = { ambiguousIsWide: checkBoolean };
const TRUNCATE_CHECKS: Checks<TruncateOptions> = {
  position: (action, name, value) => checkChoice(action, name, value, ["start", "middle", "end"]),
  ellipsis: checkString,
  ambiguousIsWide: checkBoolean,
};

export function checkAlignment(action: string, name: string, value: unknown): void {
  checkChoice(action, name, value, ["left", "right", "center"]);
}

/**
 * The part of a line from cell `start` up to cell `end`, with the styles and link that it had in place. A wide
 * character that a bound cuts in two is left out. A negative bound counts from the end.
 *
 * ```ts
 * import { sliceAnsi } from "@konsoru/core";
 * sliceAnsi("\x1b[31mabcdef\x1b[39m", 2, 4); // "\x1b[31mcd\x1b[39m"
 * ```
 */
export function sliceAnsi(
  text: string,
  start: number,
  end: number = Infinity,
  options?: { ambiguousIsWide?: boolean },
): string {
  const styled = new StyledText(checkString("slice text", "text", text));
  if (!Number.isInteger(start) && start !== Infinity) rejectBound("start", start);
  if (!Number.isInteger(end) && end !== Infinity) rejectBound("end", end);
  if (options !== undefined) checkOptions("slice text", options, WIDTH_CHECKS);
  if (start < 0) start = Math.max(0, start + visibleLength(styled.plain, options));
  if (end < 0) end += visibleLength(styled.plain, options);
  if (start >= end) return "";

  const clusters = new Clusters(styled.plain, options?.ambiguousIsWide);
  let cell = 0;
  while (cell < start && clusters.next()) cell += clusters.width;
  const from = clusters.end;
  // A cluster with no width belongs to the cell after it, so that neighbouring slices never both hold it.
  while (clusters.next() && cell < end) {
    cell += clusters.width;
    if (cell > end) break;
  }
  return styled.cut(from, clusters.start);
}

function rejectBound(name: string, value: unknown): never {
  reject("slice text", name, "an integer", value, typeof value === "number" ? RangeError : TypeError);
}

/**
 * Shortens a line to at most `width` cells, with an ellipsis in the style of the text that it replaces.
 *
 * ```ts
 * import { truncate } from "@konsoru/core";
 * truncate("archive-2024.tar.gz", 12, { position: "middle" }); // "archiv…ar.gz"
 * ```
 */
export function truncate(text: string, width: number, options: TruncateOptions = {}): string {
  const action = "truncate text";
  checkLimit(action, "width", width, 0);
  checkOptions(action, options, TRUNCATE_CHECKS);
  const { position = "end", ellipsis = "…", ambiguousIsWide = false } = options;
  const widths = { ambiguousIsWide };
  const length = visibleLength(checkString(action, "text", text), widths);
  if (length <= width) return text;
  const mark = visibleLength(ellipsis, widths) > width ? sliceAnsi(ellipsis, 0, width, widths) : ellipsis;
  const room = mark === ellipsis ? width - visibleLength(mark, widths) : 0;
  const headRoom = position === "end" ? room : position === "middle" ? Math.ceil(room / 2) : 0;

  const styled = new StyledText(text);
  const clusters = new Clusters(styled.plain, ambiguousIsWide);
  let cell = 0;
  while (clusters.next() && cell < headRoom && cell + clusters.width <= headRoom) cell += clusters.width;
  const from = clusters.start;
  const tailStart = length - (room - cell);
  if (position === "end") clusters.end = styled.plain.length;
  for (cell += clusters.width; cell < tailStart && clusters.next();) cell += clusters.width;
  const joined = styled.replace(from, clusters.end, mark);
  // Characters that meet at the cut can merge into a wider cluster.
  return visibleLength(joined, widths) > width ? sliceAnsi(joined, 0, width, widths) : joined;
}

/**
 * Adds spaces until a line takes `width` cells. A wider line comes back as it is.
 *
 * ```ts
 * import { pad } from "@konsoru/core";
 * pad("日本", 6, "right"); // "  日本"
 * ```
 */
export function pad(
  text: string,
  width: number,
  align: Alignment = "left",
  options?: { ambiguousIsWide?: boolean },
): string {
  checkAlignment("pad text", "align", align);
  checkInteger("pad text", "width", width, 0);
  if (options !== undefined) checkOptions("pad text", options, WIDTH_CHECKS);
  const missing = width - visibleLength(checkString("pad text", "text", text), options);
  return missing > 0 ? padded(text, missing, align) : text;
}

/** The text with `missing` spaces around it. */
export function padded(text: string, missing: number, align: Alignment = "left"): string {
  const before = align === "left" ? 0 : align === "right" ? missing : missing >> 1;
  return " ".repeat(before) + text + " ".repeat(missing - before);
}

/** Drops the spaces at the end of a line, styled ones too. */
export function trimEnd(line: string): string {
  const plain = stripAnsi(line = line.trimEnd());
  return plain.endsWith(" ") ? sliceAnsi(line, 0, visibleLength(plain.trimEnd())) : line;
}
