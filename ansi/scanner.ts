// The one place that knows where an escape sequence starts and ends. It reads text as a terminal does: a sequence that
// is broken off ends before the character that broke it, and one that never ends takes the rest of the text.

const ESC = 0x1b;
const CSI = 0x9b;
const OSC = 0x9d;
const ST = 0x9c;
const BEL = 0x07;
const CAN = 0x18;
const SUB = 0x1a;
/** What the byte after ESC lacks to be the 8-bit form of the same control. */
const TO_8_BIT = 0x40;
const INTRODUCER = /[\x1b\x90\x98\x9b\x9d-\x9f]/g;
const EIGHT_BIT = /[\x90-\x9f]/;
/** In this string alone, an ESC that is doubled is content. */
export const TMUX_STRING = "\x1bPtmux;";

let sequencePattern: RegExp | undefined;

/** What {@linkcode skipSequence} passes, as a pattern. A test holds the two together. */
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

/** {@linkcode findSequence}, or a quicker one that does for this text. It pays where there are several sequences. */
export function finderFor(text: string): typeof findSequence {
  return EIGHT_BIT.test(text) ? findSequence : findEscape;
}

/** The 8-bit code of the control that opens the sequence at `start`; ESC for a short escape. */
export function introducerAt(text: string, start: number): number {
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
  const isUsual = text.charCodeAt(start + 1) === CSI - TO_8_BIT && text.charCodeAt(start) === ESC;
  return isUsual ? scanToFinal(text, start + 2, 0x40) : scanUnusual(text, start);
}

function scanToFinal(text: string, index: number, firstFinal: number): number {
  for (; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= firstFinal) return code < 0x7f ? index + 1 : ~index;
    if (code < 0x20) break;
  }
  return ~index;
}

function scanUnusual(text: string, start: number): number {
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
 * Hands over the runs of text and the whole sequences in order, and leaves out the broken ones.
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
