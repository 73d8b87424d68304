// The one place that knows where an escape sequence starts and ends. It reads text as a terminal does: a sequence that
// is broken off ends before the character that broke it, and one that never ends takes the rest of the text.

import { checkString } from "../internal/check.ts";

const ESC = 0x1b;
const CSI = 0x9b;
const OSC = 0x9d;
const ST = 0x9c;
const BEL = 0x07;
const CAN = 0x18;
const SUB = 0x1a;
/** Added to the byte after ESC, it gives the 8-bit form of the same control. */
const TO_8_BIT = 0x40;
const INTRODUCER = /[\x1b\x90\x98\x9b\x9d-\x9f]/g;
const EIGHT_BIT = /[\x90-\x9f]/;
/** In this string alone, an ESC that is doubled is content. */
export const TMUX_STRING = "\x1bPtmux;";

let sequencePattern: RegExp | undefined;

/** Matches what {@linkcode skipSequence} skips. A test checks that the two agree. */
function createSequencePattern(): RegExp {
  const osc = "[^\\x07\\x18\\x1a\\x1b\\x90\\x98\\x9b-\\x9f]*(?:[\\x07\\x9c]|\\x1b\\\\)?";
  const content = "[^\\x18\\x1a\\x1b\\x90\\x98\\x9b-\\x9f]*";
  const string = `${content}(?:\\x9c|\\x1b\\\\)?`;
  const csi = "[ -?]*[@-~]?";
  const sevenBit = `\\[${csi}|\\]${osc}|Ptmux;(?:${content}\\x1b\\x1b)*${string}|[PX^_]${string}|[ -/]*[0-~]?`;
  return new RegExp(`\\x1b(?:${sevenBit})|\\x9b${csi}|\\x9d${osc}|[\\x90\\x98\\x9e\\x9f]${string}`, "g");
}

/** DCS, SOS, OSC, PM and APC. */
function opensString(code: number): boolean {
  return code === 0x90 || code === 0x98 || (code >= OSC && code <= 0x9f);
}

export function startsSequence(code: number): boolean {
  return code === ESC || code === CSI || opensString(code);
}

/** The index of the first sequence at or after `from`, or -1. */
export function findSequence(text: string, from: number): number {
  INTRODUCER.lastIndex = from;
  return INTRODUCER.test(text) ? INTRODUCER.lastIndex - 1 : -1;
}

function findEscape(text: string, from: number): number {
  return text.indexOf("\x1b", from);
}

/** {@linkcode findSequence}, or a faster function if the text has no 8-bit sequence. For repeated searches. */
export function finderFor(text: string): typeof findSequence {
  return EIGHT_BIT.test(text) ? findSequence : findEscape;
}

/** The 8-bit code of the control that opens the sequence at `start`; ESC for a short escape. */
function introducerAt(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first !== ESC) return first;
  const code = text.charCodeAt(start + 1) + TO_8_BIT;
  return code === CSI || opensString(code) ? code : ESC;
}

/**
 * The index after the sequence that starts at `start`. For a sequence that is broken off or unfinished, the bitwise
 * complement of that index, which is negative.
 */
export function scanSequence(text: string, start: number): number {
  const is7BitCsi = text.charCodeAt(start + 1) === CSI - TO_8_BIT && text.charCodeAt(start) === ESC;
  return is7BitCsi ? scanToFinal(text, start + 2, 0x40) : scanAnySequence(text, start);
}

function scanToFinal(text: string, index: number, firstFinal: number): number {
  for (; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= firstFinal) return code < 0x7f ? index + 1 : ~index;
    if (code < 0x20) break;
  }
  return ~index;
}

function scanAnySequence(text: string, start: number): number {
  const length = text.length;
  const introducer = introducerAt(text, start);
  let index = introducer !== ESC && text.charCodeAt(start) === ESC ? start + 2 : start + 1;
  if (introducer === CSI || introducer === ESC) return scanToFinal(text, index, introducer === CSI ? 0x40 : 0x30);

  for (; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x20 && code < 0x80) continue;
    if (code === ST || (code === BEL && introducer === OSC)) return index + 1;
    if (code === ESC && index + 1 === length) return ~length;
    if (code === ESC && text.charCodeAt(index + 1) + TO_8_BIT === ST) return index + 2;
    if (code === ESC && text.charCodeAt(index + 1) === ESC && text.startsWith(TMUX_STRING, start)) index++;
    else if (code === CAN || code === SUB || startsSequence(code)) break;
  }
  return ~index;
}

/** The index after the sequence at `start`, whole or not. */
export function skipSequence(text: string, start: number): number {
  const end = scanSequence(text, start);
  return end < 0 ? ~end : end;
}

/** The engine's own replace joins the runs of text about twice as fast as a loop can. */
export function withoutSequences(text: string): string {
  return text.replace(sequencePattern ??= createSequencePattern(), "");
}

/**
 * Calls back with each run of text and each complete sequence, in order. Broken sequences are left out.
 * Returns the unfinished sequence that the text ends in, or `""`.
 */
export function walk(text: string, onText: (text: string) => void, onSequence: (sequence: string) => void): string {
  let from = 0;
  for (let start = findSequence(text, 0); start >= 0; start = findSequence(text, from)) {
    if (start > from) onText(text.slice(from, start));
    const end = scanSequence(text, start);
    if (~end === text.length) return text.slice(start);
    if (end >= 0) onSequence(text.slice(start, end));
    from = end < 0 ? ~end : end;
  }
  if (from < text.length) onText(text.slice(from));
  return "";
}

/** A piece of terminal output. */
export interface Token {
  /** `"control"` is one C0 or C1 character, `"escape"` a short escape, `"invalid"` a broken or unfinished sequence. */
  type: "text" | "control" | "escape" | "csi" | "osc" | "dcs" | "apc" | "pm" | "sos" | "invalid";
  /** The characters, as they stood. */
  text: string;
}

const TYPES: Record<number, Token["type"]> = {
  0x1b: "escape",
  0x90: "dcs",
  0x98: "sos",
  0x9b: "csi",
  0x9d: "osc",
  0x9e: "pm",
  0x9f: "apc",
};

/**
 * Splits terminal output into text, controls and sequences, 7- or 8-bit. The tokens' texts, joined, are the input.
 *
 * ```ts
 * import { ansi } from "@konsoru/core";
 * ansi.tokenize("\x1b[1mhi\n").map((token) => token.type); // ["csi", "text", "control"]
 * ```
 */
export function tokenize(text: string): Token[] {
  checkString("tokenize", "text", text);
  const tokens: Token[] = [];
  for (let from = 0; from < text.length;) {
    const start = findSequence(text, from);
    const between = text.slice(from, start < 0 ? text.length : start);
    between.split(/([\x00-\x1f\x7f-\x9f])/).forEach((piece, index) => {
      if (piece) tokens.push({ type: index % 2 ? "control" : "text", text: piece });
    });
    if (start < 0) break;
    const end = scanSequence(text, start);
    from = end < 0 ? ~end : end;
    tokens.push({ type: end < 0 ? "invalid" : TYPES[introducerAt(text, start)]!, text: text.slice(start, from) });
  }
  return tokens;
}
