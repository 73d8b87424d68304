// Colours: xterm's palette, the SGR attribute for a colour, and the nearest colour for a terminal that has fewer.

import { checkChoice, checkInteger, checkObject, checkString, reject } from "../internal/check.ts";
import { walk } from "../ansi/scanner.ts";
import { attributesOf, codeOf, resetOf, sequenceOf } from "../ansi/pen.ts";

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

/** An entry of the palette as 0xRRGGBB. */
function paletteEntry(index: number): number {
  if (index < CUBE_START) return FIRST_16[index]!;
  if (index >= GREYS_START) return (8 + 10 * (index - GREYS_START)) * 0x010101;
  const level = (unit: number) => CUBE_LEVELS[Math.floor((index - CUBE_START) / unit) % 6]!;
  return level(36) << 16 | level(6) << 8 | level(1);
}

/** The square of the distance from a colour to an entry of the palette. */
function distance(color: Rgb, index: number): number {
  const { r, g, b } = unpack(paletteEntry(index));
  return (r - color.r) ** 2 + (g - color.g) ** 2 + (b - color.b) ** 2;
}

/** The colour of an entry in xterm's default palette. */
export function color8ToRgb(index: number): Rgb {
  return unpack(paletteEntry(checkInteger("convert color", "index", index, 0, 255)));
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
  const cube = CUBE_START + 36 * level(r) + 6 * level(g) + level(b);
  const grey = GREYS_START + Math.max(0, Math.min(23, Math.round(((r + g + b) / 3 - 8) / 10)));
  return distance(color, grey) < distance(color, cube) ? grey : cube;
}

/** The nearest of the 16 named colours, as a palette index from 0 to 15. */
export function rgbTo16(color: Rgb): number {
  checkRgb("convert color", color);
  const distances = FIRST_16.map((_, index) => distance(color, index));
  return distances.indexOf(Math.min(...distances));
}

/** Reads `#rgb` or `#rrggbb`. The `#` may be left out. */
export function hexToRgb(hex: string): Rgb {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(checkString("read color", "hex", hex))?.[1];
  if (!digits) reject("read color", "hex", "#rgb or #rrggbb", hex, SyntaxError);
  return unpack(parseInt(digits.length === 3 ? digits.replace(/./g, "$&$&") : digits, 16));
}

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

function namedColorParameters(target: number, index: number, level: ColorLevel): number[] {
  // An underline's colour has no 16-colour form.
  if (target === UNDERLINE) return level > 1 ? [target, 5, index] : [];
  return [target - 8 + (index < 8 ? index : 60 + index - 8)];
}

/** The numbers of the attribute that sets a colour, for a level above 0. */
export function colorParameters(target: number, color: Color, level: ColorLevel): number[] {
  if (typeof color === "string" && !color.startsWith("#")) {
    return namedColorParameters(
      target,
      COLOR_NAMES.indexOf(checkChoice("set color", "name", color, COLOR_NAMES)),
      level,
    );
  }
  if (typeof color === "number") {
    checkInteger("set color", "index", color, 0, 255);
    return level > 1
      ? [target, 5, color]
      : namedColorParameters(target, color < 16 ? color : rgbTo16(color8ToRgb(color)), level);
  }
  const rgb = typeof color === "string" ? hexToRgb(color) : checkRgb("set color", color);
  if (level === 3) return [target, 2, rgb.r, rgb.g, rgb.b];
  return level === 2 ? [target, 5, rgbTo256(rgb)] : namedColorParameters(target, rgbTo16(rgb), level);
}

/** The SGR attribute that sets a colour, or `""` if the level has none for it. */
export function colorAttribute(target: number, color: Color, level: ColorLevel): string {
  checkLevel("set color", "level", level);
  const list = colorParameters(target, color, level);
  if (level === 0) return "";
  if (target !== UNDERLINE) return list.join(";");
  // A terminal that lacks 58 reads what follows a semicolon as attributes: "58;5;1" is blinking bold in xterm.
  // The form with colons has a place for a colour space, which stays empty.
  return list.join(":").replace(/^58:2:/, "$&:");
}

/** What a terminal does with styles, besides how many colours it has. */
export interface StyleTraits {
  /** At level 0, colour is removed but attributes such as bold stay. */
  readonly keepsAttributes?: boolean;
  /** An SGR with colons has to be replaced or left out. */
  readonly lacksSubparameters?: boolean;
}

/** Whether the code sets a colour or resets one. The reset of each is the code after it. */
function isColor(code: number): boolean {
  return [FOREGROUND, BACKGROUND, UNDERLINE].includes(resetOf(code) - 1);
}

function lowerColor(attribute: string, target: number, level: ColorLevel): string {
  const [, form, ...values] = attribute.split(/[;:]/).map((digits) => Math.min(255, Number(digits)));
  if (form === 5 && values[0] !== undefined) return colorAttribute(target, values[0], level);
  if (form !== 2 || values.length < 3) return "";
  // The form with colons may name a colour space first.
  const [r = 0, g = 0, b = 0] = values.length > 3 ? values.slice(1) : values;
  return colorAttribute(target, { r, g, b }, level);
}

/** What to send in place of an attribute, which may be `""`. */
export function lowerAttribute(attribute: string, level: ColorLevel, traits: StyleTraits): string {
  const code = codeOf(attribute);
  if (level === 0 && (!traits.keepsAttributes || isColor(code))) return "";
  if (code === UNDERLINE && traits.lacksSubparameters) return "";
  if (code === FOREGROUND || code === BACKGROUND || code === UNDERLINE) return lowerColor(attribute, code, level);
  // Every kind of underline becomes the plain one.
  return traits.lacksSubparameters && attribute.includes(":") ? String(code) : attribute;
}

/** An SGR sequence at `level`, which may be `""`; `undefined` for any other sequence. */
export function lowerSequence(sequence: string, level: ColorLevel, traits: StyleTraits = {}): string | undefined {
  const attributes = attributesOf(sequence);
  if (!attributes) return undefined;
  const mayBeMisread = sequence.includes(`${UNDERLINE};`) || (traits.lacksSubparameters && sequence.includes(":"));
  if (level === 3 && !mayBeMisread) return sequence;
  const lowered = attributes.map((attribute) => lowerAttribute(attribute, level, traits)).filter(Boolean);
  return lowered.length > 0 ? sequenceOf(lowered.join(";")) : "";
}

/** `text` with its colours at `level`. Other sequences stay. */
export function lowerColors(text: string, level: ColorLevel): string {
  if (level === 3 || (level > 0 && !/8[;:]/.test(text))) return text;
  let lowered = "";
  walk(text, (run) => lowered += run, (sequence) => lowered += lowerSequence(sequence, level) ?? sequence);
  return lowered;
}
