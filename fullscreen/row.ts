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

export class Row {
  /** The line that it was read from, and the styles at the line's two ends. */
  text = "";
  readonly startStyle: CellStyle = new CellStyle();
  readonly endStyle: CellStyle = new CellStyle();
  /** The cells from here on are blank, whatever the arrays hold. */
  length = 0;
  readonly codes: Uint16Array;
  readonly styles: CellStyle[];
  hasDisputed = false;
  /** The text of each disputed cell. */
  readonly #clusters: string[] = [];
  /** Neighbours in one style share an object: the one that is kept here for the first of them. */
  readonly #keptStyles: CellStyle[] = [];

  constructor(columns: number) {
    this.codes = new Uint16Array(columns);
    this.styles = new Array(columns).fill(PLAIN);
  }

  textAt(column: number): string {
    const code = this.codes[column]!;
    return code === DISPUTED ? this.#clusters[column]! : String.fromCharCode(code);
  }

  /** Takes the characters, styles and links of a line. All other controls and sequences are dropped. */
  read(text: string, startStyle: CellStyle, readStyle: StyleReader): void {
    const { codes, styles, endStyle } = this;
    this.text = text;
    this.hasDisputed = false;
    this.startStyle.copy(startStyle);
    endStyle.copy(startStyle);
    let style = this.startStyle;
    let column = 0;
    /** The index after the last character that the fast path took. */
    let afterNarrow = -1;
    for (let index = 0; index < text.length;) {
      const code = text.charCodeAt(index);
      if (column < codes.length && isAlwaysNarrow(code)) {
        codes[column] = code;
        styles[column++] = style;
        afterNarrow = ++index;
      } else if (startsSequence(code)) {
        const end = scanSequence(text, index);
        if (end >= 0) readStyle(endStyle, text, index, end);
        style = this.#keptStyles[column] ??= new CellStyle();
        style.copy(endStyle);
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
    column = Math.min(column, codes.length);
    while (column > 0 && codes[column - 1] === SPACE && styles[column - 1]!.equals(PLAIN)) column--;
    this.length = column;
  }

  /** Gives the column after the text, which is past the edge once something has been cut. */
  #readClusters(text: string, column: number, style: CellStyle): number {
    const { codes, styles } = this;
    for (const clusters = new Clusters(text); column <= codes.length && clusters.next();) {
      const { start, end } = clusters;
      const code = text.charCodeAt(start);
      const width = code === TAB ? cellsToTabStop(column) : clusters.width;
      const isBlank = code === TAB || column + width > codes.length;
      for (let cell = column; cell < column + width && cell < codes.length; cell++) {
        codes[cell] = isBlank ? SPACE : cell > column ? CONTINUED : code;
        styles[cell] = style;
      }
      const isAgreed = end === start + 1 && (width === 1 ? isAlwaysNarrow(code) : isAlwaysWide(code));
      if (width === 0) this.#addMarks(column, text.slice(start, end));
      else if (!isBlank && !isAgreed) this.#setDisputed(column, text.slice(start, end));
      column += width;
    }
    return column;
  }

  /** An accent that a sequence has parted from its letter goes back to it. */
  #addMarks(column: number, marks: string): void {
    if (column === 0 || !/^\p{M}/u.test(marks)) return;
    while (this.codes[--column] === CONTINUED);
    this.#setDisputed(column, this.textAt(column) + marks);
  }

  #setDisputed(column: number, cluster: string): void {
    this.codes[column] = DISPUTED;
    this.#clusters[column] = safeCluster(cluster);
    this.hasDisputed = true;
  }
}
