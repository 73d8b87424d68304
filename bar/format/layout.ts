// Turns bars that share a template into lines whose columns agree.

import { sanitize } from "../../ansi/sanitize.ts";
import { pad, sliceAnsi, truncate } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../model/snapshot.ts";
import { PRIORITY, TRAITS } from "./column.ts";
import { contextOf, tinted } from "./context.ts";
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

export interface Line {
  readonly text: string;
  /** The bar has ended, and its message is left out because it did not fit. It belongs on lines of its own. */
  readonly lacksMessage: boolean;
}

/** A field, with its text on each line. */
interface MeasuredField extends Claim {
  /** Its place in the template. Each bar has its own column there. */
  readonly index: number;
  readonly texts: readonly string[];
  /** Whether it gives up the cells that a line is indented by, so that the fields after it line up. */
  readonly takesIndent: boolean;
}

/** The fields that a line keeps, with the cells of each. */
type Shares = Map<MeasuredField, number>;

export const PLACEHOLDER = "?";
/** The default line's bar, when room is needed for a label or a message. */
const SHORT_BAR = 10;
/** The room for a running bar's message grows in such steps, so that the fields before it mostly hold still. */
const MESSAGE_STEP = 8;

function textOf({ column, paint, isStyled }: Field, input: LineInput, width: number): string {
  const { snapshot, template: { template } } = input;
  try {
    const text = isStyled
      ? tinted(snapshot, paint, () => column.render(snapshot, width))
      : column.render(snapshot, width);
    return sanitize(String(text ?? ""));
  } catch (error) {
    input.report(error, typeof template === "string" ? column : template);
    return PLACEHOLDER;
  }
}

export function shorten(text: string, width: number, input: LineInput, keepsEnd = false): string {
  const length = visibleLength(text);
  if (length <= width) return text;
  const ellipsis = contextOf(input.snapshot).unicode ? "…" : "...";
  if (width <= ellipsis.length) return sliceAnsi(text, 0, width);
  // Paths and addresses differ near their ends, so the end gets the larger part.
  const end = keepsEnd && width >= 8 ? sliceAnsi(text, length - Math.ceil((width - ellipsis.length) * 2 / 3)) : "";
  return truncate(text, width - visibleLength(end), { ellipsis }) + end;
}

function measure(index: number, inputs: readonly LineInput[], takesIndent: boolean): MeasuredField {
  const field = inputs[0]!.template.fields[index]!;
  const { flexible, minWidth = 0, priority, [TRAITS]: traits = {} } = field.column;
  const texts = flexible ? [] : inputs.map((input) => textOf(input.template.fields[index]!, input, 0));
  let wanted = minWidth;
  let isCapped = false;
  inputs.forEach((input, at) => {
    const cells = flexible ? traits.fixedWidth?.(input.snapshot) : visibleLength(texts[at]!);
    isCapped ||= cells === undefined && traits.maxWidth !== undefined;
    wanted = Math.max(wanted, (cells ?? traits.maxWidth ?? Infinity) + (takesIndent ? input.indent : 0));
  });
  return {
    index,
    texts,
    takesIndent,
    wanted,
    kind: flexible ? "flexible" : traits.shortens ?? "fixed",
    priority: priority ?? (flexible ? PRIORITY.bar : PRIORITY.count),
    least: minWidth,
    shrinksTo: isCapped ? SHORT_BAR : traits.shrinksTo,
    gap: visibleLength(field.gap),
    frame: visibleLength(field.before + field.after),
  };
}

/** Whether cutting at the end would make two labels the same. */
function differOnlyLate({ texts }: MeasuredField, width: number): boolean {
  const long = new Set(texts.filter((text) => visibleLength(text) > width));
  return new Set(Array.from(long, (text) => sliceAnsi(text, 0, width - 1))).size < long.size;
}

/** The line of the bar at `at`, and whether its message is whole. */
function join(input: LineInput, at: number, shares: Shares, width: number): [text: string, isWhole: boolean] {
  const kept = [...shares.keys()];
  const pieces: string[] = [];
  let isWhole = false;
  kept.forEach((claim, place) => {
    const field = input.template.fields[claim.index]!;
    const gap = place === 0 ? "" : field.gap;
    const room = Math.max(0, shares.get(claim)! - (claim.takesIndent ? input.indent : 0));
    const text = claim.kind === "flexible" ? textOf(field, input, room) : claim.texts[at]!;
    const length = visibleLength(text);
    if (claim.kind === "message") isWhole = length <= room;

    if (claim.kind === "message" && place === kept.length - 1 && input.trim && length > room) {
      // A long message at the end takes the place of the lesser fields before it, on its own line only.
      const left = () => width - input.indent - visibleLength(pieces.join("") + gap) - claim.frame;
      const givesWay = (before?: MeasuredField) => before !== undefined && before.priority < claim.priority;
      while (left() < length && givesWay(kept[pieces.length - 1])) pieces.pop();
      isWhole = length <= left();
      pieces.push(gap + field.before + field.paint(shorten(text, Math.max(0, left()), input)) + field.after);
      return;
    }
    let fitted = text;
    if (length > room && claim.kind === "flexible") fitted = sliceAnsi(text, 0, room);
    else if (length > room && input.trim) {
      const keepsEnd = claim.kind === "label" && (claim.shrinksTo !== undefined || differOnlyLate(claim, room));
      fitted = shorten(text, room, input, keepsEnd);
    }
    const painted = field.paint(fitted);
    pieces.push(
      gap + field.before + (length === room ? painted : pad(painted, room, field.column.align)) + field.after,
    );
  });
  const line = " ".repeat(input.indent) + pieces.join("");
  return visibleLength(line) > width ? [sliceAnsi(line, 0, width), false] : [line, isWhole];
}

/** The shares of one line that makes room for its own message. No field grows past what it has on the other lines. */
function withMessage(shares: Shares, message: MeasuredField, cells: number, input: LineInput, width: number): Shares {
  const claims = Array.from(shares, ([claim, share]) => ({ ...claim, wanted: share }));
  const wanted = hasEnded(input.snapshot.state) ? cells : Math.ceil(cells / MESSAGE_STEP) * MESSAGE_STEP;
  return shareWidth([...claims, { ...message, wanted }], width, input.trim);
}

function lines(inputs: readonly LineInput[], width: number, movesMessages: boolean): Line[] {
  const { template: { fields }, trim, width: ownWidth = Infinity } = inputs[0]!;
  width = Math.min(width, ownWidth);
  const indented = Math.max(0, fields.findIndex(({ column }) => column[TRAITS]?.shortens === "label"));
  const measured = fields.map((_, index) => measure(index, inputs, index === indented));
  const message = measured.find(({ kind }) => kind === "message");
  const isOwnLine = message && fields[message.index]!.column[TRAITS]?.isOwnLine;
  const shared = measured.filter((claim) => claim.wanted + claim.frame > 0 && !(isOwnLine && claim === message));
  const shares = shareWidth(shared, width, trim);

  return inputs.map((input, at) => {
    const cells = message ? visibleLength(message.texts[at]!) : 0;
    const own = isOwnLine && cells > 0 ? withMessage(shares, message, cells, input, width) : shares;
    const [text, isWhole] = join(input, at, own, width);
    const isFinal = movesMessages && trim && width < Infinity && cells > 0 && hasEnded(input.snapshot.state);
    if (!isFinal || (isWhole && !input.snapshot.message.trim().includes("\n"))) return { text, lacksMessage: false };
    const others = new Map([...shares].filter(([claim]) => claim !== message));
    return { text: join(input, at, others, width)[0], lacksMessage: true };
  });
}

/** One line for each bar, none wider than `width`. The bars share a template's key, a width and `trim`. */
export function layOut(inputs: readonly LineInput[], width: number): Line[] {
  return lines(inputs, width, true);
}

/** A bar's line where it can have no other, so that a long message is cut. */
export function layOutOne(input: LineInput, width: number): string {
  return lines([input], width, false)[0]!.text;
}
