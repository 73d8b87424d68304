// One line of styled text, as the cells of a row.

import { plainText } from "../ansi/sanitize.ts";
import { findSequence, scanSequence, startsSequence } from "../ansi/scanner.ts";
import { cellsToTabStop, Clusters } from "../text/width.ts";
import { type CellStyle, isSameStyle, PLAIN, type StyleReader } from "./cell_style.ts";

export const SPACE = 0x20;
/** In place of a character's code: the second cell of a wide character. */
export const CONTINUED = 0;
/** In place of a character's code: a cluster such as an emoji, whose width differs from one terminal to the next. */
export const DISPUTED = 1;

const TAB = 0x09;

/** Latin, Greek and Cyrillic letters, dashes and quotes, box and block drawing, braille, and the marks of a bar. */
function isAlwaysNarrow(code: number): boolean {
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
  startStyle: CellStyle = PLAIN;
  endStyle: CellStyle = PLAIN;
  /** The cells from here on are blank, whatever the arrays hold. */
  length = 0;
  readonly codes: Uint16Array;
  readonly styles: CellStyle[];
  /** The text of each disputed cell, by its column. */
  readonly disputed: Map<number, string> = new Map();

  constructor(columns: number) {
    this.codes = new Uint16Array(columns);
    this.styles = new Array(columns).fill(PLAIN);
  }

  clear(): void {
    this.text = "";
    this.startStyle = this.endStyle = PLAIN;
    this.length = 0;
    if (this.disputed.size > 0) this.disputed.clear();
  }

  /** Takes the characters, styles and links of a line. All other controls and sequences are dropped. */
  read(text: string, style: CellStyle, readStyle: StyleReader): void {
    const { codes, styles } = this;
    this.clear();
    this.text = text;
    this.startStyle = style;
    let column = 0;
    for (let index = 0; index < text.length;) {
      const code = text.charCodeAt(index);
      if (column < codes.length && ((code >= SPACE && code < 0x7f) || isAlwaysNarrow(code))) {
        codes[column] = code;
        styles[column++] = style;
        index++;
      } else if (startsSequence(code)) {
        const end = scanSequence(text, index);
        if (end >= 0) style = readStyle(style, text, index, end);
        index = end < 0 ? ~end : end;
      } else {
        const next = findSequence(text, index);
        const end = next < 0 ? text.length : next;
        // The character before may be the start of a cluster, as the digit of a keycap is.
        const rereads = column > 0 && codes[column - 1]! >= SPACE && codes[column - 1] === text.charCodeAt(index - 1) &&
          styles[column - 1] === style;
        const back = rereads ? 1 : 0;
        column = this.#readClusters(text.slice(index - back, end), column - back, style);
        index = end;
      }
    }
    this.endStyle = style;
    column = Math.min(column, codes.length);
    while (column > 0 && codes[column - 1] === SPACE && isSameStyle(styles[column - 1]!, PLAIN)) column--;
    this.length = column;
  }

  /** Gives the column after the text, which is past the edge once something has been cut. */
  #readClusters(text: string, column: number, style: CellStyle): number {
    const { codes, styles } = this;
    for (const clusters = new Clusters(text); column <= codes.length && clusters.next();) {
      const code = text.charCodeAt(clusters.start);
      const width = code === TAB ? cellsToTabStop(column) : clusters.width;
      if (width === 0) {
        this.#addMarks(column, text.slice(clusters.start, clusters.end));
        continue;
      }
      const isBlank = code === TAB || column + width > codes.length;
      for (let cell = column; cell < column + width && cell < codes.length; cell++) {
        codes[cell] = isBlank ? SPACE : CONTINUED;
        styles[cell] = style;
      }
      const isAgreed = clusters.end - clusters.start === 1 &&
        (width === 1 ? code < 0x7f || isAlwaysNarrow(code) : isAlwaysWide(code));
      if (!isBlank) codes[column] = isAgreed ? code : DISPUTED;
      if (!isBlank && !isAgreed) this.disputed.set(column, plainText(text.slice(clusters.start, clusters.end)));
      column += width;
    }
    return column;
  }

  /** An accent that a sequence has parted from its letter goes back to it. */
  #addMarks(column: number, marks: string): void {
    if (column === 0 || !/^\p{M}/u.test(marks)) return;
    while (this.codes[--column] === CONTINUED);
    const letter = this.disputed.get(column) ?? String.fromCharCode(this.codes[column]!);
    this.codes[column] = DISPUTED;
    this.disputed.set(column, letter + plainText(marks));
  }
}
