// One line of styled text, as the cells of a row.

import { plainText } from "../ansi/sanitize.ts";
import { findSequence, scanSequence, startsSequence } from "../ansi/scanner.ts";
import { memoize } from "../internal/memoize.ts";
import { cellsToTabStop, Clusters } from "../text/width.ts";
import { CellStyle, PLAIN, type StyleReader } from "./cell_style.ts";

export const SPACE = 0x20;
/** In place of a character's code: the second cell of a wide character. */
export const CONTINUED = 0;
/** In place of a character's code: a cluster such as an emoji, whose width differs from one terminal to the next. */
export const DISPUTED = 1;

const TAB = 0x09;

const safeCluster = /* @__PURE__ */ memoize(1000, plainText);

/** ASCII, Latin, Greek and Cyrillic letters, dashes and quotes, box and block drawing, braille, and the marks of a bar. */
function isAlwaysNarrow(code: number): boolean {
  if (code < 0x7f) return code >= SPACE;
  if (code < 0x2010) return (code >= 0xa0 && code < 0x300 && code !== 0xad) || (code >= 0x391 && code < 0x483);
  return code <= 0x2027 || (code >= 0x2500 && code <= 0x25a0) || (code >= 0x2800 && code <= 0x28ff) ||
    code === 0x203a || code === 0x2713 || code === 0x2717;
}

/** Kana, Chinese characters, Hangul syllables, and their punctuation. */
function isAlwaysWide(code: number): boolean {
  return (code >= 0x3000 && code <= 0x30ff) || (code >= 0x4e00 && code <= 0x9fff) ||
    (code >= 0xac00 && code <= 0xd7a3) || (code >= 0xff01 && code <= 0xff60);
}

export class Cell extends CellStyle {
  code: number = SPACE;
  /** The text of a disputed cell. */
  cluster = "";

  set(code: number, style: CellStyle): void {
    this.code = code;
    this.copy(style);
  }

  get text(): string {
    return this.code === DISPUTED ? this.cluster : String.fromCharCode(this.code);
  }

  get isBlank(): boolean {
    return this.code === SPACE && this.equals(PLAIN);
  }
}

export class Row {
  /** The line that it was read from, and the styles at the line's two ends. */
  text = "";
  readonly startStyle: CellStyle = new CellStyle();
  readonly endStyle: CellStyle = new CellStyle();
  readonly cells: readonly Cell[];
  /** The cells from here on are blank, whatever they hold. */
  length = 0;
  hasDisputed = false;

  constructor(columns: number) {
    this.cells = Array.from({ length: columns }, () => new Cell());
  }

  /** Takes the characters, styles and links of a line. All other controls and sequences are dropped. */
  read(text: string, startStyle: CellStyle, readStyle: StyleReader): void {
    const { cells, endStyle: style } = this;
    this.text = text;
    this.hasDisputed = false;
    this.startStyle.copy(startStyle);
    style.copy(startStyle);
    let column = 0;
    /** The index after the last character that the fast path took. */
    let afterNarrow = -1;
    for (let index = 0; index < text.length;) {
      const code = text.charCodeAt(index);
      if (column < cells.length && isAlwaysNarrow(code)) {
        cells[column++]!.set(code, style);
        afterNarrow = ++index;
      } else if (startsSequence(code)) {
        const end = scanSequence(text, index);
        if (end >= 0) readStyle(style, text, index, end);
        index = end < 0 ? ~end : end;
      } else {
        const next = findSequence(text, index);
        const end = next < 0 ? text.length : next;
        // The character before may be the start of a cluster, as the digit of a keycap is.
        const back = index === afterNarrow ? 1 : 0;
        column = this.#readClusters(text.slice(index - back, end), column - back, style);
        index = end;
      }
    }
    this.length = Math.min(column, cells.length);
    while (this.length > 0 && cells[this.length - 1]!.isBlank) this.length--;
  }

  /** Gives the column after the text, which is past the edge once something has been cut. */
  #readClusters(text: string, column: number, style: CellStyle): number {
    const { cells } = this;
    for (const clusters = new Clusters(text); column <= cells.length && clusters.next();) {
      const { start, end } = clusters;
      const code = text.charCodeAt(start);
      const width = code === TAB ? cellsToTabStop(column) : clusters.width;
      const isBlank = code === TAB || column + width > cells.length;
      const isAgreed = end === start + 1 && (width === 1 ? isAlwaysNarrow(code) : isAlwaysWide(code));
      for (let at = 0; at < width; at++) cells[column + at]?.set(isBlank ? SPACE : at > 0 ? CONTINUED : code, style);
      if (width === 0) this.#addMarks(column, text.slice(start, end));
      else if (!isBlank && !isAgreed) this.#dispute(cells[column]!, text.slice(start, end));
      column += width;
    }
    return column;
  }

  /** An accent that a sequence has parted from its letter goes back to it. */
  #addMarks(column: number, marks: string): void {
    if (column === 0 || !/^\p{M}/u.test(marks)) return;
    while (this.cells[--column]!.code === CONTINUED);
    this.#dispute(this.cells[column]!, this.cells[column]!.text + marks);
  }

  #dispute(cell: Cell, cluster: string): void {
    cell.code = DISPUTED;
    cell.cluster = safeCluster(cluster);
    this.hasDisputed = true;
  }
}
