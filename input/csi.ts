// Control sequences: finds their end, and hands them to the protocol that they belong to.

import { type Decoded, orUnknown, type Source, unknown } from "./decoded.ts";
import type { InputEvent } from "./events.ts";
import { characterKey, consoleKey, csiKey, withAlt } from "./keys.ts";
import { kittyKey } from "./kitty.ts";
import { mouseEvent } from "./mouse.ts";
import { csiReply } from "./replies.ts";
import { decodePaste } from "./strings.ts";

const LONGEST_SEQUENCE = 256;
const PASTE_START = 200;
const OTHER_KEY = 27;
/** The highest value of xterm's modifier parameter. */
const ALL_MODIFIERS = 16;
/** The legacy mouse encoding adds this to each number. */
const MOUSE_OFFSET = 32;

function isFinal(byte: number): boolean {
  return byte >= 0x40 && byte < 0x7f;
}

/** The index of the first byte from `from` on that is no parameter or intermediate byte, or `limit`. */
function skipBody(bytes: Uint8Array, from: number, limit: number): number {
  while (from < limit && from < bytes.length && bytes[from] >= 0x20 && bytes[from] < 0x40) from++;
  return from;
}

/** F3 with modifiers is `CSI 1 ; 2..16 R`, and so is a cursor on the first row. It is a key unless a report is due. */
function mayBeF3([first, second]: number[][], expectsCursor: boolean): boolean {
  return !second || (first[0] === 1 && second[0] >= 2 && second[0] <= ALL_MODIFIERS && !expectsCursor);
}

function interpret(name: string, parameters: number[][], expectsCursor: boolean): InputEvent | undefined {
  if (name === "u") return kittyKey(parameters);
  const key = name.length === 1 && (name !== "R" || mayBeF3(parameters, expectsCursor)) && csiKey(parameters, name);
  if (key) return key;
  const values = parameters.map(([value]) => value);
  const [first, second, third] = values;
  if (name === "<M" || name === "<m") {
    return values.length === 3 ? mouseEvent(first, second, third, name === "<m") : undefined;
  }
  if (name === "~" && first === OTHER_KEY && values.length === 3) return kittyKey([[third], parameters[1]]);
  return csiReply(name, values);
}

function decodeWhole(source: Source, start: number, end: number): Decoded | undefined {
  let parts = [0];
  const parameters = [parts];
  let hasParameters = false;
  let name = "";
  for (let at = start + 2; at < end; at++) {
    const byte = source.bytes[at];
    if (byte < 0x30 || byte > 0x3b) {
      name += String.fromCharCode(byte);
      continue;
    }
    hasParameters = true;
    if (byte === 0x3b) parameters.push(parts = [0]);
    else if (byte === 0x3a) parts.push(0);
    else parts[parts.length - 1] = parts[parts.length - 1] * 10 + byte - 0x30;
    if (parts[parts.length - 1] >= 2 ** 31) return unknown(source, start, end);
  }
  if (name === "~" && parameters.length === 1 && parts[0] === PASTE_START) return decodePaste(source, end);
  return orUnknown(interpret(name, hasParameters ? parameters : [], source.expectsCursor), source, start, end);
}

/** `CSI M` and three bytes. */
function decodeLegacyMouse(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  for (let at = start + 3; at < start + 6; at++) {
    if (at === bytes.length && source.follows === "more") return undefined;
    // 0 stands for a place past 223, which the encoding cannot hold.
    if (at === bytes.length || (bytes[at] > 0 && bytes[at] < MOUSE_OFFSET)) return unknown(source, start, at);
  }
  const [code, column, row] = Array.from(bytes.subarray(start + 3, start + 6), (byte) => (byte || 256) - MOUSE_OFFSET);
  return orUnknown(mouseEvent(code, column, row), source, start, start + 6);
}

/** The sequence whose `ESC [` is at `start`. */
export function decodeCsi(source: Source, start: number): Decoded | undefined {
  const { bytes } = source;
  const first = start + 2;
  const limit = start + LONGEST_SEQUENCE;
  if (bytes[first] === 0x4d) return decodeLegacyMouse(source, start);
  const isConsole = bytes[first] === 0x5b;
  if (isConsole && first + 1 === bytes.length && source.follows === "more") return undefined;
  const consoleEvent = isConsole && consoleKey(String.fromCharCode(bytes[first + 1]));
  if (consoleEvent) return { event: consoleEvent, end: first + 2 };

  // rxvt ends a number with "$", which anywhere else is an intermediate byte.
  let at = first;
  while (at < first + 2 && bytes[at] >= 0x30 && bytes[at] <= 0x39) at++;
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
