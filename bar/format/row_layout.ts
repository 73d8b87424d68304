// Turns the lines of many bars into rows, with inline bars side by side, and extra rows around them.

import { END_OF_LINK, linkTo } from "../../ansi/pen.ts";
import { sanitize, stripAnsi } from "../../ansi/sanitize.ts";
import { sliceAnsi } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { wrapLines } from "../../text/wrap.ts";
import { hasEnded } from "../model/types.ts";
import {
  layOut,
  layOutOne,
  type LineCache,
  type LineInput,
  measure,
  rememberWidths,
  shorten,
  showsMessage,
  withoutEndSpaces,
} from "./layout.ts";

type Sections = readonly (readonly LineInput[])[];

/** Wraps one safe line. Its rows keep its indent, which gives way if it would leave them less than half of the width. */
export function wrapRow(line: string, width: number): string[] {
  width = Math.max(1, width);
  const excess = stripAnsi(line).search(/[^ ]|$/) - Math.floor(width / 2);
  if (excess > 0 && visibleLength(line) > width) line = sliceAnsi(line, excess);
  return wrapLines(line, width, { indent: "keep" }).split("\n");
}

/** A message wrapped under the label, in at most `most` rows. */
function messageRows(input: LineInput, width: number, most: number): string[] {
  width = Math.min(width, input.width ?? Infinity);
  const rows = input.snapshot.message.trim().split(/\r?\n/).flatMap((unsafe) => {
    let margin = input.indent + 2 < width / 2 ? input.indent + 2 : 0;
    const line = sanitize(unsafe);
    // An address is there to be copied or clicked. It may take the whole width, and becomes a link if it needs more.
    const linked = line.includes("\x1b]") ? line : line.replace(/https?:\/\/\S+/g, (word) => {
      if (visibleLength(word) > width - margin) margin = 0;
      const address = stripAnsi(word).replace(/[.,;:)>"']{1,3}$/, "");
      return visibleLength(word) > width ? linkTo(address) + word + END_OF_LINK : word;
    });
    const painted = input.hasReason ? input.theme.paint("aborted", linked) : linked;
    return wrapRow(painted, width - margin).map((row) => " ".repeat(margin) + row);
  });
  // The spaces make the last row too long, so that it is cut and gets an ellipsis.
  if (rows.length > most) rows[most - 1] += " ".repeat(width + 1);
  return rows.slice(0, most).map((row) => withoutEndSpaces(shorten(row, width, input)));
}

/** The rows that a bar takes, but for those of a wrapped message. An inline bar's row counts for the bar after it. */
export function heightOf({ inline, above, below }: LineInput): number {
  return (inline ? 0 : 1) + above.length + below.length;
}

/** The bars that have a row to themselves, in groups whose columns are to line up. */
function alignedGroups(sections: Sections): Iterable<LineInput[]> {
  const groups = new Map<unknown, LineInput[]>();
  for (const inputs of sections) {
    for (let at = 0; at < inputs.length; at++) {
      const input = inputs[at]!;
      if ((input.inline && at + 1 < inputs.length) || (at > 0 && inputs[at - 1]!.inline)) continue;
      const { template: { standsAlone, key: own }, trim } = input;
      const key = standsAlone ? input : trim && !input.width ? own : `${trim}\n${input.width}\n${own}`;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(input);
    }
  }
  return groups.values();
}

/** The rows for a message that its line cuts, or none if it has to stay cut. A running bar may have `most`. */
function rowsBelow({ input, width }: LineCache, most: number): string[] | undefined {
  const isEnded = hasEnded(input.snapshot.state);
  const mayWrap = input.hasReason || (input.trim && (isEnded || (input.wrapsMessage && most > 0)));
  return mayWrap && width < Infinity ? messageRows(input, width, isEnded ? Infinity : most) : undefined;
}

/** Gives each bar that has a row to itself its `row` and its `messageRows`. */
function layOutAligned(sections: Sections, width: number, height: number): void {
  let spareRows: number | undefined;
  for (const inputs of alignedGroups(sections)) {
    const group = inputs.map((input) => measure(input, width));
    layOut(group);
    for (const bar of group) {
      bar.messageRows = undefined;
      if (!bar.cutsMessage) continue;
      spareRows ??= sections.flat().reduce((rows, each) => rows - (each.snapshot.outcome ? 0 : heightOf(each)), height);
      bar.messageRows = rowsBelow(bar, Math.min(spareRows, Math.ceil(height / 2) - 1));
      if (!bar.messageRows) continue;
      if (!bar.input.snapshot.outcome) spareRows -= bar.messageRows.length;
      measure(bar.input, bar.width, true);
    }
    if (group.some((bar) => bar.messageRows)) layOut(group);
    for (const bar of group) {
      if (bar.row === undefined) rememberWidths(bar);
      bar.row ??= withoutEndSpaces(bar.line!);
    }
  }
}

/** The row of inline bars. Each gets an equal share, and what the short ones leave goes to the others. */
function sharedRows(bars: readonly LineInput[], width: number): string[] {
  let left = Math.max(0, width - (bars.length - 1));
  const share = Math.floor(left / bars.length);
  const lines = bars.map((input) => layOutOne(input, width)).map((line) => visibleLength(line) <= share ? line : null);
  let wide = lines.filter((line) => line === null).length;
  for (const line of lines) left -= visibleLength(line ?? "");
  const fitted = lines.map((line, index) => {
    if (line !== null) return line;
    const cells = Math.floor(left / wide--);
    left -= cells;
    return layOutOne(bars[index]!, cells);
  });
  const row = withoutEndSpaces(shorten(fitted.join(" "), width, bars[0]!));
  const failed = bars.filter((bar) => bar.hasReason && !showsMessage(bar, [row]));
  return [row, ...failed.flatMap((bar) => messageRows(bar, width, Infinity))];
}

/** The log of an ended bar may be the only copy of its cause, so it is wrapped. Any other extra row is cut. */
function extraRows(bars: readonly LineInput[], side: "above" | "below", width: number): string[] {
  return bars.flatMap((bar) => {
    const wrapped = side === "below" && bar.snapshot.outcome && bar.snapshot.outcome !== "stopped" ? bar.tailRows : 0;
    return bar[side].flatMap((text, at) => at < wrapped && visibleLength(text) > width ? wrapRow(text, width) : text)
      .map((text) => withoutEndSpaces(shorten(text, width, bar)));
  });
}

/**
 * The rows of each section. Columns line up across sections, but no row is shared between two. Of the `height` rows, a
 * running spinner and its message take at most half, and none that another running bar needs.
 */
export function linesOf(sections: Sections, width: number, height = Infinity): string[][] {
  layOutAligned(sections, width, height);
  return sections.map((inputs) => {
    const rows: string[] = [];
    for (let start = 0, end = 1; start < inputs.length; start = end++) {
      while (end < inputs.length && inputs[end - 1]!.inline) end++;
      const { above, below, cache: { row, messageRows } } = inputs[start]!;
      const isAlone = end - start === 1;
      if (isAlone && !messageRows && above.length + below.length === 0) {
        rows.push(row!);
        continue;
      }
      const bars = inputs.slice(start, end);
      const own = isAlone ? [row!, ...messageRows ?? []] : sharedRows(bars, width);
      const all = [extraRows(bars, "above", width), own, extraRows(bars, "below", width)];
      for (const row of all.flat()) rows.push(row);
    }
    return rows;
  });
}
