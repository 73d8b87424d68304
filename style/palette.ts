// xterm's 256-colour palette, and conversions to and from it.

import { checkInteger, checkObject, checkString, reject } from "../internal/check.ts";

/** A colour by its red, green and blue, each an integer from 0 to 255. */
export interface Rgb {
  /** Red. */
  r: number;
  /** Green. */
  g: number;
  /** Blue. */
  b: number;
}

// deno-fmt-ignore
const FIRST_16 = [
  0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
  0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];
const CUBE_START = 16;
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];
const GREYS_START = 232;

export function checkRgb(action: string, color: unknown): Rgb {
  const { r, g, b } = checkObject(action, "color", color);
  return {
    r: checkInteger(action, "r", r, 0, 255),
    g: checkInteger(action, "g", g, 0, 255),
    b: checkInteger(action, "b", b, 0, 255),
  };
}

function unpack(packed: number): Rgb {
  return { r: packed >> 16, g: (packed >> 8) & 255, b: packed & 255 };
}

function nearest(color: Rgb, candidates: Iterable<number>): number {
  let best = 0;
  let least = Infinity;
  for (const index of candidates) {
    const { r, g, b } = color8ToRgb(index);
    const distance = (r - color.r) ** 2 + (g - color.g) ** 2 + (b - color.b) ** 2;
    if (distance < least) [best, least] = [index, distance];
  }
  return best;
}

/** The colour of an entry in xterm's default palette. */
export function color8ToRgb(index: number): Rgb {
  checkInteger("convert color", "index", index, 0, 255);
  if (index < CUBE_START) return unpack(FIRST_16[index]!);
  if (index >= GREYS_START) return unpack((8 + 10 * (index - GREYS_START)) * 0x010101);
  const level = (unit: number) => CUBE_LEVELS[Math.floor((index - CUBE_START) / unit) % 6]!;
  return { r: level(36), g: level(6), b: level(1) };
}

/**
 * The nearest palette entry from 16 to 255, greys included. The first 16 are left out, as themes change them.
 *
 * ```ts
 * import { color } from "@konsoru/core";
 * color.rgbTo256({ r: 255, g: 136, b: 0 }); // 208
 * ```
 */
export function rgbTo256(color: Rgb): number {
  const { r, g, b } = checkRgb("convert color", color);
  const level = (value: number) => value < 48 ? 0 : value < 115 ? 1 : Math.floor((value - 35) / 40);
  const grey = Math.max(0, Math.min(23, Math.round(((r + g + b) / 3 - 8) / 10)));
  return nearest(color, [CUBE_START + 36 * level(r) + 6 * level(g) + level(b), GREYS_START + grey]);
}

/** The nearest of the 16 named colours, as a palette index from 0 to 15. */
export function rgbTo16(color: Rgb): number {
  return nearest(checkRgb("convert color", color), FIRST_16.keys());
}

/** Reads `#rgb` or `#rrggbb`. The `#` may be left out. */
export function hexToRgb(hex: string): Rgb {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(checkString("read color", "hex", hex))?.[1];
  if (!digits) reject("read color", "hex", "#rgb or #rrggbb", hex, SyntaxError);
  return unpack(parseInt(digits.length === 3 ? digits.replace(/./g, "$&$&") : digits, 16));
}
