// Pastes and control strings: the two things that run until a terminator.

import { type Decoded, ESC, orUnknown, type Source, textOf, unknown } from "./decoded.ts";
import { characterKey, withAlt } from "./keys.ts";
import { oscReply } from "./replies.ts";

const LONGEST_PASTE = 16 << 20;
const LONGEST_STRING = 1 << 20;
const LONGEST_REPLY = 64;
const PASTE_END = [ESC, 0x5b, 0x32, 0x30, 0x31, 0x7e];
const BEL = 0x07;
const BACKSLASH = 0x5c;
/** How the strings that terminals send begin. */
const REPLY_START = /^(\]\d|P[\d>!$+=]|_G)/;

/** The text from `from` on. */
export function decodePaste(source: Source, from: number): Decoded | undefined {
  const { bytes } = source;
  const paste = (to: number) => ({ type: "paste", text: textOf(bytes.subarray(from, to)) } as const);
  const limit = from + LONGEST_PASTE;
  for (let at = Math.max(from, source.searched); (at = bytes.indexOf(ESC, at)) >= 0 && at <= limit; at++) {
    if (PASTE_END.every((byte, index) => bytes[at + index] === byte)) {
      return { event: paste(at), end: at + PASTE_END.length };
    }
  }
  if (bytes.length >= limit + PASTE_END.length) {
    let end = limit;
    while (end > limit - 3 && (bytes[end]! & 0xc0) === 0x80) end--;
    return { event: paste(end), end, continues: "paste" };
  }
  if (source.follows === "nothing") return { event: paste(bytes.length), end: bytes.length };
  source.searched = Math.max(from, bytes.length - PASTE_END.length + 1);
}

/** A string whose introducer is at `start`, or with `isRest` the rest of one that was too long. */
export function decodeString(source: Source, start: number, isRest = false): Decoded | undefined {
  const { bytes } = source;
  const limit = start + LONGEST_STRING;
  let at = Math.max(isRest ? start : start + 2, source.searched);
  while (at < bytes.length && at < limit && bytes[at]! >= 0x20) at++;
  if (at === limit) return unknown(source, start, at, "string");

  if (bytes[at] === BEL || (bytes[at] === ESC && bytes[at + 1] === BACKSLASH)) {
    const isOsc = !isRest && bytes[start + 1] === 0x5d && at - start < LONGEST_REPLY;
    const event = isOsc ? oscReply(textOf(bytes.subarray(start + 2, at))) : undefined;
    return orUnknown(event, source, start, at + (bytes[at] === BEL ? 1 : 2));
  }
  if (source.follows === "more" && at + (bytes[at] === ESC ? 1 : 0) === bytes.length) {
    source.searched = at;
    return undefined;
  }
  // Broken off. Unless it began as a reply does, it was Alt with the introducer's key, and then typing.
  if (isRest || REPLY_START.test(textOf(bytes.subarray(start + 1, start + 3)))) return unknown(source, start, at);
  return { event: withAlt(characterKey(bytes[start + 1]!)), end: start + 2 };
}
