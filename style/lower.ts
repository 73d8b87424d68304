// Rewrites styled text for a terminal with fewer colours.

import { walk } from "../ansi/scanner.ts";
import { attributesOf, codeOf, resetOf, sequenceOf } from "../ansi/sgr.ts";
import { BACKGROUND, colorAttribute, type ColorLevel, FOREGROUND, UNDERLINE } from "./color_attribute.ts";

/** What a terminal does with styles, besides how many colours it has. */
export interface StyleTraits {
  /** At level 0, only colour goes. */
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
  const isRisky = sequence.includes(`${UNDERLINE};`) || (traits.lacksSubparameters && sequence.includes(":"));
  if (level === 3 && !isRisky) return sequence;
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
