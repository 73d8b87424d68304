// Turns bars that share a template into lines whose columns agree.

import { sanitize } from "../../ansi/sanitize.ts";
import { memoize } from "../../internal/memoize.ts";
import { pad, sliceAnsi, trimEnd, truncate } from "../../text/slice.ts";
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
  /** What the layout has worked out. A bar that has not changed keeps its input, and so saves that work. */
  memo?: { readonly cells: readonly Cell[]; shares?: string; line?: Line };
  /** Takes an error from the user's code at `origin`. */
  report(error: unknown, origin: object): void;
}

interface Cell {
  readonly text: string;
  readonly width: number;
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
  readonly cells: readonly Cell[];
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
    return String(text ?? "");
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

/** Terminals differ on whether spaces at the end of a row wrap when the window narrows. */
export function withoutEndSpaces(line: string): string {
  const trimmed = line.trimEnd();
  // Any other space that shows last has only sequences after it.
  return /^(\x1b\[[\d;:]*m|\x1b\].*)+$/.test(trimmed.slice(trimmed.lastIndexOf(" ") + 1)) ? trimEnd(trimmed) : trimmed;
}

const NOTHING: Cell = { text: "", width: 0 };

/** Most texts come again, on another row or in the next frame. */
const safeCell = /* @__PURE__ */ memoize(2000, (unsafe): Cell => {
  const text = sanitize(unsafe);
  return { text, width: visibleLength(text) };
});

function cellOf(field: Field, input: LineInput, room = 0): Cell {
  return safeCell(textOf(field, input, room));
}

function memoOf(input: LineInput): NonNullable<LineInput["memo"]> {
  return input.memo ??= {
    cells: input.template.fields.map((field) => field.column.flexible ? NOTHING : cellOf(field, input)),
  };
}

/** `rows` has the cells of each input. */
function measure(
  index: number,
  inputs: readonly LineInput[],
  rows: readonly (readonly Cell[])[],
  takesIndent: boolean,
): MeasuredField {
  const field = inputs[0]!.template.fields[index]!;
  const { flexible, minWidth = 0, priority, [TRAITS]: traits = {} } = field.column;
  const cells = rows.map((row) => row[index]!);
  let wanted = minWidth;
  let isCapped = false;
  for (let at = 0; at < inputs.length; at++) {
    const input = inputs[at]!;
    const width = flexible ? traits.fixedWidth?.(input.snapshot) : cells[at]!.width;
    isCapped ||= width === undefined && traits.maxWidth !== undefined;
    wanted = Math.max(wanted, (width ?? traits.maxWidth ?? Infinity) + (takesIndent ? input.indent : 0));
  }
  return {
    index,
    cells,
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
function differOnlyLate({ cells }: MeasuredField, room: number): boolean {
  const long = new Set(cells.filter(({ width }) => width > room).map(({ text }) => text));
  return new Set(Array.from(long, (text) => sliceAnsi(text, 0, room - 1))).size < long.size;
}

/** A cell's text in its style, cut or padded to `room`. Without `trim`, a text that is too long stays so. */
function fit({ text, width }: Cell, room: number, claim: MeasuredField, input: LineInput): string {
  const { paint, column: { align } } = input.template.fields[claim.index]!;
  if (width === room) return paint(text);
  if (width < room && align !== "center") {
    const spaces = " ".repeat(room - width);
    return align === "right" ? spaces + paint(text) : paint(text) + spaces;
  }
  if (width > room && claim.kind === "flexible") text = sliceAnsi(text, 0, room);
  else if (width > room && input.trim) {
    text = shorten(
      text,
      room,
      input,
      claim.kind === "label" && (claim.shrinksTo !== undefined || differOnlyLate(claim, room)),
    );
  }
  return pad(paint(text), room, align);
}

/** The line of the bar at `at`, and whether its message is whole. */
function join(input: LineInput, at: number, shares: Shares, width: number): [text: string, isWhole: boolean] {
  const pieces: { claim: MeasuredField; text: string; cells: number }[] = [];
  let used = input.indent;
  let isWhole = false;
  shares.forEach((share, claim) => {
    const field = input.template.fields[claim.index]!;
    const isFirst = pieces.length === 0;
    const around = (isFirst ? 0 : claim.gap) + claim.frame;
    let room = Math.max(0, share - (claim.takesIndent ? input.indent : 0));
    const cell = claim.kind === "flexible" ? cellOf(field, input, room) : claim.cells[at]!;
    if (claim.kind === "message" && pieces.length === shares.size - 1 && input.trim && cell.width > room) {
      // A long message at the end takes the place of the lesser fields before it, on its own line only.
      while (
        width - used - around < cell.width && pieces.length > 0 && pieces.at(-1)!.claim.priority < claim.priority
      ) {
        used -= pieces.pop()!.cells;
      }
      room = Math.max(0, Math.min(cell.width, width - used - around));
    }
    if (claim.kind === "message") isWhole = cell.width <= room;
    const text = (isFirst ? "" : field.gap) + field.before + fit(cell, room, claim, input) + field.after;
    pieces.push({ claim, text, cells: around + room });
    used += around + room;
  });
  const line = " ".repeat(input.indent) + pieces.map(({ text }) => text).join("");
  // Characters of two fields can merge into a wider cluster, so a line that is nearly full is measured.
  const mayOverflow = !input.trim || used > width ||
    (used > width - shares.size && /[\u0300-\u2012\u20d0-\u20ff\ufe0f]/.test(line));
  return mayOverflow && visibleLength(line) > width ? [sliceAnsi(line, 0, width), false] : [line, isWhole];
}

/** The shares of one line that makes room for its own message. No field grows past what it has on the other lines. */
function withMessage(shares: Shares, message: MeasuredField, cells: number, input: LineInput, width: number): Shares {
  const claims = Array.from(shares, ([claim, share]) => ({ ...claim, wanted: share }));
  const wanted = hasEnded(input.snapshot.state) ? cells : Math.ceil(cells / MESSAGE_STEP) * MESSAGE_STEP;
  return shareWidth([...claims, { ...message, wanted }], width, input.trim);
}

function lines(inputs: readonly LineInput[], width: number, hasOwnRows: boolean): Line[] {
  const { template: { fields }, trim, width: ownWidth = Infinity } = inputs[0]!;
  width = Math.min(width, ownWidth);
  const indented = Math.max(0, fields.findIndex(({ column }) => column[TRAITS]?.shortens === "label"));
  const rows = inputs.map((input) => memoOf(input).cells);
  const measured = fields.map((_, index) => measure(index, inputs, rows, index === indented));
  const message = measured.find(({ kind }) => kind === "message");
  const isOwnLine = message && fields[message.index]!.column[TRAITS]?.isOwnLine;
  const shared = measured.filter((claim) => claim.wanted + claim.frame > 0 && !(isOwnLine && claim === message));
  const shares = shareWidth(shared, width, trim);

  const key = `${width} ${Array.from(shares, ([{ index }, share]) => `${index}:${share}`)} ${hasOwnRows}`;

  function lineOf(input: LineInput, at: number): Line {
    const cells = message?.cells[at]?.width ?? 0;
    const own = isOwnLine && cells > 0 ? withMessage(shares, message, cells, input, width) : shares;
    const [text, isWhole] = join(input, at, own, width);
    if (!hasOwnRows) return { text, lacksMessage: false };
    const isFinal = trim && width < Infinity && cells > 0 && hasEnded(input.snapshot.state);
    if (!isFinal || (isWhole && !input.snapshot.message.trim().includes("\n"))) {
      return { text: withoutEndSpaces(text), lacksMessage: false };
    }
    const others = new Map([...shares].filter(([claim]) => claim !== message));
    return { text: withoutEndSpaces(join(input, at, others, width)[0]), lacksMessage: true };
  }

  return inputs.map((input, at) => {
    const memo = memoOf(input);
    if (memo.shares === key) return memo.line!;
    memo.shares = key;
    return memo.line = lineOf(input, at);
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
