// Grapheme clusters by the rules of UAX #29, and the cells that each takes.

import {
  AMBIGUOUS,
  CONSONANT,
  CONTROL,
  EMOJI,
  EXTEND,
  JOINER,
  LEADING_JAMO,
  LINKER,
  MASK,
  NARROW,
  NON_JOINER,
  OTHER,
  PICTOGRAPH,
  PREPEND,
  REGIONAL,
  SPACING_MARK,
  SYLLABLE,
  TRAILING_JAMO,
  VOWEL_JAMO,
} from "./unicode_properties.ts";
import { LETTERS, RUNS } from "./unicode_table.ts";

const EMOJI_STYLE = 0xfe0f;
const KEYCAP = 0x20e3;
/** No code point below this joins the one before it. */
const FIRST_JOINING = 0x300;

let unpacked: Uint8Array | undefined;

/** The properties of every code point. Unpacked on first use, which ASCII never causes. */
export function propertyTable(): Uint8Array {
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

export function isPrintableAscii(code: number): boolean {
  return (code - 0x20) >>> 0 < 0x7f - 0x20;
}

export function cellsOf(properties: number, ambiguousIsWide: boolean): number {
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
  /** Where it ends. Set it to go on from another boundary. */
  end = 0;
  /** Its cells. */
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
    if (isPrintableAscii(code) && (start + 1 === text.length || text.charCodeAt(start + 1) < FIRST_JOINING)) {
      this.end = start + 1;
      this.width = NARROW;
    } else {
      this.#read(text, start);
    }
    return true;
  }

  #cells(properties: number): number {
    return cellsOf(properties, this.#ambiguousIsWide);
  }

  #read(text: string, start: number): void {
    const table = propertyTable();
    let last = text.codePointAt(start)!;
    let end = start + (last > 0xffff ? 2 : 1);
    let before = table[last]! & MASK;
    let width = this.#cells(table[last]!);
    // The class of the last character that is no mark, for as long as the marks after it let it join another.
    let base = before;
    let linked = false;
    if (last === 0x0d && text.charCodeAt(end) === 0x0a) end++;

    while (end < text.length && before !== CONTROL) {
      const code = text.codePointAt(end)!;
      const properties = table[code]!;
      const kind = properties & MASK;
      if (kind >= EXTEND) {
        const isPicture = code === EMOJI_STYLE || isSkinTone(code) ? base === PICTOGRAPH : code === KEYCAP;
        if (isPicture && (table[last]! & EMOJI || table[text.charCodeAt(start)]! & EMOJI)) width = Math.max(width, 2);
        else width += this.#cells(properties);
        if (kind === LINKER) linked = true;
        const parts = base === CONSONANT ? kind === NON_JOINER : before === JOINER;
        if (parts || kind === SPACING_MARK) base = OTHER;
      } else {
        if (kind === PICTOGRAPH && before === JOINER && base === PICTOGRAPH) width = Math.max(width, 2);
        else if (kind === REGIONAL && before === REGIONAL && base === REGIONAL) width++;
        else if (kind === CONSONANT && base === CONSONANT && linked) width = Math.max(width, 1);
        else if (before === PREPEND && kind !== CONTROL) width += this.#cells(properties);
        else if (!continuesHangul(before, last, kind)) break;
        else if (kind === LEADING_JAMO || kind === SYLLABLE) width += this.#cells(properties);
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
