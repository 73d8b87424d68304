// Rewrites styled text for a terminal with fewer colours.

import { walk } from "../ansi/scanner.ts";
import { attributesOf, codeOf, sequenceOf } from "../ansi/sgr.ts";
import { BACKGROUND, colorAttribute, type ColorLevel, FOREGROUND, UNDERLINE } from "./color_attribute.ts";

function lowerAttribute(attribute: string, level: ColorLevel): string {
  const target = codeOf(attribute);
  if (target !== FOREGROUND && target !== BACKGROUND && target !== UNDERLINE) return attribute;
  const [, form, ...values] = attribute.split(/[;:]/).map((digits) => Math.min(255, Number(digits)));
  if (form === 5 && values.length > 0) return colorAttribute(target, values[0], level);
  if (form !== 2 || values.length < 3) return "";
  // The form with colons may name a colour space first.
  const [r, g, b] = values.length > 3 ? values.slice(1) : values;
  return colorAttribute(target, { r, g, b }, level);
}

/** An SGR sequence at `level`, which at 0 is `""`; `undefined` for any other sequence. */
export function lowerSequence(sequence: string, level: ColorLevel): string | undefined {
  const attributes = attributesOf(sequence);
  if (!attributes) return undefined;
  if (level === 0) return "";
  if (level === 3) return sequence;
  const lowered = attributes.map((attribute) => lowerAttribute(attribute, level)).filter(Boolean);
  return lowered.length > 0 ? sequenceOf(lowered.join(";")) : "";
}

/** `text` with its colours at `level`. Other sequences stay. */
export function lowerColors(text: string, level: ColorLevel): string {
  if (level === 3 || (level > 0 && !/8[;:]/.test(text))) return text;
  let lowered = "";
  walk(text, (run) => lowered += run, (sequence) => lowered += lowerSequence(sequence, level) ?? sequence);
  return lowered;
}
