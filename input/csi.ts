// Control sequences: finds their end, and hands them to the protocol that they belong to.

import { type Decoded, isDigit, orUnknown, type Source, unknown } from "./decoded.ts";
import type { InputEvent } from "./events.ts";
import {
  ALL_MODIFIERS,
  CAPS_LOCK,
  characterKey,
  consoleKey,
  csiKey,
  letterKey,
  NUM_LOCK,
  SHIFT,
  withAlt,
} from "./keys.ts";
import { kittyKey, otherKey } from "./kitty.ts";
import { mouseEvent } from "./mouse.ts";
import { csiReply } from "./replies.ts";
import { decodePaste } from "./strings.ts";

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

function interpret(name: string, parameters: Parameter[], source: Source): InputEvent | undefined {
  if (name === "u") return kittyKey(parameters);
  const key = name.length === 1 && (name !== "R" || mayBeF3(parameters, source)) && csiKey(parameters, name);
  if (key) return key;
  const values = parameters.map(([value]) => value);
  const [first = 0, second = 0, third = 0] = values;
  if (name === "<M" || name === "<m") {
    return values.length === 3 ? mouseEvent(first, second, third, name === "<m") : undefined;
  }
  if (name === "~" && first === OTHER_KEY && values.length === 3) return otherKey(third, parameters[1]);
  return csiReply(name, values);
}

/** The sequence from `start` to `end`, whose parameters begin at `from`. */
function decodeWhole(source: Source, start: number, end: number, from = start + 2): Decoded | undefined {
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
  return orUnknown(interpret(name, hasParameters ? parameters : [], source), source, start, end);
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
  if (at > first && bytes[at] === 0x7e) return decodeWhole(source, start, at + 1, first);
  const event = consoleKey(String.fromCharCode(bytes[first] ?? 0));
  return event ? { event, end: first + 1 } : unknown(source, start, first);
}

/** The sequence whose `ESC [` is at `start`. */
export function decodeCsi(source: Source, start: number): Decoded | undefined {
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
  if (at > first && bytes[at] === 0x24) return decodeWhole(source, start, at + 1);

  at = skipBody(bytes, at, limit);
  if (at === limit) return unknown(source, start, at, "sequence");
  if (at === bytes.length && source.follows === "more") return undefined;
  if (isFinal(bytes[at])) return decodeWhole(source, start, at + 1);
  return at === first ? { event: withAlt(characterKey(0x5b)), end: at } : unknown(source, start, at);
}

/** The rest of a sequence that was too long. */
export function decodeCsiRest(source: Source, start: number): Decoded | undefined {
  const at = skipBody(source.bytes, start, start + LONGEST_SEQUENCE);
  if (at === start + LONGEST_SEQUENCE) return unknown(source, start, at, "sequence");
  if (at === source.bytes.length && source.follows === "more") return undefined;
  return unknown(source, start, isFinal(source.bytes[at]) ? at + 1 : at);
}
