// Chooses the bars that fit in the window.

import { sanitize } from "../../ansi/sanitize.ts";
import type { Space } from "../../terminal/region/live_area.ts";
import type { Frame } from "../../terminal/region/region.ts";
import { sliceAnsi } from "../../text/slice.ts";
import { byRank, isWithin, linesOfSections, type Row, type RowInput, type RowList } from "./rows.ts";

/** The labels of the rows over `row`, up to one that `previous` is under too. */
function headingsOf({ parent }: Row, previous: Row | undefined): string[] {
  if (!parent || isWithin(previous, parent)) return [];
  const { indent, snapshot: { label } } = parent.input(false);
  const own = label && !parent.model.options.hidden ? [`${" ".repeat(indent)}${sanitize(label)}:`] : [];
  return [...headingsOf(parent, previous), ...own];
}

/** `final` are the rows to be left for good, after `previous`. `staying` are the others in the window. */
export function withHeadings(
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

/** Inline bars take no row of their own, so this bounds how many are looked at. */
const MOST_IN_A_ROW = 16;

function heightOf({ input }: RowInput): number {
  return (input.inline ? 0 : 1) + input.above.length + input.below.length;
}

/** The first live bars that fit, leaving a row for the summary if there are more. */
function chooseLive(list: RowList, rows: number, draw: (row: Row) => RowInput): RowInput[] {
  const chosen: RowInput[] = [];
  let height = 0;
  for (const row of list.live()) {
    chosen.push(draw(row));
    height += heightOf(chosen.at(-1)!);
    if (height <= rows && chosen.length <= rows * MOST_IN_A_ROW) continue;
    const { input } = chosen[0]!;
    // One bar with too many extra rows loses those, and not its own.
    if (chosen.length === 1 && rows > 0 && input.above.length + input.below.length > 0) {
      const spare = rows - (list.summary(1) && rows > 1 ? 2 : 1);
      const above = input.above.slice(0, spare);
      return [{ row, input: { ...input, above, below: input.below.slice(0, spare - above.length) } }];
    }
    do height -= heightOf(chosen.pop()!); while (chosen.length > 0 && height >= rows);
    break;
  }
  return chosen;
}

/** The next frame. It takes the bars that it leaves for good out of the list. */
export function composeFrame(
  list: RowList,
  { columns, rows, holdsBack, isAppended }: Space,
  isExiting: boolean,
): Frame {
  const read = (row: Row) => ({ row, input: row.input(isExiting) });
  const live = chooseLive(list, rows, read);
  const summary = list.summary(live.length);
  const ended = list.ended.rows.map(read);
  const leaving = list.leaving.map(read);

  const height = (inputs: RowInput[]) => inputs.reduce((sum, each) => sum + heightOf(each), 0);
  const lastIsInline = [...live, ...ended].some(({ input }) => input.inline) ? 1 : 0;
  let excess = height(live) + height(ended) + lastIsInline - rows;
  let scrolled = 0;
  const hasOverflowed = () => scrolled > 0 || list.lastWritten !== undefined;
  let final: RowInput[], finalLines: string[], lines: string[];
  // A message that is wrapped makes its row taller than was known before the layout.
  do {
    while (scrolled < ended.length && (summary || isAppended || excess > 0)) excess -= heightOf(ended[scrolled++]!);
    const staying = [...ended.slice(scrolled), ...live].sort((a, b) => byRank(a.row, b.row));
    final = [...leaving, ...ended.slice(0, scrolled)];
    if (hasOverflowed()) final = withHeadings(final, list.lastWritten, staying);
    [finalLines = [], lines = []] = linesOfSections([final, staying], columns, summary ? rows - 1 : rows);
    excess = Math.min(1, lines.length - rows);
  } while (excess > 0 && scrolled < ended.length);

  if (summary) lines = [...lines.slice(0, Math.max(0, rows - 1)), sliceAnsi(summary, 0, columns).trimEnd()];
  if (holdsBack && !summary && scrolled === 0 && finalLines.length + lines.length <= rows) {
    return { final: [], live: [...finalLines, ...lines] };
  }
  const lastScrolled = list.ended.take((_, index) => index < scrolled).at(-1);
  if (lastScrolled && !list.isBeforeScrolled(lastScrolled)) list.lastScrolled = { rank: lastScrolled.rank };
  list.leaving.splice(0, leaving.length);
  if (hasOverflowed()) list.lastWritten = final.at(-1)?.row ?? list.lastWritten;
  if (list.groups.size === 0) list.lastWritten = undefined;
  for (const { row } of final) row.release();
  return { final: finalLines, live: lines.slice(0, rows) };
}
