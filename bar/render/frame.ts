// Chooses the bars that fit in the window.

import { sanitize } from "../../ansi/sanitize.ts";
import { REOPEN_TIME, type Space } from "../../terminal/region/live_area.ts";
import type { Frame } from "../../terminal/region/region.ts";
import { sliceAnsi } from "../../text/slice.ts";
import type { LineInput } from "../format/layout.ts";
import { heightOf } from "../format/row_layout.ts";
import { byRank, isWithin, linesOfSections, type Row, type RowInput, type RowList } from "./rows.ts";

/** Inline bars take no row of their own, so this bounds how many are looked at. */
const MOST_IN_A_ROW = 16;
const MOST_HEADINGS = 8;

/**
 * The labels of the rows over `row`, up to one that `previous` is under too. In a tree that is taller than the window,
 * ended children go into scrollback while their parent still runs, and would seem to belong to the row before them.
 */
function headingsOf(row: Row, previous: Row | undefined): string[] {
  const headings: string[] = [];
  for (let above = row.parent; above && !isWithin(previous, above); above = above.parent) {
    if (row.rank.depth - above.rank.depth > MOST_HEADINGS) break;
    const { indent, snapshot: { label } } = above.input(false);
    if (label && !above.model.options.hidden) headings.unshift(`${" ".repeat(indent)}${sanitize(label)}:`);
  }
  return headings;
}

/** `final` are the rows to be left for good, after `previous`. `staying` are the others in the window. */
function withHeadings(
  final: readonly RowInput[],
  previous: Row | undefined,
  staying: readonly RowInput[],
): RowInput[] {
  const neighbours = [...previous ? [previous] : [], ...[...final, ...staying].map(({ row }) => row)];
  return final.map(({ row, input }, index) => {
    const headings = headingsOf(row, final[index - 1]?.row ?? previous);
    const isClear = headings.length === 0 ||
      neighbours.every((each) => each.parent === row.parent || isWithin(row, each));
    return { row, input: isClear ? input : { ...input, above: [...headings, ...input.above] } };
  });
}

/** Keeps the first `most` of a bar's extra rows, but of its tail the newest. */
function withExtraRows(input: LineInput, most: number): LineInput {
  const above = input.above.slice(0, most);
  const room = most - above.length;
  const start = Math.max(0, input.tailRows - room);
  return { ...input, above, below: input.below.slice(start, start + room), tailRows: input.tailRows - start };
}

/** The first live rows that fit, leaving a row for the summary if there are more. */
export function chooseLive(list: RowList, rows: number, read: (row: Row) => RowInput): RowInput[] {
  const chosen: RowInput[] = [];
  const leastHeightOf = (each: RowInput) => each.row.isText ? 1 : heightOf(each.input);
  let height = 0;
  for (const row of list.live()) {
    chosen.push(read(row));
    height += leastHeightOf(chosen.at(-1)!);
    if (height <= rows && chosen.length <= rows * MOST_IN_A_ROW) continue;
    const { input } = chosen[0]!;
    // One bar with too many extra rows loses those, and not its own.
    if (chosen.length === 1 && rows > 0 && input.above.length + input.below.length > 0) {
      return [{ row, input: withExtraRows(input, rows - (list.summary(1) && rows > 1 ? 2 : 1)) }];
    }
    do height -= leastHeightOf(chosen.pop()!); while (chosen.length > 0 && height >= rows);
    height++;
    break;
  }
  // Free text shows as many of its last lines as there is room for.
  return chosen.map((each) => {
    if (!each.row.isText) return each;
    const above = height < rows ? each.input.above.slice(height - rows) : [];
    height += above.length;
    return { row: each.row, input: { ...each.input, above } };
  });
}

/** Whether an ended row, and any ended row over it, is unlikely to change any more. */
function isSettled(row: Row): boolean {
  for (let model: Row["model"] | undefined = row.model; model; model = model.parent) {
    if (model.mayGetMoreWork && model.timeOfDay() - model.endedAt! < REOPEN_TIME) return false;
  }
  return true;
}

/** No frame follows an exit, so free text that has no room in the window is left for good, all of it. */
function makeCutTextFinal(list: RowList, rows: number, read: (row: Row) => RowInput): void {
  const shown = new Map(chooseLive(list, rows, read).map(({ row, input }) => [row, heightOf(input)]));
  for (const row of [...list.live()]) {
    if (row.isText && shown.get(row) !== heightOf(read(row).input)) list.makeFinal(row);
  }
}

export function withSummary(lines: string[], summary: string, columns: number, rows: number): string[] {
  return summary ? [...lines.slice(0, Math.max(0, rows - 1)), sliceAnsi(summary, 0, columns).trimEnd()] : lines;
}

/** The next frame. It takes the bars that it leaves for good out of the list. */
export function composeFrame(
  list: RowList,
  { columns, rows, defersFinalLines, keepsEndedRows }: Space,
  isExiting: boolean,
): Frame {
  const read = (row: Row) => ({ row, input: row.input(isExiting, columns, rows) });
  if (isExiting) makeCutTextFinal(list, rows, read);
  const live = chooseLive(list, rows, read);
  const summary = list.summary(live.length);
  const ended = list.ended.rows.map(read);
  const leaving = list.leaving.map(read);

  const height = (inputs: RowInput[]) => inputs.reduce((sum, each) => sum + heightOf(each.input), 0);
  const lastIsInline = [...live, ...ended].some(({ input }) => input.inline) ? 1 : 0;
  let excess = height(live) + height(ended) + lastIsInline - rows;
  const mustGo = ({ row }: RowInput) => keepsEndedRows === "never" || (keepsEndedRows === "briefly" && isSettled(row));
  const settled = ended.findLastIndex(mustGo) + 1;
  let scrolled = 0;
  const hasOverflowed = () => scrolled > 0 || list.lastWritten !== undefined;
  let final: RowInput[], finalLines: string[], lines: string[];
  // A message that is wrapped makes its row taller than was known before the layout.
  do {
    while (scrolled < ended.length && (summary || scrolled < settled || excess > 0)) {
      excess -= heightOf(ended[scrolled++]!.input);
    }
    const staying = [...ended.slice(scrolled), ...live].sort((a, b) => byRank(a.row, b.row));
    final = [...leaving, ...ended.slice(0, scrolled)];
    if (hasOverflowed()) final = withHeadings(final, list.lastWritten, staying);
    [finalLines = [], lines = []] = linesOfSections([final, staying], columns, summary ? rows - 1 : rows);
    excess = Math.min(1, lines.length - rows);
  } while (excess > 0 && scrolled < ended.length);

  lines = withSummary(lines, summary, columns, rows);
  if (defersFinalLines && !summary && scrolled === 0 && finalLines.length + lines.length <= rows) {
    return { final: [], live: [...finalLines, ...lines] };
  }
  const lastScrolled = list.ended.take((_, index) => index < scrolled).at(-1);
  if (lastScrolled && !list.isBeforeScrolled(lastScrolled)) {
    list.lastScrolled = { rank: lastScrolled.rank, group: lastScrolled.group };
  }
  list.leaving.splice(0, leaving.length);
  if (hasOverflowed()) list.lastWritten = final.at(-1)?.row ?? list.lastWritten;
  if (list.groups.size === 0) list.lastWritten = list.lastScrolled = undefined;
  for (const { row } of final) row.release();
  return { final: finalLines, live: lines.slice(0, rows) };
}
