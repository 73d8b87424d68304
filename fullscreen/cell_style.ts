// The style of a cell: how sequences change it, and the sequences that lead from one style to another.

import { attributeLength, attributesOf, END_OF_LINK, Pen, readLink, resetOf, sequenceOf } from "../ansi/pen.ts";
import { walk } from "../ansi/scanner.ts";
import { memoize } from "../internal/memoize.ts";
import {
  BACKGROUND,
  type ColorLevel,
  colorParameters,
  FOREGROUND,
  lowerAttribute,
  type StyleTraits,
  UNDERLINE,
} from "../style/colors.ts";

/** Styles are changed in place and colours are numbers, so that a frame leaves no garbage for each of its cells. */
export class CellStyle {
  /** 0 for the default, the code of a named colour, `PALETTE` plus an index, or `RGB` plus 24 bits. */
  color = 0;
  background = 0;
  /** The sequences that set bold, underline and all the other attributes. */
  effects = "";
  /** The sequence that starts its link. */
  link = "";

  equals(other: CellStyle): boolean {
    return this.color === other.color && this.background === other.background && this.effects === other.effects &&
      this.link === other.link;
  }

  copy(other: CellStyle): void {
    this.color = other.color;
    this.background = other.background;
    this.effects = other.effects;
    this.link = other.link;
  }
}

export const PLAIN: CellStyle = /* @__PURE__ */ new CellStyle();

const PALETTE = 0x100;
const RGB = 0x1000000;
/** Without the 0, tmux would also end the link. */
const RESET = "\x1b[0m";

/** Of a run of sequences, those that are still in force at its end. */
const effectsOf = /* @__PURE__ */ memoize(1000, (sequences) => {
  const pen = new Pen();
  walk(sequences, () => {}, (sequence) => pen.apply(sequence));
  return pen.open();
});

const ESC = 0x1b;
const ZERO = 0x30;
const SEMICOLON = 0x3b;

/**
 * Puts the parameters of a 7-bit SGR sequence with no colon, as nearly all are, at the start of `list`, and gives their
 * count. For any other sequence it gives 0.
 */
function readParameters(text: string, start: number, end: number, list: number[]): number {
  if (text.charCodeAt(start) !== ESC || text[start + 1] !== "[" || text[end - 1] !== "m") return 0;
  let count = 0;
  let value = 0;
  for (let index = start + 2; index < end; index++) {
    const code = text.charCodeAt(index);
    if (code >= ZERO && code <= ZERO + 9) value = Math.min(255, value * 10 + code - ZERO);
    else if (code !== SEMICOLON && index < end - 1) return 0;
    else {
      list[count++] = value;
      value = 0;
    }
  }
  return count;
}

function packColor(parameters: number[]): number {
  if (parameters.length === 1) return parameters[0]!;
  if (parameters.length === 3) return PALETTE + parameters[2]!;
  return RGB + (parameters[2]! << 16) + (parameters[3]! << 8) + parameters[4]!;
}

/** Changes `style` by the sequence between `start` and `end`, if that is a style or a link. */
export type StyleReader = (style: CellStyle, text: string, start: number, end: number) => void;

/** The reader fits colours and attributes to the output. */
export function createStyleReader(level: ColorLevel, traits: StyleTraits): StyleReader {
  const fittedEffect = memoize(1000, (attribute) => {
    const fitted = lowerAttribute(attribute, level, traits);
    return fitted && sequenceOf(fitted);
  });

  function addEffect(style: CellStyle, attribute: string): void {
    style.effects = effectsOf(style.effects + fittedEffect(attribute));
  }

  function setColor(style: CellStyle, target: number, color: number): void {
    if (level === 0) return;
    if (target === FOREGROUND) style.color = color;
    else style.background = color;
  }

  function applyCode(style: CellStyle, code: number): void {
    // The code that resets a colour comes after the one that takes it as an argument.
    const target = resetOf(code) - 1;
    if (target === FOREGROUND || target === BACKGROUND) return setColor(style, target, code === target + 1 ? 0 : code);
    if (code !== 0) return addEffect(style, String(code));
    style.color = style.background = 0;
    style.effects = "";
  }

  function applyParameters(style: CellStyle, list: readonly number[], count: number): void {
    for (let at = 0; at < count;) {
      const code = list[at]!;
      const length = attributeLength(code, list[at + 1]);
      if (at + length > count) return;
      if (length === 1) applyCode(style, code);
      else if (code === UNDERLINE) addEffect(style, list.slice(at, at + length).join(";"));
      else {
        const color = length === 3 ? list[at + 2]! : { r: list[at + 2]!, g: list[at + 3]!, b: list[at + 4]! };
        setColor(style, code, packColor(colorParameters(code, color, level)));
      }
      at += length;
    }
  }

  const parameters: number[] = [];
  return (style, text, start, end) => {
    const count = readParameters(text, start, end, parameters);
    if (count > 0) return applyParameters(style, parameters, count);
    const sequence = text.slice(start, end);
    const link = readLink(sequence);
    if (link !== undefined) style.link = link === END_OF_LINK ? "" : link;
    for (const attribute of attributesOf(sequence) ?? []) {
      // Only an underline and its colour need colons.
      if (/^(4:|58)/.test(attribute)) addEffect(style, attribute);
      else {
        const list = lowerAttribute(attribute, 3, { lacksSubparameters: true }).match(/\d+/g)?.map(Number) ?? [];
        applyParameters(style, list, list.length);
      }
    }
  };
}

/** The sequence for each colour that is not RGB. Those of the background come after those of the foreground. */
const colorSequences: string[] = [];

function colorSequence(target: number, color: number): string {
  if (color >= RGB) return sequenceOf(`${target};2;${color >> 16 & 255};${color >> 8 & 255};${color & 255}`);
  return colorSequences[target === FOREGROUND ? color : color + 2 * PALETTE] ??= sequenceOf(
    color >= PALETTE ? `${target};5;${color - PALETTE}` : color || target + 1,
  );
}

/** The sequences that turn one style into another. */
export function changeStyle(from: CellStyle, to: CellStyle): string {
  let bytes = from.link === to.link ? "" : to.link || END_OF_LINK;
  const losesEffects = from.effects !== to.effects && !to.effects.startsWith(from.effects);
  const losesAll = (from.color || from.background) && !to.color && !to.background && !to.effects;
  if (losesEffects || losesAll) {
    bytes += RESET;
    from = PLAIN;
  }
  if (from.effects !== to.effects) bytes += to.effects.slice(from.effects.length);
  if (from.color !== to.color) bytes += colorSequence(FOREGROUND, to.color);
  if (from.background !== to.background) bytes += colorSequence(BACKGROUND, to.background);
  return bytes;
}
