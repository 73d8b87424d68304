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
import { CellStyle, changeStyle, PLAIN, type StyleReader } from "./cell_style.ts";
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
const LAST_ASCII = 0x7e;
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
  readonly #style = new CellStyle();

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
    let bytes = "";
    let style = PLAIN;
    for (let row = 0; row < rows.length; row++) {
      const old = rows[row]!;
      if (old.text !== lines[row] || !old.startStyle.equals(style)) {
        this.#spare.read(lines[row]!, style, this.#readStyle);
        this.#paintRow(row, old, this.#spare);
        rows[row] = this.#spare;
        this.#spare = old;
        bytes += this.#takeBytes();
      }
      style = rows[row]!.endStyle;
    }
    this.#setStyle(PLAIN);
    return this.#finish(bytes + this.#takeBytes(), cursor);
  }

  #takeBytes(): string {
    const bytes = this.#bytes;
    this.#bytes = "";
    // Reading a character makes the engine join the pieces, which would otherwise burden the garbage collector.
    bytes.charCodeAt(0);
    return bytes;
  }

  #finish(bytes: string, cursor: Position | undefined): string {
    const shown = this.#shownCursor;
    if (bytes === "" && cursor?.row === shown?.row && cursor?.column === shown?.column) return "";
    this.#shownCursor = cursor;
    this.#row = UNKNOWN;
    const placed = cursor ? `${CSI}${cursor.row};${cursor.column}H${show()}` : "";
    return beginSynchronizedUpdate() + (shown ? hide() : "") + bytes + placed + endSynchronizedUpdate();
  }

  /** Deletes or inserts lines, which more terminals can do than scroll, and which adds nothing to the scrollback. */
  #scroll({ top, bottom, up }: Scroll): void {
    const move = up > 0 ? deleteLines(up) : insertLines(-up);
    this.#bytes += `${setScrollRegion(top + 1, bottom + 1)}${CSI}${top + 1}H${move}${resetScrollRegion()}`;
    this.#row = UNKNOWN;
    const count = Math.abs(up);
    const blanks = this.#rows.splice(up > 0 ? top : bottom + 1 - count, count);
    for (const row of blanks) row.read("", PLAIN, this.#readStyle);
    this.#rows.splice(up > 0 ? bottom + 1 - count : top, 0, ...blanks);
  }

  #paintRow(row: number, old: Row, next: Row): void {
    // With a disputed cluster, we do not know which cells the terminal has used.
    const startsAfresh = old.hasDisputed || next.hasDisputed;
    if (startsAfresh) this.#eraseFrom(row, 0);
    const oldLength = startsAfresh ? 0 : old.length;
    const { codes, styles, length } = next;
    // Styles are compared only where one of the two rows changes its style.
    let style = PLAIN;
    let oldStyle = PLAIN;
    let isSameStyle = true;
    for (let column = 0; column < length; column++) {
      const oldStyleHere = column < oldLength ? old.styles[column]! : PLAIN;
      if (styles[column] !== style || oldStyleHere !== oldStyle) {
        style = styles[column]!;
        oldStyle = oldStyleHere;
        isSameStyle = style.equals(oldStyle);
      }
      const code = codes[column];
      if ((isSameStyle && code === (column < oldLength ? old.codes[column] : SPACE)) || code === CONTINUED) continue;
      this.#approach(row, column, next);
      this.#writeCell(column, next);
    }
    if (oldLength > length) this.#eraseFrom(row, length);
  }

  /** Brings the cursor to a cell, by writing the few cells before it again if that is shorter. */
  #approach(row: number, column: number, { codes, styles }: Row): void {
    if (row !== this.#row || this.#column === UNKNOWN || column - this.#column > LONGEST_REWRITE) {
      return this.#moveTo(row, column);
    }
    let gap = "";
    for (let cell = this.#column; cell < column; cell++) {
      const code = codes[cell]!;
      if (code < SPACE || code > LAST_ASCII || !styles[cell]!.equals(this.#style)) return this.#moveTo(row, column);
      gap += String.fromCharCode(code);
    }
    this.#bytes += gap;
  }

  #writeCell(column: number, next: Row): void {
    const { codes, styles, length } = next;
    const isDisputed = codes[column] === DISPUTED;
    this.#setStyle(styles[column]!);
    this.#bytes += next.textAt(column);
    while (++column < length && codes[column] === CONTINUED);
    // Disputed neighbours stay together, since the letters of some scripts join. What follows them goes to its column.
    this.#column = isDisputed && codes[column] !== DISPUTED ? UNKNOWN : column;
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
    if (style.equals(this.#style)) return;
    this.#bytes += changeStyle(this.#style, style);
    this.#style.copy(style);
  }
}
