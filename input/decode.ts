// Decodes one event from the bytes at some index, with no timer and no state. Each `decode` function gives `undefined`
// while it needs more bytes.

import type { InputEvent, MouseEvent } from "./events.ts";
import {
  ALL_MODIFIERS,
  CAPS_LOCK,
  characterKey,
  consoleKey,
  csiKey,
  kittyKey,
  letterKey,
  modifyOtherKeysKey,
  NUM_LOCK,
  SHIFT,
  ss3Key,
  withAlt,
} from "./keys.ts";

/** Something too long for one event, whose rest is still to come. */
export type Continuation = "paste" | "sequence" | "string";

export interface Source {
  bytes: Uint8Array;
  /** What comes after these bytes. After a `"silence"`, only a paste may continue. */
  follows: "more" | "silence" | "nothing";
  /** The index up to which an earlier try found no end of the paste or string. It keeps the time linear. */
  searched: number;
  expectsCursor: boolean;
  /** Whether the kitty protocol is on, which adds the lock keys to the modifiers. */
  expectsLocks: boolean;
}

export interface Decoded {
  event: InputEvent;
  /** The index after its bytes. */
  end: number;
  continues?: Continuation | undefined;
}

export const ESC = 0x1b;

export function sourceOf(bytes: Uint8Array): Source {
  return { bytes, follows: "more", searched: 0, expectsCursor: false, expectsLocks: false };
}

function isDigit(byte = 0): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

function unknown({ bytes }: Source, start: number, end: number, continues?: Continuation): Decoded {
  // A copy, which Buffer's `slice` would not make.
  return { event: { type: "unknown", bytes: new Uint8Array(bytes.subarray(start, end)) }, end, continues };
}

function orUnknown(event: InputEvent | undefined, source: Source, start: number, end: number): Decoded {
  return event ? { event, end } : unknown(source, start, end);
}

let decoder: TextDecoder | undefined;

function textOf(bytes: Uint8Array): string {
  return (decoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes);
}

// The mouse

const MOTION = 32;
/** Indexed by the two highest bits of the button code, and then by the two lowest. */
const BUTTONS = [["left", "middle", "right", "none"], ["up", "down", "left", "right"], ["back", "forward"]] as const;

/** xterm's button code, which the SGR and legacy encodings share. Only SGR has `isRelease`. */
function mouseEvent(code: number, column: number, row: number, isRelease = false): MouseEvent | undefined {
  const button = code >= 0 && code < 256 ? BUTTONS[code >> 6]?.[code & 3] : undefined;
  if (!button || !(column >= 1 && row >= 1)) return undefined;
  const isWheel = code >> 6 === 1;
  // Some terminals follow a sideways wheel with a release, which would double it.
  if (isWheel && isRelease) return undefined;
  return {
    type: "mouse",
    action: isWheel ? "wheel" : code & MOTION ? "move" : isRelease || button === "none" ? "release" : "press",
    button,
    row,
    column,
    ctrl: (code & 16) !== 0,
    alt: (code & 8) !== 0,
    shift: (code & 4) !== 0,
  };
}

// Replies to queries

const MODE_STATES = ["unknown", "set", "reset", "permanentlySet", "permanentlyReset"] as const;
const COLOR_TARGETS = { 10: "foreground", 11: "background", 12: "cursor" } as const;
const COLOR = /^(?:4;(\d{1,3})|(1[0-2]));rgba?:([\da-f]{1,4})\/([\da-f]{1,4})\/([\da-f]{1,4})(?:\/[\da-f]{1,4})?$/i;

/** `name` is the sequence's private marker, intermediate bytes and final byte. */
function csiReply(name: string, values: number[]): InputEvent | undefined {
  const [first = 0, second = 0, third = 0] = values;
  switch (name) {
    case "I":
    case "O":
      return values.length === 0 ? { type: "focus", focused: name === "I" } : undefined;
    case "R":
    case "?R":
      return values.length >= 2 ? { type: "cursor", row: first || 1, column: second || 1 } : undefined;
    case "t":
      // 8 answers a request; 48 is sent unasked under mode 2048.
      return (first === 8 || first === 48) && values.length >= 3
        ? { type: "resize", columns: third, rows: second }
        : undefined;
    case "$y":
    case "?$y": {
      const state = values.length >= 2 ? MODE_STATES[second] : undefined;
      return state && { type: "mode", mode: first, state, private: name === "?$y" };
    }
    case "?c":
      return { type: "attributes", kind: "primary", values };
    case ">c":
      return { type: "attributes", kind: "secondary", values };
    case "?u":
      return { type: "attributes", kind: "keyboard", values };
  }
}

function oscReply(body: string): InputEvent | undefined {
  const [, index, target, ...channels] = COLOR.exec(body) ?? [];
  if (channels.length === 0) return undefined;
  const [r = 0, g = 0, b = 0] = channels.map((hex) => Math.round(parseInt(hex, 16) / (16 ** hex.length - 1) * 255));
  if (index) return { type: "color", target: "palette", index: Number(index), color: { r, g, b } };
  return { type: "color", target: COLOR_TARGETS[Number(target) as 10], color: { r, g, b } };
}

// Pastes and control strings, which both run until a terminator

const LONGEST_PASTE = 16_777_216;
const LONGEST_STRING = 1_048_576;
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

// Control sequences (CSI)

const LONGEST_SEQUENCE = 256;
const PASTE_START = 200;
const OTHER_KEY = 27;
/** The legacy mouse encoding adds this to each number. */
const MOUSE_OFFSET = 32;

/** A number, and the sub-parameters after it. */
type Parameter = [number, ...number[]];

function isFinal(byte = 0): boolean {
  return byte >= 0x40 && byte < 0x7f;
}

/** The index of the first byte from `from` on that is no parameter or intermediate byte, or `limit`. */
function skipBody(bytes: Uint8Array, from: number, limit: number): number {
  while (from < limit && from < bytes.length && bytes[from]! >= 0x20 && bytes[from]! < 0x40) from++;
  return from;
}

/** The index after a key's number, which has two digits at most. */
function skipNumber(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < from + 2 && isDigit(bytes[at])) at++;
  return at;
}

/** F3 with modifiers is `CSI 1 ; 2..16 R`, and so is a cursor on the first row. It is a key unless a report is due. */
function mayBeF3([first, second]: Parameter[], { expectsCursor, expectsLocks }: Source): boolean {
  // A report has no sub-parameter.
  if (!first || !second || second.length > 1) return true;
  const modifiers = second[0] - 1;
  const held = expectsLocks ? modifiers & ~(CAPS_LOCK | NUM_LOCK) : modifiers;
  return first[0] === 1 && modifiers > 0 && held < ALL_MODIFIERS && !expectsCursor;
}

function csiEvent(name: string, parameters: Parameter[], source: Source): InputEvent | undefined {
  if (name === "u") return kittyKey(parameters);
  const key = name.length === 1 && (name !== "R" || mayBeF3(parameters, source)) && csiKey(parameters, name);
  if (key) return key;
  const values = parameters.map(([value]) => value);
  const [first = 0, second = 0, third = 0] = values;
  if (name === "<M" || name === "<m") {
    return values.length === 3 ? mouseEvent(first, second, third, name === "<m") : undefined;
  }
  if (name === "~" && first === OTHER_KEY && values.length === 3) return modifyOtherKeysKey(third, parameters[1]);
  return csiReply(name, values);
}

/** The sequence from `start` to `end`, whose parameters begin at `from`. */
function decodeCompleteCsi(source: Source, start: number, end: number, from = start + 2): Decoded | undefined {
  let parts: Parameter = [0];
  const parameters = [parts];
  let hasParameters = false;
  let name = "";
  for (let at = from, value = 0; at < end; at++) {
    const byte = source.bytes[at]!;
    if (byte < 0x30 || byte > 0x3b) {
      name += String.fromCharCode(byte);
      continue;
    }
    hasParameters = true;
    value = byte < 0x3a ? value * 10 + byte - 0x30 : 0;
    if (value >= 2 ** 31) return unknown(source, start, end);
    if (byte === 0x3b) parameters.push(parts = [0]);
    else if (byte === 0x3a) parts.push(0);
    else parts[parts.length - 1] = value;
  }
  if (name === "~" && parameters.length === 1 && parts[0] === PASTE_START) return decodePaste(source, end);
  return orUnknown(csiEvent(name, hasParameters ? parameters : [], source), source, start, end);
}

/** `CSI M` and three bytes. */
function decodeLegacyMouse(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  for (let at = start + 3; at < start + 6; at++) {
    if (at === bytes.length && source.follows === "more") return undefined;
    // 0 stands for a place past 223, which the encoding cannot hold.
    if (at === bytes.length || (bytes[at]! > 0 && bytes[at]! < MOUSE_OFFSET)) return unknown(source, start, at);
  }
  const valueAt = (index: number) => (bytes[start + index] || 256) - MOUSE_OFFSET;
  return orUnknown(mouseEvent(valueAt(3), valueAt(4), valueAt(5)), source, start, start + 6);
}

/** `CSI [ letter` from the Linux console, and `CSI [ number ~` from PuTTY. */
function decodeSecondBracket(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  const first = start + 3;
  const at = skipNumber(bytes, first);
  if (at === bytes.length && source.follows === "more") return undefined;
  if (at > first && bytes[at] === 0x7e) return decodeCompleteCsi(source, start, at + 1, first);
  const event = consoleKey(String.fromCharCode(bytes[first] ?? 0));
  return event ? { event, end: first + 1 } : unknown(source, start, first);
}

/** The sequence whose `ESC [` is at `start`. */
function decodeCsi(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  const first = start + 2;
  const limit = start + LONGEST_SEQUENCE;
  if (bytes[first] === 0x4d) return decodeLegacyMouse(source, start);
  if (bytes[first] === 0x5b) return decodeSecondBracket(source, start);
  // The arrows, which have no parameter to read.
  const key = isFinal(bytes[first]) && letterKey(bytes[first]!, 0, SHIFT);
  if (key) return { event: key, end: first + 1 };

  // rxvt ends a number with "$", which anywhere else is an intermediate byte.
  let at = skipNumber(bytes, first);
  if (at > first && bytes[at] === 0x24) return decodeCompleteCsi(source, start, at + 1);

  at = skipBody(bytes, at, limit);
  if (at === limit) return unknown(source, start, at, "sequence");
  if (at === bytes.length && source.follows === "more") return undefined;
  if (isFinal(bytes[at])) return decodeCompleteCsi(source, start, at + 1);
  return at === first ? { event: withAlt(characterKey(0x5b)), end: at } : unknown(source, start, at);
}

/** The rest of a sequence that was too long. */
export function decodeCsiRest(source: Source, start: number): Decoded | undefined {
  const at = skipBody(source.bytes, start, start + LONGEST_SEQUENCE);
  if (at === start + LONGEST_SEQUENCE) return unknown(source, start, at, "sequence");
  if (at === source.bytes.length && source.follows === "more") return undefined;
  return unknown(source, start, isFinal(source.bytes[at]) ? at + 1 : at);
}

// Characters, and the choice of a decoder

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
