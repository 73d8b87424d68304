// Chooses the bars that fit in the window.

import type { Space } from "../../terminal/region/live_area.ts";
import type { Frame } from "../../terminal/region/region.ts";
import { sliceAnsi } from "../../text/slice.ts";
import { byRank, linesOfSections, type Row, type RowInput, type RowList } from "./rows.ts";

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
    height += heightOf(chosen[chosen.length - 1]);
    if (height <= rows && chosen.length <= rows * MOST_IN_A_ROW) continue;
    const [{ input }] = chosen;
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
  const draw = (row: Row) => ({ row, input: row.input(isExiting) });
  const live = chooseLive(list, rows, draw);
  const summary = list.summary(live.length);
  const height = (inputs: RowInput[]) => inputs.reduce((sum, each) => sum + heightOf(each), 0);
  const ended = list.ended.rows.map(draw);
  const leaving = list.leaving.map(draw);

  const lastIsInline = [...live, ...ended].some(({ input }) => input.inline) ? 1 : 0;
  let excess = height(live) + height(ended) + lastIsInline - rows;
  let evicted = 0;
  while (evicted < ended.length && (summary || isAppended || excess > 0)) excess -= heightOf(ended[evicted++]);
  const isHeld = holdsBack && !summary && evicted === 0 && excess + height(leaving) <= 0;
  const final = [...leaving, ...ended.splice(0, evicted)];
  if (!isHeld) {
    list.leaving.splice(0, leaving.length);
    list.ended.take((_, index) => index < evicted);
    for (const { row } of final) row.release();
  }

  const staying = [...ended, ...live].sort((a, b) => byRank(a.row, b.row));
  const [finalLines, lines] = linesOfSections([final, staying], columns);
  const shown = summary ? [...lines.slice(0, Math.max(0, rows - 1)), sliceAnsi(summary, 0, columns).trimEnd()] : lines;
  return isHeld
    ? { final: [], live: [...finalLines, ...shown].slice(0, rows) }
    : { final: finalLines, live: shown.slice(0, rows) };
}
