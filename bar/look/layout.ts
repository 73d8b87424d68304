// Turns bars that share a template into lines whose columns agree.

import { sanitize } from "../../ansi/sanitize.ts";
import { pad, sliceAnsi, truncate } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../snapshot.ts";
import { PRIORITY, TRAITS } from "./column.ts";
import { contextOf } from "./context.ts";
import type { Field, ParsedTemplate } from "./template.ts";
import { type Claim, shareWidth } from "./widths.ts";

/** A bar, ready to be laid out. */
export interface Card {
  readonly snapshot: Snapshot;
  readonly template: ParsedTemplate;
  readonly indent: number;
  readonly width: number | undefined;
  readonly trim: boolean;
  readonly inline: boolean;
  readonly above: readonly string[];
  readonly below: readonly string[];
  /** Takes an error from the user's code at `source`. */
  report(error: unknown, source: object): void;
}

/** A field across all the cards. */
interface Strip extends Claim {
  readonly field: Field;
  readonly texts: readonly string[];
  /** Whether it gives up the cells that a card is indented by, so that the fields after it line up. */
  readonly takesIndent: boolean;
}

export const PLACEHOLDER = "?";

function textOf({ column }: Field, card: Card, width: number): string {
  try {
    return sanitize(String(column.render(card.snapshot, width) ?? ""));
  } catch (error) {
    card.report(error, card.template.key instanceof Object ? card.template.key : column);
    return PLACEHOLDER;
  }
}

export function shorten(text: string, width: number, card: Card): string {
  if (visibleLength(text) <= width) return text;
  const ellipsis = contextOf(card.snapshot).unicode ? "…" : "...";
  return width > ellipsis.length ? truncate(text, width, { ellipsis }) : sliceAnsi(text, 0, width);
}

function stripOf(field: Field, cards: readonly Card[], width: number, takesIndent: boolean): Strip {
  const { flexible, minWidth = 0, priority, [TRAITS]: traits = {} } = field.column;
  const texts = flexible ? [] : cards.map((card) => textOf(field, card, 0));
  let wanted = minWidth;
  cards.forEach((card, index) => {
    const cells = flexible ? traits.fixedWidth?.(card.snapshot) ?? Infinity : visibleLength(texts[index]);
    wanted = Math.max(wanted, cells + (takesIndent ? card.indent : 0));
  });
  if (traits.isSteady && width < Infinity) {
    const mayChange = cards.some(({ snapshot }, index) => texts[index] && !hasEnded(snapshot.state));
    wanted = Math.min(mayChange ? Infinity : wanted, Math.floor(width / 4));
  }
  return {
    field,
    texts,
    takesIndent,
    wanted,
    kind: flexible ? "flexible" : traits.shortens ?? "fixed",
    priority: priority ?? (flexible ? PRIORITY.bar : PRIORITY.count),
    least: minWidth,
    gap: visibleLength(field.gap),
    frame: visibleLength(field.before + field.after),
  };
}

function lineOf(card: Card, row: number, cells: Map<Strip, number>, width: number): string {
  const strips = [...cells.keys()];
  const pieces: string[] = [];
  strips.forEach((strip, index) => {
    const { field } = strip;
    const gap = index === 0 ? "" : field.gap;
    const room = Math.max(0, cells.get(strip)! - (strip.takesIndent ? card.indent : 0));
    const text = strip.kind === "flexible" ? sliceAnsi(textOf(field, card, room), 0, room) : strip.texts[row];

    if (strip.kind === "message" && index === strips.length - 1 && card.trim && visibleLength(text) > room) {
      // A long message at the end takes the place of the lesser fields before it, on its own row only.
      const left = () => width - card.indent - visibleLength(pieces.join("") + gap) - strip.frame;
      const givesWay = (before?: Strip) => before !== undefined && before.priority < strip.priority;
      while (left() < visibleLength(text) && givesWay(strips[pieces.length - 1])) pieces.pop();
      pieces.push(gap + field.before + field.paint(shorten(text, Math.max(0, left()), card)) + field.after);
    } else {
      const fitted = card.trim ? shorten(text, room, card) : text;
      pieces.push(gap + field.before + pad(field.paint(fitted), room, field.column.align) + field.after);
    }
  });
  const line = " ".repeat(card.indent) + pieces.join("");
  return visibleLength(line) > width ? sliceAnsi(line, 0, width) : line;
}

/** One line for each card, none wider than `width`. The cards share a template, a width and `trim`. */
export function layOut(cards: readonly Card[], width: number): string[] {
  const [{ template: { fields }, trim, width: ownWidth = Infinity }] = cards;
  width = Math.min(width, ownWidth);
  const indented = fields.find(({ column }) => column[TRAITS]?.shortens === "label") ?? fields[0];
  const strips = fields.map((field) => stripOf(field, cards, width, field === indented))
    .filter((strip) => strip.wanted + strip.frame > 0);
  const cells = shareWidth(strips, width, trim);
  return cards.map((card, row) => lineOf(card, row, cells, width));
}
