// Remembers what a screen shows, and gives the bytes that turn that into the next frame.

import { CSI } from "../ansi/controls.ts";
import { END_OF_LINK } from "../ansi/pen.ts";
import { hide, show } from "../cursor.ts";
import type { Size } from "../runtime/runtime.ts";
import {
  beginSynchronizedUpdate,
  clearToEndOfLine,
  clearToEndOfScreen,
  deleteLines,
  endSynchronizedUpdate,
  insertLines,
  resetScrollRegion,
  setScrollRegion,
} from "../screen.ts";
import { type CellStyle, changeStyle, isSameStyle, PLAIN, type StyleReader } from "./cell_style.ts";
import { CONTINUED, DISPUTED, Row, SPACE } from "./row.ts";
import { findScroll, type Scroll } from "./scroll.ts";

/** A cell of the window. */
export interface Position {
  /** From 1. */
  row: number;
  /** From 1. */
  column: number;
}

/** Unchanged cells that take no more bytes to write again than to jump over. */
const LONGEST_REWRITE = 4;
const UNKNOWN = -1;

/** It expects a terminal that does not wrap, so that the last cell of the window cannot scroll it. */
export class Painter {
  readonly size: Size;
  readonly #readStyle: StyleReader;
  readonly #rows: Row[];
  /** The next line is read into this row, which then changes places with the one that it replaces. */
  #spare: Row;
  #shownCursor: Position | undefined;
  /** What has yet to be written. The first frame starts by undoing whatever was drawn or set before. */
  #bytes = `${hide()}${CSI}m${END_OF_LINK}${resetScrollRegion()}${CSI}H${clearToEndOfScreen()}`;
  /** The terminal's state after those bytes. The row and the column count from 0. */
  #row = 0;
  #column = 0;
  #style = PLAIN;

  constructor(size: Size, readStyle: StyleReader) {
    this.size = size;
    this.#readStyle = readStyle;
    this.#rows = Array.from({ length: size.rows }, () => new Row(size.columns));
    this.#spare = new Row(size.columns);
  }

  /** Gives one synchronized update, or `""` if nothing has changed. `lines` has one entry for each row. */
  paint(lines: readonly string[], cursor: Position | undefined): string {
    const rows = this.#rows;
    const scroll = findScroll(rows, lines);
    if (scroll) this.#scroll(scroll);
    let style = PLAIN;
    for (let row = 0; row < rows.length; row++) {
      const old = rows[row]!;
      if (old.text !== lines[row] || !isSameStyle(old.startStyle, style)) {
        this.#spare.read(lines[row]!, style, this.#readStyle);
        this.#paintRow(row, old, this.#spare);
        rows[row] = this.#spare;
        this.#spare = old;
      }
      style = rows[row]!.endStyle;
    }
    this.#setStyle(PLAIN);
    return this.#finish(cursor);
  }

  #finish(cursor: Position | undefined): string {
    const shown = this.#shownCursor;
    if (this.#bytes === "" && cursor?.row === shown?.row && cursor?.column === shown?.column) return "";
    const placed = cursor ? `${CSI}${cursor.row};${cursor.column}H${show()}` : "";
    const bytes = beginSynchronizedUpdate() + (shown ? hide() : "") + this.#bytes + placed + endSynchronizedUpdate();
    this.#shownCursor = cursor;
    this.#bytes = "";
    this.#row = UNKNOWN;
    return bytes;
  }

  /** Deletes or inserts lines, which more terminals can do than scroll, and which adds nothing to the scrollback. */
  #scroll({ top, bottom, up }: Scroll): void {
    const move = up > 0 ? deleteLines(up) : insertLines(-up);
    this.#bytes += `${setScrollRegion(top + 1, bottom + 1)}${CSI}${top + 1}H${move}${resetScrollRegion()}`;
    this.#row = UNKNOWN;
    const count = Math.abs(up);
    const blanks = this.#rows.splice(up > 0 ? top : bottom + 1 - count, count);
    for (const row of blanks) row.clear();
    this.#rows.splice(up > 0 ? bottom + 1 - count : top, 0, ...blanks);
  }

  #paintRow(row: number, old: Row, next: Row): void {
    // With a disputed cluster, we do not know which cells the terminal has used.
    const startsAfresh = old.disputed.size > 0 || next.disputed.size > 0;
    if (startsAfresh && old.length > 0) this.#eraseFrom(row, 0);
    const oldLength = startsAfresh ? 0 : old.length;
    const { codes, styles, length } = next;
    for (let column = 0; column < length; column++) {
      const isSame = column < oldLength
        ? codes[column] === old.codes[column] && isSameStyle(styles[column]!, old.styles[column]!)
        : codes[column] === SPACE && isSameStyle(styles[column]!, PLAIN);
      if (isSame || codes[column] === CONTINUED) continue;
      this.#approach(row, column, next);
      column = this.#writeCell(column, next) - 1;
    }
    if (oldLength > length) this.#eraseFrom(row, length);
  }

  /** Brings the cursor to a cell, by writing the few cells before it again if that is shorter. */
  #approach(row: number, column: number, { codes, styles }: Row): void {
    if (row === this.#row && this.#column !== UNKNOWN && column - this.#column <= LONGEST_REWRITE) {
      let gap = "";
      let cell = this.#column;
      for (; cell < column && codes[cell]! >= SPACE && codes[cell]! < 0x7f; cell++) {
        if (!isSameStyle(styles[cell]!, this.#style)) break;
        gap += String.fromCharCode(codes[cell]!);
      }
      if (cell === column) return void (this.#bytes += gap);
    }
    this.#moveTo(row, column);
  }

  /** Gives the column after what it has written. */
  #writeCell(column: number, { codes, styles, disputed, length }: Row): number {
    const isDisputed = codes[column] === DISPUTED;
    this.#setStyle(styles[column]!);
    this.#bytes += isDisputed ? disputed.get(column) : String.fromCharCode(codes[column]!);
    while (++column < length && codes[column] === CONTINUED);
    // Disputed neighbours stay together, since the letters of some scripts join. What follows them goes to its column.
    this.#column = isDisputed && codes[column] !== DISPUTED ? UNKNOWN : column;
    return column;
  }

  #eraseFrom(row: number, column: number): void {
    if (row !== this.#row || column !== this.#column) this.#moveTo(row, column);
    // A terminal erases with the background colour that is set.
    this.#setStyle(PLAIN);
    this.#bytes += clearToEndOfLine();
  }

  #moveTo(row: number, column: number): void {
    if (row === this.#row) this.#bytes += `${CSI}${column + 1}G`;
    else this.#bytes += column === 0 ? `${CSI}${row + 1}H` : `${CSI}${row + 1};${column + 1}H`;
    this.#row = row;
    this.#column = column;
  }

  #setStyle(style: CellStyle): void {
    if (style !== this.#style) this.#bytes += changeStyle(this.#style, style);
    this.#style = style;
  }
}
