// The style of a cell: how sequences change it, and the sequences that lead from one style to another.

import { attributesOf, codeOf, END_OF_LINK, Pen, readLink, resetOf, sequenceOf, soleCode } from "../ansi/pen.ts";
import { walk } from "../ansi/scanner.ts";
import { memoize } from "../internal/memoize.ts";
import { type ColorLevel, lowerSequence, type StyleTraits } from "../style/colors.ts";

/** Each member holds the sequences that set it, or `""`. */
export interface CellStyle {
  readonly color: string;
  readonly background: string;
  /** Bold, underline and all the other attributes. */
  readonly effects: string;
  readonly link: string;
}

export const PLAIN: CellStyle = { color: "", background: "", effects: "", link: "" };

/** Without the 0, tmux would also end the link. */
const RESET = "\x1b[0m";
const DEFAULT_COLOR = 39;
const DEFAULT_BACKGROUND = 49;
const REMEMBERED = 4096;

/** Of a run of sequences, those that are still in force at its end. */
const effectsOf = /* @__PURE__ */ memoize(REMEMBERED, (sequences) => {
  const pen = new Pen();
  walk(sequences, () => {}, (sequence) => pen.apply(sequence));
  return pen.open();
});

function withAttribute({ color, background, effects, link }: CellStyle, code: number, sequence: string): CellStyle {
  const reset = resetOf(code);
  if (code === 0) color = background = effects = "";
  else if (reset === DEFAULT_COLOR) color = code === reset ? "" : sequence;
  else if (reset === DEFAULT_BACKGROUND) background = code === reset ? "" : sequence;
  else effects = effectsOf(effects + sequence);
  return color || background || effects || link ? { color, background, effects, link } : PLAIN;
}

/** Gives the style after the sequence between `start` and `end`. Only styles and links change it. */
export type StyleReader = (style: CellStyle, text: string, start: number, end: number) => CellStyle;

export function createStyleReader(level: ColorLevel, traits: StyleTraits): StyleReader {
  const parse = memoize(REMEMBERED, (sequence) => {
    const attributes = attributesOf(lowerSequence(sequence, level, traits) ?? "") ?? [];
    return {
      attributes: attributes.map((attribute) => ({ code: codeOf(attribute), sequence: sequenceOf(attribute) })),
      link: readLink(sequence),
    };
  });

  /** Whether the output takes this attribute as it is. */
  const fits = (code: number) => code === 38 || code === 48 ? level === 3 : code >= 0 && code !== 58 && level > 0;

  return (style, text, start, end) => {
    const code = soleCode(text, start, end);
    if (fits(code)) return withAttribute(style, code, text.slice(start, end));
    const { attributes, link } = parse(text.slice(start, end));
    if (link !== undefined) return { ...style, link: link === END_OF_LINK ? "" : link };
    for (const { code, sequence } of attributes) style = withAttribute(style, code, sequence);
    return style;
  };
}

export function isSameStyle(a: CellStyle, b: CellStyle): boolean {
  return a === b || (a.color === b.color && a.background === b.background && a.effects === b.effects &&
    a.link === b.link);
}

/** The sequences that turn one style into another. */
export function changeStyle(from: CellStyle, to: CellStyle): string {
  let bytes = from.link === to.link ? "" : to.link || END_OF_LINK;
  if (from.effects !== to.effects) {
    if (!to.effects.startsWith(from.effects)) return bytes + RESET + to.effects + to.color + to.background;
    bytes += to.effects.slice(from.effects.length);
  }
  if (!to.effects && !to.color && !to.background) return from.color || from.background ? bytes + RESET : bytes;
  if (from.color !== to.color) bytes += to.color || sequenceOf(DEFAULT_COLOR);
  if (from.background !== to.background) bytes += to.background || sequenceOf(DEFAULT_BACKGROUND);
  return bytes;
}
