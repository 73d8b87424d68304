// Measures text: its grapheme clusters by the rules of UAX #29, and the terminal cells that each takes.

import { checkString } from "../internal/check.ts";
import { skipSequence, startsSequence } from "../ansi/scanner.ts";
import { stripAnsi } from "../ansi/sanitize.ts";
import { LETTERS, RUNS } from "./unicode_table.ts";

// What the table holds for a code point, in one byte: its width, its grapheme cluster class, and whether it is an
// emoji.

// Bits 0 and 1: the width.
export const ZERO = 0;
export const NARROW = 1;
export const WIDE = 2;
/** Narrow or wide as the terminal is set; also the mask for the width. */
export const AMBIGUOUS = 3;

// Bits 2 to 5: the classes of UAX #29. Those from `EXTEND` up join whatever is before them.
export const OTHER = 0;
export const SYLLABLE = 4;
export const PICTOGRAPH = 8;
export const CONSONANT = 12;
export const CONTROL = 16;
export const PREPEND = 20;
export const REGIONAL = 24;
export const LEADING_JAMO = 28;
export const VOWEL_JAMO = 32;
export const TRAILING_JAMO = 36;
export const EXTEND = 40;
export const LINKER = 44;
/** Extends a cluster, but ends an Indic conjunct. */
export const NON_JOINER = 48;
export const JOINER = 52;
export const SPACING_MARK = 56;
export const MASK = 60;

/** Bit 6: U+FE0F or a skin tone turns it into a wide picture. */
export const EMOJI = 64;

const EMOJI_STYLE = 0xfe0f;
const KEYCAP = 0x20e3;
/** No code point below this joins the one before it. */
const FIRST_JOINING = 0x300;

let unpacked: Uint8Array | undefined;

/** The properties of every code point. Unpacked on first use, which ASCII never causes. */
function propertyTable(): Uint8Array {
  if (unpacked) return unpacked;
  unpacked = new Uint8Array(0x110000);
  for (let index = 0, start = 0, count = 0; index < RUNS.length; index++) {
    const code = RUNS.charCodeAt(index);
    if (code <= 0x39) {
      count = count * 10 + code - 0x30;
    } else {
      unpacked.fill(LETTERS[code - (code < 97 ? 65 : 71)]!, start, start += count || 1);
      count = 0;
    }
  }
  return unpacked;
}

function isPrintableAscii(code: number): boolean {
  return (code - 0x20) >>> 0 < 0x7f - 0x20;
}

/** Box and block drawing, braille, and the marks of a bar. A frame that has no others never needs the table. */
function isNarrowSymbol(code: number): boolean {
  return (code >= 0x2500 && code <= 0x25a0) || (code >= 0x2800 && code <= 0x28ff) || code === 0x203a ||
    code === 0x2713 || code === 0x2717 || code === 0x2026 || code === 0x2016;
}

function cellsOf(properties: number, ambiguousIsWide: boolean): number {
  const cells = properties & AMBIGUOUS;
  return cells !== AMBIGUOUS ? cells : ambiguousIsWide ? 2 : 1;
}

function continuesHangul(before: number, beforeCode: number, kind: number): boolean {
  if (before === LEADING_JAMO) return kind === LEADING_JAMO || kind === VOWEL_JAMO || kind === SYLLABLE;
  // Every 28th syllable ends in a vowel.
  const endsInVowel = before === VOWEL_JAMO || (before === SYLLABLE && (beforeCode - 0xac00) % 28 === 0);
  if (kind === VOWEL_JAMO) return endsInVowel;
  return kind === TRAILING_JAMO && (endsInVowel || before === SYLLABLE || before === TRAILING_JAMO);
}

function isSkinTone(code: number): boolean {
  return code >= 0x1f3fb && code <= 0x1f3ff;
}

/** Steps through the clusters of a text that holds no escape sequence. */
export class Clusters {
  /** Where the current cluster starts. */
  start = 0;
  /** Where it ends. Set it to continue from another boundary. */
  end = 0;
  /** Its width in cells. */
  width = 0;
  readonly #text: string;
  readonly #ambiguousIsWide: boolean;

  constructor(text: string, ambiguousIsWide = false) {
    this.#text = text;
    this.#ambiguousIsWide = ambiguousIsWide;
  }

  /** Moves to the next cluster. Returns false at the end. */
  next(): boolean {
    const text = this.#text;
    const start = this.start = this.end;
    if (start >= text.length) return false;
    const code = text.charCodeAt(start);
    const following = start + 1 < text.length ? text.charCodeAt(start + 1) : 0;
    const isNarrow = isPrintableAscii(code) || (!unpacked && !this.#ambiguousIsWide && isNarrowSymbol(code));
    if (isNarrow && (following < FIRST_JOINING || (!unpacked && isNarrowSymbol(following)))) {
      this.end = start + 1;
      this.width = NARROW;
    } else {
      this.#read(text, start);
    }
    return true;
  }

  #read(text: string, start: number): void {
    const table = propertyTable();
    let last = text.codePointAt(start)!;
    let end = start + (last > 0xffff ? 2 : 1);
    let before = table[last]! & MASK;
    let width = cellsOf(table[last]!, this.#ambiguousIsWide);
    // The class of the last character that is not a mark. It becomes OTHER once that character can join no other.
    let base = before;
    let linked = false;
    if (last === 0x0d && text.charCodeAt(end) === 0x0a) end++;

    while (end < text.length && before !== CONTROL) {
      const code = text.codePointAt(end)!;
      const properties = table[code]!;
      const kind = properties & MASK;
      const cells = cellsOf(properties, this.#ambiguousIsWide);
      if (kind >= EXTEND) {
        const isPicture = code === EMOJI_STYLE || isSkinTone(code) ? base === PICTOGRAPH : code === KEYCAP;
        if (isPicture && (table[last]! & EMOJI || table[text.charCodeAt(start)]! & EMOJI)) width = Math.max(width, 2);
        else width += cells;
        if (kind === LINKER) linked = true;
        const endsJoining = base === CONSONANT ? kind === NON_JOINER : before === JOINER;
        if (endsJoining || kind === SPACING_MARK) base = OTHER;
      } else {
        if (kind === PICTOGRAPH && before === JOINER && base === PICTOGRAPH) width = Math.max(width, 2);
        else if (kind === REGIONAL && before === REGIONAL && base === REGIONAL) width++;
        else if (kind === CONSONANT && base === CONSONANT && linked) width = Math.max(width, 1);
        else if (before === PREPEND && kind !== CONTROL) width += cells;
        else if (!continuesHangul(before, last, kind)) break;
        else if (kind === LEADING_JAMO || kind === SYLLABLE) width += cells;
        base = kind === REGIONAL && before === REGIONAL ? OTHER : kind;
        linked = false;
      }
      before = kind;
      last = code;
      end += code > 0xffff ? 2 : 1;
    }
    this.end = end;
    this.width = width;
  }
}

const NOT_PRINTABLE_ASCII = /[^ -~]/;

/** Whether the text has only printable ASCII, so that it is safe and its length is its width. */
export function isAsciiText(text: string): boolean {
  return !NOT_PRINTABLE_ASCII.test(text);
}

/**
 * Starts from one cell for each code unit, so that ASCII needs no work, and corrects that for all else. Whole clusters
 * are read only around a character that may join its neighbour.
 */
function widthOf(text: string, ambiguousIsWide: boolean): number {
  const { length } = text;
  let table: Uint8Array | undefined;
  let clusters: Clusters | undefined;
  let afterSequence = -1;
  let width = length;
  for (let index = 0; index < length;) {
    let code: number;
    while (isPrintableAscii(code = text.charCodeAt(index++))) if (index === length) return width;
    const start = index - 1;
    if (code < 0xa0) {
      if (startsSequence(code)) index = afterSequence = skipSequence(text, start);
      width -= index - start;
      continue;
    }
    if (!table && !ambiguousIsWide && isNarrowSymbol(code)) continue;
    if ((code & 0xfc00) === 0xd800 && (code = text.codePointAt(start)!) > 0xffff) index++;
    const properties = (table ??= propertyTable())[code]!;
    if ((properties & MASK) <= CONTROL) {
      width += cellsOf(properties, ambiguousIsWide) - (index - start);
      continue;
    }

    clusters ??= new Clusters(text, ambiguousIsWide);
    if (start > clusters.end) {
      // The character before has been counted alone, and may be the start of this cluster.
      clusters.end = start - (start > 1 && text.codePointAt(start - 2)! > 0xffff ? 2 : 1);
      width -= cellsOf(table[text.codePointAt(clusters.end)!]!, ambiguousIsWide);
    }
    clusters.next();
    index = clusters.end;
    width += clusters.width - (index - start);
    // A cluster goes on across a sequence.
    if (start === afterSequence || (index < length && startsSequence(text.charCodeAt(index)))) {
      return widthOf(stripAnsi(text), ambiguousIsWide);
    }
  }
  return width;
}

/**
 * The terminal cells that a line takes, by grapheme cluster. Sequences and controls, tabs too, take none. Set
 * `ambiguousIsWide` for a terminal that draws East Asian Ambiguous characters in two cells.
 *
 * ```ts
 * import { visibleLength } from "@konsoru/core";
 * visibleLength("\x1b[1m日本\x1b[22m!"); // 5
 * ```
 */
export function visibleLength(text: string, options?: { ambiguousIsWide?: boolean }): number {
  if (checkString("measure text", "text", text) === "") return 0;
  if (isPrintableAscii(text.charCodeAt(0)) && !NOT_PRINTABLE_ASCII.test(text)) return text.length;
  return widthOf(text, options?.ambiguousIsWide === true);
}

const TAB_STOP = 8;

/** The cells from a column, counted from 0, to the next tab stop. */
export function cellsToTabStop(column: number): number {
  return TAB_STOP - column % TAB_STOP;
}
