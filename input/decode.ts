// One event from the bytes at some index. It has no timer and no memory.

import { decodeCsi } from "./csi.ts";
import { type Decoded, ESC, isDigit, orUnknown, type Source, unknown } from "./decoded.ts";
import { characterKey, ss3Key, withAlt } from "./keys.ts";
import { decodeString } from "./strings.ts";

const CSI = 0x5b;
const SS3 = 0x4f;
/** The least code point that needs a UTF-8 sequence of each length. */
const LEAST_CODE = [0, 0, 0xa0, 0x800, 0x10000];
const LONGEST_SS3 = 8;

/** DCS, SOS, OSC, PM and APC. */
function opensString(byte: number): boolean {
  return byte === 0x50 || byte === 0x58 || (byte >= 0x5d && byte <= 0x5f);
}

function decodeCharacter(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  const lead = bytes[start]!;
  if (lead < 0x80) return { event: characterKey(lead), end: start + 1 };
  if (lead < 0xc2 || lead > 0xf4) return unknown(source, start, start + 1);
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let code = lead & (0x7f >> length);
  for (let at = start + 1; at < start + length; at++) {
    if (at === bytes.length && source.follows === "more") return undefined;
    const byte = bytes[at] ?? 0;
    if ((byte & 0xc0) !== 0x80) return unknown(source, start, at);
    code = code << 6 | byte & 0x3f;
  }
  const isValid = code >= LEAST_CODE[length]! && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return orUnknown(isValid ? characterKey(code) : undefined, source, start, start + length);
}

function decodeSs3(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  let modifiers = 0;
  let at = start + 2;
  for (; at < start + LONGEST_SS3 && (isDigit(bytes[at]) || bytes[at] === 0x3b); at++) {
    modifiers = bytes[at] === 0x3b ? 0 : modifiers * 10 + bytes[at]! - 0x30;
  }
  if (at === bytes.length && source.follows === "more") return undefined;
  const event = ss3Key(modifiers, String.fromCharCode(bytes[at] ?? 0));
  return event ? { event, end: at + 1 } : { event: withAlt(characterKey(SS3)), end: start + 2 };
}

/** ESC and then a key is that key with Alt. Before anything else, it is Escape. */
function decodeAlt(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  const escape = { event: characterKey(ESC), end: start + 1 };
  // Only CSI and SS3 start a key, and looking no further keeps a run of ESCs from nesting.
  if (bytes[start + 1] === ESC && start + 2 < bytes.length && bytes[start + 2] !== CSI && bytes[start + 2] !== SS3) {
    return escape;
  }
  const next = decode(source, start + 1);
  if (!next) return undefined;
  return next.event.type === "key" && !next.event.alt ? { event: withAlt(next.event), end: next.end } : escape;
}

export function decode(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  if (bytes[start] !== ESC) return decodeCharacter(source, start);
  if (start + 1 === bytes.length) return source.follows === "more" ? undefined : decodeCharacter(source, start);
  const second = bytes[start + 1]!;
  if (second === CSI) return decodeCsi(source, start);
  if (second === SS3) return decodeSs3(source, start);
  return opensString(second) ? decodeString(source, start) : decodeAlt(source, start);
}
