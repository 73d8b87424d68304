// Gives the rows of a group as text, whatever its mode and its output. It is for `progress.render`.

import { type ColorLevel, lowerColors } from "../../style/colors.ts";
import type { LineInput } from "../format/layout.ts";
import { heightOf, linesOf } from "../format/row_layout.ts";
import { chooseLive, withSummary } from "./frame.ts";
import type { Group, GroupRow } from "./group.ts";
import { byRank, type Rank, type Row, RowList } from "./rows.ts";

/** Options for `progress.render`. */
export interface RenderOptions {
  /** The width of the window, in cells. */
  columns: number;
  /** The height of the window. By default it has no limit. */
  rows?: number;
  /** None, 16, 256 or 24-bit, which is the default. */
  colorLevel?: ColorLevel;
}

/** A copy of an ended row. It does not refer to the bar, which can therefore be freed. */
interface EndedRow {
  readonly rank: Rank;
  readonly isPopped: boolean;
  /** Free text keeps its row, since it has to be wrapped for each width. */
  readonly source: LineInput | GroupRow;
}

const MOST_ENDED_ROWS = 1000;

function isUnder(rank: Rank | undefined, top: Rank): boolean {
  while (rank && rank.depth > top.depth) rank = rank.parent;
  return rank === top;
}

export class Preview {
  readonly #group: Group;
  /** By the ids of their rows, in the order in which they ended. */
  readonly #ended = new Map<number, EndedRow>();

  constructor(group: Group) {
    this.#group = group;
    group.onRowState = (row, isKept) => this.#update(row, isKept);
  }

  #update(row: GroupRow, isKept: boolean): void {
    const ended = this.#ended;
    if (isKept) ended.set(row.id, { rank: row.rank, isPopped: row.isPopped, source: row.isText ? row : row.preview() });
    else ended.delete(row.id);
    if (ended.size > MOST_ENDED_ROWS) ended.delete(ended.keys().next().value!);
    if (!row.isParent || !row.model.isRemoved) return;
    for (const [id, { rank }] of ended) if (isUnder(rank, row.rank)) ended.delete(id);
  }

  render(columns: number, rows: number, colorLevel: ColorLevel): string {
    const list = new RowList();
    list.groups.add(this.#group);
    for (const row of this.#group.liveRows()) {
      (row.model.meter.state === "waiting" ? list.waiting : list.running).rows.push(row);
    }
    list.sort();
    const read = (row: Row) => ({ row, input: (row as GroupRow).preview(columns, rows) });
    const live = chooseLive(list, rows, read).map(({ row, input }) => ({ rank: row.rank, input }));
    const summary = list.summary(live.length);
    const inputOf = ({ source }: EndedRow) => "preview" in source ? source.preview(columns) : source;
    const ended = summary ? [] : Array.from(this.#ended.values(), (row) => ({ ...row, input: inputOf(row) }));
    const scrolled = ended.filter(({ isPopped }) => isPopped);
    const staying = ended.filter(({ isPopped }) => !isPopped).sort(byRank);

    // As in a window, the first ended rows move up to make room.
    let height = [...staying, ...live].reduce((sum, { input }) => sum + heightOf(input), 0);
    while (height > rows && staying.length > 0) {
      scrolled.push(staying.shift()!);
      height -= heightOf(scrolled.at(-1)!.input);
    }
    // Only the last rows are in the window, and the long log of a failure is costly to lay out.
    scrolled.splice(0, scrolled.length - rows);
    const sections = [scrolled, [...staying, ...live].sort(byRank)].map((section) => section.map(({ input }) => input));
    const lines = withSummary(linesOf(sections, columns, summary ? rows - 1 : rows).flat(), summary, columns, rows);
    return lowerColors(lines.slice(Math.max(0, lines.length - rows)).join("\n"), colorLevel);
  }
}
