// The bars on one output, kept in order so that a frame need only look at those that it shows. A second copy of this
// package may add to the same list, so what it holds is plain interfaces.

import type { LineInput } from "../format/layout.ts";
import type { LineFormat } from "../format/line_format.ts";
import type { FormatOptions } from "../format/options.ts";
import type { BarModel } from "../model/bar_model.ts";
import { type BarState, hasEnded } from "../model/snapshot.ts";

/** What a renderer needs of a group. */
export interface RowGroup {
  /** Of a group on a terminal, `"auto"` leaves the choice of region to the terminal's writers. */
  readonly mode: string;
  readonly interval: number;
  readonly captureConsole: boolean;
  readonly hideCursor: boolean;
  readonly muteInput: boolean;
  readonly unicode: boolean;
  readonly now: () => number;
  /** Called before each frame. */
  prepare(): void;
  /** The sequence that sets the taskbar, if this group wants it set. */
  taskbar(): string | undefined;
  /** The finished lines for each section of its own inputs. */
  lines(sections: readonly (readonly LineInput[])[], width: number, height: number): string[][];
  outputFailed(error: unknown): void;
}

/** A bar's place on an output. */
export interface Row {
  readonly group: RowGroup;
  readonly model: BarModel<FormatOptions>;
  readonly format: LineFormat;
  readonly parent: Row | undefined;
  /** Compared number by number; a rank goes before the longer ones that start with it. */
  rank: readonly number[];
  /** The list that it is in, if any. */
  sorted?: SortedRows | undefined;
  isLeaving?: boolean;
  input(isExiting: boolean): LineInput;
  /** It has left the screen. */
  release(): void;
}

export function byRank({ rank: a }: Pick<Row, "rank">, { rank: b }: Pick<Row, "rank">): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    if (a[index] !== b[index]) return a[index]! - b[index]!;
  }
  return a.length - b.length;
}

export function isWithin(row: Row | undefined, ancestor: Row): boolean {
  return row !== undefined && (row === ancestor || isWithin(row.parent, ancestor));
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
    const index = this.rows.indexOf(row, this.#search(row));
    if (index === 0) this.rows.shift();
    else this.rows.splice(index, 1);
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
  lastScrolled: Pick<Row, "rank"> | undefined;

  /** The last row that was left for good, from the time that one had to make room. */
  lastWritten: Row | undefined;

  isBeforeScrolled(row: Row): boolean {
    return this.lastScrolled?.rank[0] === row.rank[0] && this.lastScrolled !== undefined &&
      byRank(row, this.lastScrolled) < 0;
  }

  dismiss(row: Row): void {
    row.sorted?.delete(row);
    row.isLeaving = true;
    this.leaving.push(row);
  }

  place(row: Row, rank: readonly number[], state: BarState): void {
    const sorted = state === "waiting" ? this.waiting : hasEnded(state) ? this.ended : this.running;
    if (row.sorted === sorted && rank.length === row.rank.length && rank.every((n, at) => n === row.rank[at])) {
      return;
    }
    row.sorted?.delete(row);
    row.rank = rank;
    sorted.add(row);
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
