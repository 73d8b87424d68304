// The columns of a table: what each holds, and how they share a width.

import type { Alignment } from "../text/slice.ts";
import {
  ellipsisOf,
  EMPTY_LINE,
  fitLines,
  leastWidthOf,
  type Line,
  type Overflow,
  readLines,
  toCells,
  widthOf,
} from "./lines.ts";
import { looksLikeNumber, textOf } from "./values.ts";

/** Options for one column of a {@linkcode table}. Its widths are those of the text, without padding or border. */
export interface TableColumn {
  /** By default, numbers are aligned right and text is aligned left. */
  align?: Alignment | undefined;
  /** The width in cells. It gives way only if the table's `width` cannot be met in another way. */
  width?: number | undefined;
  /** The most cells that the column takes. */
  maxWidth?: number | undefined;
  /** The default is `"wrap"`. A number that does not fit is always replaced by an ellipsis. */
  overflow?: Overflow | undefined;
}

/** A number that was given as a string is `"formatted"`. */
type Kind = "text" | "number" | "formatted";

function kindOf(value: unknown, lines: readonly Line[]): Kind {
  if (typeof value === "number" || typeof value === "bigint") return "number";
  return lines.length === 1 && looksLikeNumber(lines[0]!) ? "formatted" : "text";
}

/** One column. Its row 0 is the header. */
export class Column {
  width: number;
  /** The width of its widest number, or 0. */
  readonly numberWidth: number = 0;
  /** Whether most of its cells that are not empty are numbers. */
  readonly isNumeric: boolean;
  readonly options: TableColumn;
  // A cell of one line keeps no object, since the garbage collector would then slow a large table down.
  readonly #cells: (string | Line[])[];
  readonly #widths: number[];
  readonly #kinds: Kind[];
  readonly #ambiguousIsWide: boolean;

  constructor(values: readonly unknown[], options: TableColumn, ambiguousIsWide: boolean) {
    this.options = options;
    this.#ambiguousIsWide = ambiguousIsWide;
    this.#cells = new Array(values.length);
    this.#widths = new Array(values.length);
    this.#kinds = new Array(values.length);
    let widest = 0;
    let numbers = 0;
    let filled = 0;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      const lines = readLines(textOf(value), ambiguousIsWide);
      const width = this.#widths[row] = widthOf(lines);
      const kind = this.#kinds[row] = kindOf(value, lines);
      this.#cells[row] = lines.length === 1 ? lines[0]!.text : lines;
      widest = Math.max(widest, width);
      if (kind !== "text") this.numberWidth = Math.max(this.numberWidth, width);
      if (row > 0 && width > 0) filled++;
      if (row > 0 && kind !== "text") numbers++;
    }
    this.isNumeric = numbers > filled / 2;
    this.width = Math.min(toCells(options.width) ?? widest, toCells(options.maxWidth) ?? Infinity);
  }

  /** The least width at which it loses nothing more than it does now. */
  leastWidth(): number {
    let least = this.numberWidth;
    for (let row = 0; row < this.#cells.length && least < 2; row++) {
      least = Math.max(least, leastWidthOf(this.#wholeLinesAt(row), this.#ambiguousIsWide));
    }
    return Math.min(least, this.width);
  }

  alignmentAt(row: number): Alignment {
    return this.options.align ?? (this.isNumeric || (row > 0 && this.#kinds[row] === "number") ? "right" : "left");
  }

  /** The lines of a cell, fitted to the column. */
  linesAt(row: number): readonly Line[] {
    const lines = this.#wholeLinesAt(row);
    if (this.#widths[row]! <= this.width) return lines;
    // Any part of a number would read as another number.
    if (this.#kinds[row] !== "text") return [this.width > 0 ? ellipsisOf(this.#ambiguousIsWide) : EMPTY_LINE];
    return fitLines(lines, this.width, this.options.overflow ?? "wrap", this.#ambiguousIsWide);
  }

  #wholeLinesAt(row: number): readonly Line[] {
    const cell = this.#cells[row]!;
    return typeof cell === "string" ? [{ text: cell, width: this.#widths[row]! }] : cell;
  }
}

export function sum<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0);
}

/** Takes up to `excess` cells from the widest columns, but takes none below its floor. */
function narrow(columns: readonly Column[], excess: number, floorOf: (column: Column) => number): void {
  if (excess <= 0) return;
  const floors = new Map(columns.map((column) => [column, floorOf(column)]));
  const widthUnder = (limit: number, column: Column) => Math.min(column.width, Math.max(limit, floors.get(column)!));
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
  const flexible = columns.filter((column) => toCells(column.options.width) === undefined).reverse();
  for (const column of flexible.sort((a, b) => Number(a.isNumeric) - Number(b.isNumeric))) {
    const added = Math.min(cells, (toCells(column.options.maxWidth) ?? Infinity) - column.width);
    column.width += added;
    cells -= added;
  }
}

/** Sets the widths so that they add up to `room`, which has at least one cell for each column. */
export function shareWidth(columns: readonly Column[], room: number): void {
  const excess = () => sum(columns, (column) => column.width) - room;
  if (excess() < 0) return widen(columns, -excess());
  const flexible = columns.filter((column) => toCells(column.options.width) === undefined);
  narrow(flexible, excess(), (column) => column.leastWidth());
  narrow(columns, excess(), (column) => column.leastWidth());
  narrow(columns, excess(), (column) => Math.max(1, column.numberWidth));

  // A number that loses one cell is lost whole, so as few columns as possible give up the rest.
  let missing = excess();
  for (const column of [...columns].sort((a, b) => b.width - a.width)) {
    const taken = Math.max(0, Math.min(missing, column.width - 1));
    column.width -= taken;
    missing -= taken;
  }
}
