/**
 * Text attributes, links, and styles that nest.
 *
 * ```ts
 * import * as style from "@konsoru/core/style";
 * const warning = style.create("yellow.bold");
 * console.log(warning(`Disk ${style.underlineText("almost")} full`));
 * ```
 *
 * @module
 */

import { checkInteger, checkString, pick } from "./internal/check.ts";
import { codeOf, END_OF_LINK, linkTo, readLink, resetOf, sequenceOf } from "./ansi/pen.ts";
import { sanitize } from "./ansi/sanitize.ts";
import { walk } from "./ansi/scanner.ts";
import { type Attribute, ATTRIBUTES, parseStyle, type Styler, stylerOf } from "./style/styler.ts";
import type { ColorLevel } from "./style/colors.ts";

export type { Attribute, Styler };

/**
 * Turns attributes on. ECMA-48 SGR: `CSI n ; ... m`. The curly, dotted and dashed underlines are kitty's extension, and
 * superscript and subscript are mintty's.
 *
 * ```ts
 * import { style } from "@konsoru/core";
 * style.set("bold", "curlyUnderline"); // "\x1b[1;4:3m"
 * ```
 */
export function set(...attributes: Attribute[]): string {
  // An SGR with no parameter would reset everything.
  if (attributes.length === 0) return "";
  return sequenceOf(attributes.map((name) => pick("set style", "attribute", name, ATTRIBUTES)).join(";"));
}

/** Turns an attribute off, and any that shares its reset, as bold does with faint. ECMA-48 SGR: `CSI n m`. */
export function resetAttribute(attribute: Attribute): string {
  return sequenceOf(resetOf(codeOf(pick("reset style", "attribute", attribute, ATTRIBUTES))));
}

/** Chooses the primary font (0) or an alternative (1 to 9). ECMA-48 SGR: `CSI 10-19 m`. */
export function setFont(font: number): string {
  return sequenceOf(10 + checkInteger("set font", "font", font, 0, 9));
}

/**
 * Makes a function that styles text. It nests, and closes and reopens around line breaks. The parts of `spec` are
 * joined by dots: attributes, colours (`red`, `208`, `#ff8800`) and backgrounds (`bgRed`, `bg208`, `bg#ff8800`).
 * Colours are lowered to `level`, and level 0 adds nothing at all; `stdout.style(spec)` picks the level for you.
 *
 * ```ts
 * import { style } from "@konsoru/core";
 * style.create("red.bold")("hi"); // "\x1b[31m\x1b[1mhi\x1b[22m\x1b[39m"
 * ```
 */
export function create(spec: string, level: ColorLevel = 3): Styler {
  return stylerOf(parseStyle(spec, level));
}

const presets: Record<string, Styler> = {};

function preset(spec: string): Styler {
  return presets[spec] ??= create(spec);
}

/** Bold text. ECMA-48 SGR: `CSI 1 m text CSI 22 m`. */
export function boldText(text: string): string {
  return preset("bold")(text);
}

/** Underlined text. ECMA-48 SGR: `CSI 4 m text CSI 24 m`. */
export function underlineText(text: string): string {
  return preset("underline")(text);
}

/** Bold red text. ECMA-48 SGR: `CSI 31 m CSI 1 m text CSI 22 m CSI 39 m`. */
export function errorText(text: string): string {
  return preset("red.bold")(text);
}

/** Bold green text. ECMA-48 SGR: `CSI 32 m CSI 1 m text CSI 22 m CSI 39 m`. */
export function successText(text: string): string {
  return preset("green.bold")(text);
}

/**
 * A hyperlink. The text is sanitized, and the address is percent-encoded where it must be. VTE's extension of OSC:
 * `OSC 8 ; ; url ST text OSC 8 ; ; ST`.
 *
 * ```ts
 * import { style } from "@konsoru/core";
 * console.log(style.link("the manual", "https://example.com/manual"));
 * ```
 */
export function link(text: string, url: string | URL): string {
  let linked = linkTo(url instanceof URL ? url.href : checkString("create link", "url", url));
  // A link inside the text would lead somewhere else.
  walk(
    sanitize(checkString("create link", "text", text)),
    (run) => linked += run,
    (sequence) => linked += readLink(sequence) === undefined ? sequence : "",
  );
  return linked + END_OF_LINK;
}
