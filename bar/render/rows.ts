// The bars on one output, kept in order so that a frame need only look at those that it shows. A second copy of this
// package may add to the same list, so what it holds is plain interfaces.

import type { LineInput } from "../format/layout.ts";
import type { LineFormat } from "../format/line_format.ts";
import type { FormatOptions } from "../format/options.ts";
import type { BarModel } from "../model/bar_model.ts";
import { hasEnded } from "../model/types.ts";

/** What a renderer needs of a group. */
export interface RowGroup {
  /** Of a group on a terminal, `"auto"` leaves the choice of region to the terminal's writers. */
  readonly mode: string;
  readonly interval: number;
  readonly options: { captureConsole?: boolean; hideCursor?: boolean; muteInput?: boolean };
  readonly unicode: boolean;
  readonly now: () => number;
  /** Called before each frame. */
  prepare?(): void;
  /** The sequence that sets the taskbar, if this group wants it set. */
  taskbar?(): string | undefined;
  /** The finished lines for each section of its own inputs. */
  lines(sections: readonly (readonly LineInput[])[], width: number, height: number): string[][];
  /** Takes an error from the user's code at `origin`. For an error of the output, that is the group itself. */
  report(error: unknown, origin: object): void;
}

/** A position in the tree of an output, whose roots are the groups. A rank comes before those under it. */
export interface Rank {
  readonly parent: Rank | undefined;
  readonly depth: number;
  /** Ranks with one parent go by priority, then by place, and then by when they were made. */
  priority: number;
  place: number;
  readonly id: number;
}

/** A bar's place on an output. */
export interface Row {
  readonly group: RowGroup;
  readonly model: BarModel<FormatOptions>;
  readonly format: LineFormat;
  /** The row of its parent, if that is in the same group. */
  readonly parent: Row | undefined;
  rank: Rank;
  /** It is free text and no bar, so it takes only the room that the bars leave. */
  readonly isText: boolean;
  /** The list that it is in, if any. */
  sorted?: SortedRows | undefined;
  isLeaving?: boolean;
  /** Free text is wrapped to `columns`, and only its last `rows` are. */
  input(isExiting: boolean, columns?: number, rows?: number): LineInput;
  /** It has left the screen. */
  release(): void;
}

export function byRank({ rank: a }: Pick<Row, "rank">, { rank: b }: Pick<Row, "rank">): number {
  const byDepth = a.depth - b.depth;
  while (a.depth > b.depth) a = a.parent!;
  while (b.depth > a.depth) b = b.parent!;
  if (a === b) return byDepth;
  while (a.parent !== b.parent) {
    a = a.parent!;
    b = b.parent!;
  }
  return a.priority - b.priority || a.place - b.place || a.id - b.id;
}

export function isWithin(row: Row | undefined, ancestor: Row): boolean {
  while (row && row.rank.depth > ancestor.rank.depth) row = row.parent;
  return row === ancestor;
}

export class SortedRows {
  rows: Row[] = [];

  add(row: Row): void {
    const last = this.rows.at(-1);
    if (!last || byRank(last, row) < 0) this.rows.push(row);
    else this.rows.splice(this.#search(row), 0, row);
    row.sorted = this;
  }

  delete(row: Row): void {
    if (this.rows[0] === row) this.rows.shift();
    else this.rows.splice(this.#search(row), 1);
    row.sorted = undefined;
  }

  /** Takes out the rows that `test` holds for. */
  take(test: (row: Row, index: number) => boolean): Row[] {
    const taken = this.rows.filter(test);
    for (const row of taken) row.sorted = undefined;
    this.rows = this.rows.filter((row) => row.sorted);
    return taken;
  }

  /** The index of the first row that does not rank before `row`. */
  #search(row: Row): number {
    let low = 0;
    let high = this.rows.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (byRank(this.rows[middle]!, row) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export class RowList {
  readonly groups: Set<RowGroup> = new Set();
  readonly running: SortedRows = new SortedRows();
  readonly waiting: SortedRows = new SortedRows();
  /** Ended, and staying in their rows while there is room. */
  readonly ended: SortedRows = new SortedRows();
  /** Ended, and to be written for good by the next frame. */
  readonly leaving: Row[] = [];

  /** The last in order of the ended rows that had to make room. */
  lastScrolled: Pick<Row, "rank" | "group"> | undefined;

  /** The last row that was left for good, from the time that one had to make room. */
  lastWritten: Row | undefined;

  isBeforeScrolled(row: Row): boolean {
    return this.lastScrolled?.group === row.group && byRank(row, this.lastScrolled) < 0;
  }

  makeFinal(row: Row): void {
    row.sorted?.delete(row);
    row.isLeaving = true;
    this.leaving.push(row);
  }

  /** Puts a row in the list for its state. */
  place(row: Row): void {
    const { state } = row.model.meter;
    const sorted = state === "waiting" ? this.waiting : hasEnded(state) ? this.ended : this.running;
    if (row.sorted === sorted) return;
    row.sorted?.delete(row);
    sorted.add(row);
  }

  /** Mends the order after several rows have moved at once. */
  sort(): void {
    for (const { rows } of [this.running, this.waiting, this.ended]) rows.sort(byRank);
  }

  /** The rows that have not ended, with the running ones first. */
  *live(): Generator<Row> {
    yield* this.running.rows;
    yield* this.waiting.rows;
  }

  /** A line for the live rows past the first `shown`, or `""`. */
  summary(shown: number): string {
    const running = Math.max(0, this.running.rows.length - shown);
    const all = this.running.rows.length + this.waiting.rows.length - shown;
    if (all <= 0) return "";
    const parts = [running > 0 && `${running} running`, all > running && `${all - running} waiting`].filter(Boolean);
    const ellipsis = [...this.groups].every((group) => group.unicode) ? "…" : "...";
    return `${ellipsis} ${all} more: ${parts.join(", ")}`;
  }
}

export interface RowInput {
  readonly row: Row;
  readonly input: LineInput;
}

/** The lines for each section, with each group laying out its own inputs. */
export function linesOfSections(
  sections: readonly (readonly RowInput[])[],
  width: number,
  height = Infinity,
): string[][] {
  const byGroup = new Map<RowGroup, LineInput[][]>();
  sections.forEach((section, index) => {
    for (const { row: { group }, input } of section) {
      if (!byGroup.has(group)) byGroup.set(group, sections.map(() => []));
      byGroup.get(group)![index]!.push(input);
    }
  });
  const lines = new Map([...byGroup].map(([group, inputs]) => [group, group.lines(inputs, width, height)]));
  return sections.map((section, index) =>
    [...new Set(section.map(({ row }) => row.group))].flatMap((group) => lines.get(group)![index]!)
  );
}
