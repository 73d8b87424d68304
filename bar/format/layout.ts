// Turns bars that share a template into lines whose columns agree.

import { sanitize } from "../../ansi/sanitize.ts";
import { pad, sliceAnsi, truncate } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../model/snapshot.ts";
import { PRIORITY, TRAITS } from "./column.ts";
import { contextOf } from "./context.ts";
import type { Field, ParsedTemplate } from "./template.ts";
import { type Claim, shareWidth } from "./widths.ts";

/** A bar, ready to be laid out. */
export interface LineInput {
  readonly snapshot: Snapshot;
  readonly template: ParsedTemplate;
  readonly indent: number;
  readonly width: number | undefined;
  readonly trim: boolean;
  readonly inline: boolean;
  readonly above: readonly string[];
  readonly below: readonly string[];
  /** Takes an error from the user's code at `origin`. */
  report(error: unknown, origin: object): void;
}

/** A field, with its text on each line. */
interface MeasuredField extends Claim {
  readonly field: Field;
  readonly texts: readonly string[];
  /** Whether it gives up the cells that a line is indented by, so that the fields after it line up. */
  readonly takesIndent: boolean;
}

export const PLACEHOLDER = "?";

function textOf({ column }: Field, input: LineInput, width: number): string {
  try {
    return sanitize(String(column.render(input.snapshot, width) ?? ""));
  } catch (error) {
    input.report(error, input.template.key instanceof Object ? input.template.key : column);
    return PLACEHOLDER;
  }
}

export function shorten(text: string, width: number, input: LineInput): string {
  if (visibleLength(text) <= width) return text;
  const ellipsis = contextOf(input.snapshot).unicode ? "…" : "...";
  return width > ellipsis.length ? truncate(text, width, { ellipsis }) : sliceAnsi(text, 0, width);
}

function measure(field: Field, inputs: readonly LineInput[], width: number, takesIndent: boolean): MeasuredField {
  const { flexible, minWidth = 0, priority, [TRAITS]: traits = {} } = field.column;
  const texts = flexible ? [] : inputs.map((input) => textOf(field, input, 0));
  let wanted = minWidth;
  inputs.forEach((input, index) => {
    const cells = flexible ? traits.fixedWidth?.(input.snapshot) ?? Infinity : visibleLength(texts[index]);
    wanted = Math.max(wanted, cells + (takesIndent ? input.indent : 0));
  });
  if (traits.isSteady && width < Infinity) {
    const mayChange = inputs.some(({ snapshot }, index) => texts[index] && !hasEnded(snapshot.state));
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

function lineOf(input: LineInput, lineIndex: number, cells: Map<MeasuredField, number>, width: number): string {
  const measured = [...cells.keys()];
  const pieces: string[] = [];
  measured.forEach((claim, index) => {
    const { field } = claim;
    const gap = index === 0 ? "" : field.gap;
    const room = Math.max(0, cells.get(claim)! - (claim.takesIndent ? input.indent : 0));
    const text = claim.kind === "flexible" ? sliceAnsi(textOf(field, input, room), 0, room) : claim.texts[lineIndex];

    if (claim.kind === "message" && index === measured.length - 1 && input.trim && visibleLength(text) > room) {
      // A long message at the end takes the place of the lesser fields before it, on its own row only.
      const left = () => width - input.indent - visibleLength(pieces.join("") + gap) - claim.frame;
      const givesWay = (before?: MeasuredField) => before !== undefined && before.priority < claim.priority;
      while (left() < visibleLength(text) && givesWay(measured[pieces.length - 1])) pieces.pop();
      pieces.push(gap + field.before + field.paint(shorten(text, Math.max(0, left()), input)) + field.after);
    } else {
      const fitted = input.trim ? shorten(text, room, input) : text;
      pieces.push(gap + field.before + pad(field.paint(fitted), room, field.column.align) + field.after);
    }
  });
  const line = " ".repeat(input.indent) + pieces.join("");
  return visibleLength(line) > width ? sliceAnsi(line, 0, width) : line;
}

/** One line for each bar, none wider than `width`. The bars share a template, a width and `trim`. */
export function layOut(inputs: readonly LineInput[], width: number): string[] {
  const [{ template: { fields }, trim, width: ownWidth = Infinity }] = inputs;
  width = Math.min(width, ownWidth);
  const indented = fields.find(({ column }) => column[TRAITS]?.shortens === "label") ?? fields[0];
  const measured = fields.map((field) => measure(field, inputs, width, field === indented))
    .filter((claim) => claim.wanted + claim.frame > 0);
  const cells = shareWidth(measured, width, trim);
  return inputs.map((input, lineIndex) => lineOf(input, lineIndex, cells, width));
}
