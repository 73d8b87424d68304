// The characters and the style of a border, which boxes and tables share.

import { checkBoolean, checkChoice, type Checks, checkString, reject } from "../internal/check.ts";
import { sanitize } from "../ansi/sanitize.ts";
import { parseStyle, type Styler, stylerOf } from "../style/styler.ts";
import { visibleLength } from "../text/width.ts";
import { checkSize } from "./lines.ts";

/** The kind of line around a box, or around and between the columns of a table. */
export type Border = "rounded" | "single" | "double" | "heavy" | "ascii" | "none";

/** The options that a box and a table share. */
export interface FrameOptions {
  /** The outer width in cells. It is rounded down, and below 0 it is 0. By default the content decides. */
  width?: number | undefined;
  /** The default is `"rounded"` for a box, and `"none"` for a table. */
  border?: Border | undefined;
  /** A style's name, such as `"green.bold"`, or a function that styles a piece of the border. */
  borderStyle?: string | ((text: string) => string) | undefined;
  /** Count East Asian Ambiguous characters as two cells. Line characters are among them, so borders are then ASCII. */
  ambiguousIsWide?: boolean | undefined;
}

/** `top`, `middle` and `bottom` are the joints of a horizontal line: its left end, a crossing and its right end. */
export type Glyphs = Readonly<Record<"horizontal" | "vertical" | "top" | "middle" | "bottom", string>>;

const GLYPHS: Readonly<Record<Border, Glyphs>> = {
  rounded: { horizontal: "─", vertical: "│", top: "╭┬╮", middle: "├┼┤", bottom: "╰┴╯" },
  single: { horizontal: "─", vertical: "│", top: "┌┬┐", middle: "├┼┤", bottom: "└┴┘" },
  double: { horizontal: "═", vertical: "║", top: "╔╦╗", middle: "╠╬╣", bottom: "╚╩╝" },
  heavy: { horizontal: "━", vertical: "┃", top: "┏┳┓", middle: "┣╋┫", bottom: "┗┻┛" },
  ascii: { horizontal: "-", vertical: "|", top: "+++", middle: "+++", bottom: "+++" },
  // A table with no border still has a rule under its header.
  none: { horizontal: "─", vertical: "", top: "", middle: "", bottom: "" },
};

export const FRAME_CHECKS: Checks<FrameOptions> = {
  width: checkSize,
  border: (action, name, value) => checkChoice(action, name, value, Object.keys(GLYPHS)),
  borderStyle: (action, name, value) =>
    typeof value === "string" || typeof value === "function" || reject(action, name, "a string or a function", value),
  ambiguousIsWide: checkBoolean,
};

/** Lines of two cells could not fill an odd width, and terminals disagree on whether they take two. */
export function glyphsOf(border: Border, ambiguousIsWide: boolean): Glyphs {
  return GLYPHS[ambiguousIsWide ? "ascii" : border];
}

export function borderStyler(action: string, style: FrameOptions["borderStyle"]): Styler {
  if (style === undefined) return (text) => text;
  if (typeof style === "string") return stylerOf(parseStyle(style, 3));
  return (text) => {
    // A style that the function leaves open would reach the content.
    const styled = sanitize(checkString(action, "the result of borderStyle", style(text)));
    if (visibleLength(styled) === text.length) return styled;
    reject(action, "the result of borderStyle", "as wide as the text that it was given", styled, RangeError);
  };
}
