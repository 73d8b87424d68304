// Turns a style such as "red.bold.bg#202020" into a function that styles text, whatever styles the text already has.

import { checkString, lookUp, reject } from "../internal/check.ts";
import { attributesOf, codeOf, Pen, resetOf, sequenceOf, soleCode } from "../ansi/pen.ts";
import { scanSequence, walk } from "../ansi/scanner.ts";
import {
  BACKGROUND,
  checkLevel,
  type Color,
  COLOR_NAMES,
  colorAttribute,
  type ColorLevel,
  FOREGROUND,
  lowerAttribute,
  type StyleTraits,
} from "./colors.ts";

/** A way to draw text, other than its colour and font. */
export type Attribute =
  | "bold"
  | "faint"
  | "italic"
  | "underline"
  | "blinkSlow"
  | "blinkFast"
  | "inverse"
  | "conceal"
  | "strike"
  | "fraktur"
  | "doubleUnderline"
  | "curlyUnderline"
  | "dottedUnderline"
  | "dashedUnderline"
  | "proportional"
  | "framed"
  | "encircled"
  | "overline"
  | "ideogramUnderline"
  | "ideogramDoubleUnderline"
  | "ideogramOverline"
  | "ideogramDoubleOverline"
  | "ideogramStress"
  | "superscript"
  | "subscript";

/** SGR parameters. Those with a colon are kitty's, and 73 and 74 are mintty's; the rest are ECMA-48's. */
export const ATTRIBUTES: Readonly<Record<Attribute, string>> = {
  bold: "1",
  faint: "2",
  italic: "3",
  underline: "4",
  blinkSlow: "5",
  blinkFast: "6",
  inverse: "7",
  conceal: "8",
  strike: "9",
  fraktur: "20",
  doubleUnderline: "21",
  curlyUnderline: "4:3",
  dottedUnderline: "4:4",
  dashedUnderline: "4:5",
  proportional: "26",
  framed: "51",
  encircled: "52",
  overline: "53",
  ideogramUnderline: "60",
  ideogramDoubleUnderline: "61",
  ideogramOverline: "62",
  ideogramDoubleOverline: "63",
  ideogramStress: "64",
  superscript: "73",
  subscript: "74",
};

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

/** Returns its text in a style. */
export type Styler = (text: string) => string;

function nest(text: string, outer: Pen): string {
  const inner = new Pen();
  let nested = outer.open();
  walk(text, (run) => {
    // A background that is still on at a line break paints the next row when the screen scrolls.
    nested += run.replace(/\r?\n/g, (end) => inner.close() + outer.close() + end + outer.open() + inner.open());
  }, (sequence) => {
    inner.apply(sequence);
    const attributes = attributesOf(sequence);
    if (!attributes) nested += sequence;
    for (const attribute of attributes ?? []) {
      const code = codeOf(attribute);
      nested += sequenceOf(attribute) + (code === resetOf(code) ? outer.reopen(code) : "");
    }
  });
  return nested + inner.close() + outer.close();
}

/**
 * A fast path for {@linkcode nest}: one line whose sequences are each one attribute, and are all closed again. Gives
 * `undefined` for any other text. `reopen` is indexed by code.
 */
function nestSimple(text: string, reopen: readonly string[]): string | undefined {
  let nested = "";
  let from = 0;
  let unclosed = 0;
  for (let index = text.indexOf("\x1b"); index >= 0; index = text.indexOf("\x1b", index)) {
    const end = scanSequence(text, index);
    const code = end < 0 ? -1 : soleCode(text, index, end);
    const reset = resetOf(code);
    if (reset < 22 || reset > 49) return undefined;
    index = end;
    if (code !== reset) {
      unclosed |= 1 << (reset - 22);
      continue;
    }
    unclosed &= ~(1 << (reset - 22));
    if (reopen[code] === "") continue;
    nested += text.slice(from, index) + reopen[code];
    from = index;
  }
  return unclosed === 0 ? nested + text.slice(from) : undefined;
}

function toText(value: unknown): string {
  return typeof value === "number" ? String(value) : reject("apply style", "text", "a string", value);
}

/** A function that draws text with `pen`, which must not change afterwards. */
export function stylerOf(pen: Pen): Styler {
  // Flattens the strings. An engine keeps a concatenation as a tree, and would walk it again for each text.
  const [open, close] = [pen.open(), pen.close()].map((sequences) => sequences.split("").join(""));
  if (open === "") return (text) => typeof text === "string" ? text : toText(text);
  let reopen: string[] | undefined;
  return (text) => {
    if (typeof text !== "string") text = toText(text);
    if (text.includes("\n") || text.includes("\x9b")) return nest(text, pen);
    if (!text.includes("\x1b")) return text === "" ? "" : open + text + close;
    const simple = nestSimple(text, reopen ??= Array.from({ length: 50 }, (_, code) => pen.reopen(code)));
    return simple === undefined ? nest(text, pen) : open + simple + close;
  };
}
