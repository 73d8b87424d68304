// Chooses the bars that fit in the window.

import { sliceAnsi } from "../../text/slice.ts";
import { byRank, type Drawn, type Entry, linesOfSections, type Roster } from "./roster.ts";

export interface Frame {
  /** Rows to leave for good. */
  readonly final: readonly string[];
  readonly rows: readonly string[];
}

export interface Space {
  readonly columns: number;
  readonly rows: number;
  /** Keep leaving bars among the rows, for as long as they fit. */
  readonly holdsBack: boolean;
}

/** Inline bars take no row of their own, so this bounds how many are looked at. */
const MOST_IN_A_ROW = 16;

function heightOf({ card }: Drawn): number {
  return (card.inline ? 0 : 1) + card.above.length + card.below.length;
}

/** The first live bars that fit, leaving a row for the summary if there are more. */
function chooseLive(roster: Roster, rows: number, draw: (entry: Entry) => Drawn): Drawn[] {
  const chosen: Drawn[] = [];
  let height = 0;
  for (const entry of roster.live()) {
    chosen.push(draw(entry));
    height += heightOf(chosen[chosen.length - 1]);
    if (height <= rows && chosen.length <= rows * MOST_IN_A_ROW) continue;
    const [{ card }] = chosen;
    // One bar with too many extra rows loses those, and not its own.
    if (chosen.length === 1 && rows > 0 && card.above.length + card.below.length > 0) {
      const spare = rows - (roster.summary(1) && rows > 1 ? 2 : 1);
      const above = card.above.slice(0, spare);
      return [{ entry, card: { ...card, above, below: card.below.slice(0, spare - above.length) } }];
    }
    do height -= heightOf(chosen.pop()!); while (chosen.length > 0 && height >= rows);
    break;
  }
  return chosen;
}

/** The next frame. It takes the bars that it leaves for good out of the roster. */
export function composeFrame(roster: Roster, { columns, rows, holdsBack }: Space, isLast: boolean): Frame {
  const draw = (entry: Entry) => ({ entry, card: entry.card(isLast) });
  const live = chooseLive(roster, rows, draw);
  const summary = roster.summary(live.length);
  const height = (cards: Drawn[]) => cards.reduce((sum, each) => sum + heightOf(each), 0);
  const ended = roster.ended.entries.map(draw);
  const leaving = roster.leaving.map(draw);

  const lastIsInline = [...live, ...ended].some(({ card }) => card.inline) ? 1 : 0;
  let excess = height(live) + height(ended) + lastIsInline - rows;
  let evicted = 0;
  while (evicted < ended.length && (summary || excess > 0)) excess -= heightOf(ended[evicted++]);
  const isHeld = holdsBack && !summary && evicted === 0 && excess + height(leaving) <= 0;
  const final = [...leaving, ...ended.splice(0, evicted)];
  if (!isHeld) {
    roster.leaving.splice(0, leaving.length);
    roster.ended.take((_, index) => index < evicted);
    for (const { entry } of final) entry.release();
  }

  const staying = [...ended, ...live].sort((a, b) => byRank(a.entry, b.entry));
  const [finalLines, lines] = linesOfSections([final, staying], columns);
  const shown = summary ? [...lines.slice(0, Math.max(0, rows - 1)), sliceAnsi(summary, 0, columns).trimEnd()] : lines;
  return isHeld
    ? { final: [], rows: [...finalLines, ...shown].slice(0, rows) }
    : { final: finalLines, rows: shown.slice(0, rows) };
}
