// Turns a colour into the SGR attribute that a terminal of some level understands.

import { checkChoice, checkInteger } from "../internal/check.ts";
import { checkRgb, color8ToRgb, hexToRgb, type Rgb, rgbTo16, rgbTo256 } from "./palette.ts";

/** How many colours a terminal shows: none, 16, 256, or 24-bit. */
export type ColorLevel = 0 | 1 | 2 | 3;

/** The 16 colours that every terminal has, and that follow the user's theme. */
export type ColorName =
  | "black"
  | "red"
  | "green"
  | "yellow"
  | "blue"
  | "magenta"
  | "cyan"
  | "white"
  | `bright${"Black" | "Red" | "Green" | "Yellow" | "Blue" | "Magenta" | "Cyan" | "White"}`;

/** A name, a palette index from 0 to 255, `#rgb` or `#rrggbb`, or `{ r, g, b }`. */
export type Color = ColorName | number | `#${string}` | Rgb;

// deno-fmt-ignore
export const COLOR_NAMES: readonly ColorName[] = [
  "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
  "brightBlack", "brightRed", "brightGreen", "brightYellow", "brightBlue", "brightMagenta", "brightCyan", "brightWhite",
];

// The SGR codes that take a colour as their argument.
export const FOREGROUND = 38;
export const BACKGROUND = 48;
export const UNDERLINE = 58;

export function checkLevel(action: string, name: string, level: unknown): void {
  checkInteger(action, name, level, 0, 3);
}

function named(target: number, index: number, level: ColorLevel): number[] {
  // An underline's colour has no 16-colour form.
  if (target === UNDERLINE) return level > 1 ? [target, 5, index] : [];
  return [target - 8 + (index < 8 ? index : 60 + index - 8)];
}

function parameters(target: number, color: Color, level: ColorLevel): number[] {
  if (typeof color === "string" && !color.startsWith("#")) {
    return named(target, COLOR_NAMES.indexOf(checkChoice("set color", "name", color, COLOR_NAMES)), level);
  }
  if (typeof color === "number") {
    checkInteger("set color", "index", color, 0, 255);
    return level > 1 ? [target, 5, color] : named(target, color < 16 ? color : rgbTo16(color8ToRgb(color)), level);
  }
  const rgb = typeof color === "string" ? hexToRgb(color) : checkRgb("set color", color);
  if (level === 3) return [target, 2, rgb.r, rgb.g, rgb.b];
  return level === 2 ? [target, 5, rgbTo256(rgb)] : named(target, rgbTo16(rgb), level);
}

/** The attribute, or `""` where the level has none for it. */
export function colorAttribute(target: number, color: Color, level: ColorLevel): string {
  checkLevel("set color", "level", level);
  const list = parameters(target, color, level);
  if (level === 0) return "";
  if (target !== UNDERLINE) return list.join(";");
  // A terminal that lacks 58 reads what follows a semicolon as attributes: "58;5;1" is blinking bold in xterm.
  // The form with colons has a place for a colour space, which stays empty.
  return list.join(":").replace(/^58:2:/, "$&:");
}
