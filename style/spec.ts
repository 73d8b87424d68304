// Reads a style such as "red.bold.bg#202020".

import { checkString, lookUp, reject } from "../internal/check.ts";
import { Pen } from "../ansi/pen.ts";
import { ATTRIBUTES } from "./attributes.ts";
import {
  BACKGROUND,
  checkLevel,
  type Color,
  COLOR_NAMES,
  colorAttribute,
  type ColorLevel,
  FOREGROUND,
} from "./color_attribute.ts";
import { lowerAttribute, type StyleTraits } from "./lower.ts";

const ACTION = "create style";
/** What chalk calls them. */
const SYNONYMS: Readonly<Record<string, string>> = {
  dim: "faint",
  hidden: "conceal",
  strikethrough: "strike",
  gray: "brightBlack",
  grey: "brightBlack",
};

function colorOf(word: string): Color | undefined {
  if (word.startsWith("#")) return word as Color;
  if (/^\d+$/.test(word)) return Number(word);
  const name = (lookUp(SYNONYMS, word) ?? word.replace(/^(.*)Bright$/, "bright$1")).toLowerCase();
  return COLOR_NAMES.find((known) => known.toLowerCase() === name);
}

function attributeOf(word: string): string {
  const attribute = lookUp(ATTRIBUTES, lookUp(SYNONYMS, word) ?? word);
  if (attribute) return attribute;
  const isBackground = word.startsWith("bg");
  const color = colorOf(isBackground ? word.charAt(2).toLowerCase() + word.slice(3) : word);
  if (color === undefined) {
    const rule = "an attribute (bold), a colour (red, 208, #ff8800) or a background (bgRed, bg208, bg#ff8800)";
    reject(ACTION, "each part", rule, word, SyntaxError);
  }
  return colorAttribute(isBackground ? BACKGROUND : FOREGROUND, color, 3);
}

export function parseStyle(spec: string, level: ColorLevel, traits: StyleTraits = {}): Pen {
  checkLevel(ACTION, "level", level);
  const pen = new Pen();
  for (const word of checkString(ACTION, "style", spec) === "" ? [] : spec.split(".")) {
    const attribute = lowerAttribute(attributeOf(word), level, traits);
    if (attribute) pen.set(attribute);
  }
  return pen;
}
