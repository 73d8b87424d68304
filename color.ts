/**
 * Colours in 4, 8 and 24 bits, the palette, and conversions between them.
 *
 * ```ts
 * import * as color from "@konsoru/core/color";
 * color.fg("#f80", 2) + "orange" + color.resetFg(); // "\x1b[38;5;208morange\x1b[39m"
 * ```
 *
 * @module
 */

import { osc } from "./ansi/sequences.ts";
import { checkChoice, checkInteger } from "./internal/check.ts";
import { sequenceOf } from "./ansi/pen.ts";
import {
  BACKGROUND,
  checkRgb,
  type Color,
  COLOR_NAMES,
  colorAttribute,
  type ColorLevel,
  type ColorName,
  FOREGROUND,
  hexToRgb,
  type Rgb,
  UNDERLINE,
} from "./style/colors.ts";

export type { Color, ColorLevel, ColorName, Rgb };
export { color8ToRgb, hexToRgb, rgbTo16, rgbTo256 } from "./style/colors.ts";

const ACTION = "set color";

function select(target: number, color: Color, level: ColorLevel): string {
  const attribute = colorAttribute(target, color, level);
  return attribute && sequenceOf(attribute);
}

/** Sets the text's colour from any form, lowered to `level`. ECMA-48 SGR: `CSI n m` or `CSI 38 ; ... m`. */
export function fg(color: Color, level: ColorLevel = 3): string {
  return select(FOREGROUND, color, level);
}

/** Sets the background from any form, lowered to `level`. ECMA-48 SGR: `CSI n m` or `CSI 48 ; ... m`. */
export function bg(color: Color, level: ColorLevel = 3): string {
  return select(BACKGROUND, color, level);
}

/** Sets the colour of underlines; below level 2 it gives `""`. kitty's extension of SGR: `CSI 58 : ... m`. */
export function underline(color: Color, level: ColorLevel = 3): string {
  return select(UNDERLINE, color, level);
}

/** Sets the text's colour by name. ECMA-48 SGR: `CSI 30-37 m`, and xterm's `CSI 90-97 m`. */
export function fg4(name: ColorName): string {
  return fg(checkChoice(ACTION, "name", name, COLOR_NAMES));
}

/** Sets the background by name. ECMA-48 SGR: `CSI 40-47 m`, and xterm's `CSI 100-107 m`. */
export function bg4(name: ColorName): string {
  return bg(checkChoice(ACTION, "name", name, COLOR_NAMES));
}

/** Sets the text's colour by palette index. xterm's form of SGR: `CSI 38 ; 5 ; index m`. */
export function fg8(index: number): string {
  return fg(checkInteger(ACTION, "index", index, 0, 255));
}

/** Sets the background by palette index. xterm's form of SGR: `CSI 48 ; 5 ; index m`. */
export function bg8(index: number): string {
  return bg(checkInteger(ACTION, "index", index, 0, 255));
}

/** Sets the text's colour in 24 bits. xterm's form of SGR: `CSI 38 ; 2 ; r ; g ; b m`. */
export function fg24(color: Rgb): string {
  return fg(checkRgb(ACTION, color));
}

/** Sets the background in 24 bits. xterm's form of SGR: `CSI 48 ; 2 ; r ; g ; b m`. */
export function bg24(color: Rgb): string {
  return bg(checkRgb(ACTION, color));
}

/** Sets the text's colour from `#rgb` or `#rrggbb`. xterm's form of SGR: `CSI 38 ; 2 ; r ; g ; b m`. */
export function fgHex(hex: string): string {
  return fg(hexToRgb(hex));
}

/** Sets the background from `#rgb` or `#rrggbb`. xterm's form of SGR: `CSI 48 ; 2 ; r ; g ; b m`. */
export function bgHex(hex: string): string {
  return bg(hexToRgb(hex));
}

/** Goes back to the default text colour. ECMA-48 SGR: `CSI 39 m`. */
export function resetFg(): string {
  return "\x1b[39m";
}

/** Goes back to the default background. ECMA-48 SGR: `CSI 49 m`. */
export function resetBg(): string {
  return "\x1b[49m";
}

/** Turns off every colour and attribute. ECMA-48 SGR: `CSI 0 m`. */
export function resetAll(): string {
  return "\x1b[0m";
}

/** Changes a palette entry to `{ r, g, b }` or a hex colour. xterm OSC 4: `OSC 4 ; index ; rgb:rr/gg/bb ST`. */
export function setPaletteColor(index: number, color: Rgb | string): string {
  const action = "set palette color";
  const { r, g, b } = typeof color === "string" ? hexToRgb(color) : checkRgb(action, color);
  const channels = [r, g, b].map((value) => value.toString(16).padStart(2, "0"));
  return osc(4, checkInteger(action, "index", index, 0, 255), `rgb:${channels.join("/")}`);
}

/** Asks for a palette entry; `queryPaletteColor` also reads the answer. xterm OSC 4: `OSC 4 ; index ; ? ST`. */
export function getPaletteColor(index: number): string {
  return osc(4, checkInteger("get palette color", "index", index, 0, 255), "?");
}

/** Restores a palette entry, or all of them. xterm OSC 104: `OSC 104 ; index ST`. */
export function resetPaletteColor(index?: number): string {
  if (index === undefined) return "\x1b]104\x1b\\";
  return osc(104, checkInteger("reset palette color", "index", index, 0, 255));
}
