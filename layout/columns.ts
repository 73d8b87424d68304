// The columns of a table: what each holds, and how they share a width.

import type { Alignment } from "../text/slice.ts";
import { WIDE } from "../text/width.ts";
import { fitLines, type Line, type Overflow, readLines, toCells, widthOf } from "./lines.ts";
import { isNumber, looksLikeNumber, textOf } from "./values.ts";

/** Options for one column of a {@linkcode table}. Its widths are those of the text, without padding or border. */
export interface TableColumn {
  /** By default, numbers are aligned right and text is aligned left. */
  align?: Alignment | undefined;
  /** The width in cells. It gives way only if the table's `width` cannot be met in another way. */
  width?: number | undefined;
  /** The most cells that the column takes. */
  maxWidth?: number | undefined;
  /** The default is `"wrap"` for text, and `"truncate"` for a number, whose parts would read as other numbers. */
  overflow?: Overflow | undefined;
}

/** One column. Its row 0 is the header. */
export class Column {
  width: number;
  readonly maxWidth: number;
  readonly isFixed: boolean;
  /** The width of its widest number, or 0. */
  readonly numberWidth: number = 0;
  /** Whether most of its cells that are not empty are numbers. */
  readonly isNumeric: boolean;
  readonly #values: readonly unknown[];
  readonly #options: TableColumn;
  readonly #ambiguousIsWide: boolean;
  // A cell of one line keeps no object, since the garbage collector would then slow a large table down.
  readonly #cells: (string | Line[])[];
  readonly #widths: number[];

  constructor(values: readonly unknown[], options: TableColumn, ambiguousIsWide: boolean) {
    this.#values = values;
    this.#options = options;
    this.#ambiguousIsWide = ambiguousIsWide;
    this.#cells = new Array(values.length);
    this.#widths = new Array(values.length);
    let widest = 0;
    let numbersOverTexts = 0;
    for (let row = 0; row < values.length; row++) {
      const lines = readLines(textOf(values[row]), ambiguousIsWide);
      const width = this.#widths[row] = widthOf(lines);
      this.#cells[row] = lines.length === 1 ? lines[0]!.text : lines;
      widest = Math.max(widest, width);
      if (row === 0 || width === 0) continue;
      const isNumeric = isNumber(values[row]) || (lines.length === 1 && looksLikeNumber(lines[0]!));
      if (isNumeric) this.numberWidth = Math.max(this.numberWidth, width);
      numbersOverTexts += isNumeric ? 1 : -1;
    }
    this.isNumeric = numbersOverTexts > 0;
    this.isFixed = toCells(options.width) !== undefined;
    this.maxWidth = Math.min(toCells(options.width) ?? Infinity, toCells(options.maxWidth) ?? Infinity);
    this.width = this.isFixed ? this.maxWidth : Math.min(widest, this.maxWidth);
  }

  alignmentAt(row: number): Alignment {
    return this.#options.align ?? (this.isNumeric || (row > 0 && isNumber(this.#values[row])) ? "right" : "left");
  }

  /** The lines of a cell, fitted to the column. */
  linesAt(row: number): readonly Line[] {
    const cell = this.#cells[row]!;
    const width = this.#widths[row]!;
    const lines = typeof cell === "string" ? [{ text: cell, width }] : cell;
    if (width <= this.width) return lines;
    const overflow = this.#options.overflow ?? (isNumber(this.#values[row]) ? "truncate" : "wrap");
    return fitLines(lines, this.width, overflow, this.#ambiguousIsWide);
  }
}

/** The least width at which a column's numbers stay whole, and wrapping loses no character. */
export function losslessWidth(column: Column): number {
  return Math.min(column.width, Math.max(column.numberWidth, WIDE));
}

export function sum(columns: readonly Column[], cellsOf: (column: Column) => number): number {
  return columns.reduce((total, column) => total + cellsOf(column), 0);
}

/** Takes up to `excess` cells from the widest columns, but takes none below its floor. */
function narrow(columns: readonly Column[], excess: number, floorOf: (column: Column) => number): void {
  if (excess <= 0) return;
  const widthUnder = (limit: number, column: Column) => Math.min(column.width, Math.max(limit, floorOf(column)));
  const savingUnder = (limit: number) => sum(columns, (column) => column.width - widthUnder(limit, column));

  // Searches for the highest limit that saves enough.
  let limit = 0;
  for (let tooHigh = sum(columns, (column) => column.width); tooHigh - limit > 1;) {
    const middle = Math.floor((limit + tooHigh) / 2);
    if (savingUnder(middle) >= excess) limit = middle;
    else tooHigh = middle;
  }
  let spare = savingUnder(limit) - excess;
  for (const column of columns) {
    const keepsOneMore = spare > 0 && widthUnder(limit + 1, column) > widthUnder(limit, column);
    if (keepsOneMore) spare--;
    column.width = widthUnder(keepsOneMore ? limit + 1 : limit, column);
  }
}

/** Gives the cells to the last column of text, which keeps the others close together, or else to any that may grow. */
function widen(columns: readonly Column[], cells: number): void {
  for (const column of columns.toReversed().sort((a, b) => Number(a.isNumeric) - Number(b.isNumeric))) {
    const added = Math.min(cells, column.maxWidth - column.width);
    column.width += added;
    cells -= added;
  }
}

/** Brings the sum of the widths to `room`, or as near to it as the columns allow. */
export function shareWidth(columns: readonly Column[], room: number): void {
  const excess = () => sum(columns, (column) => column.width) - room;
  if (excess() < 0) return widen(columns, -excess());
  // If the last columns are cut off in any case, the first ones stay readable.
  if (sum(columns, (column) => Math.min(column.width, 1)) > room) return;
  narrow(columns.filter((column) => !column.isFixed), excess(), losslessWidth);
  narrow(columns, excess(), losslessWidth);
  narrow(columns, excess(), (column) => Math.max(column.numberWidth, 1));
  narrow(columns, excess(), () => 1);
}
