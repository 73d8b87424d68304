import { memoize } from "../../internal/memoize.ts";
import { sanitize } from "../../ansi/sanitize.ts";
import { pad, sliceAnsi, trimEnd, truncate } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { wrapAnsi } from "../../text/wrap.ts";
import { hasEnded, type Snapshot } from "../model/snapshot.ts";
import { contextOf, PRIORITY, tinted, TRAITS } from "./column.ts";
import type { Field, ParsedTemplate } from "./template.ts";

// Decides which fields a line keeps, and how many cells each gets. Numbers only.

interface Claim {
  readonly kind: "fixed" | "flexible" | "label" | "message";
  readonly priority: number;
  /** The cells that it would like; `Infinity` for all that are left. */
  readonly wanted: number;
  /** The cells down to which it shrinks before any field is dropped, where that differs from the rule for its kind. */
  readonly shrinksTo: number | undefined;
  /** The user's `minWidth`. */
  readonly least: number;
  readonly gap: number;
  /** The cells of the text around it. */
  readonly frame: number;
}

/** One step in giving way: the least that each kind may shrink to, and the priority below which fields are dropped. */
interface Stage {
  readonly flexible: number;
  readonly label: number;
  readonly message: number;
  readonly dropsBelow: number;
}

/** A flexible field's cells where the line has no limit. */
const UNLIMITED_FLEXIBLE = 20;
const STAGES: readonly Stage[] = [
  { flexible: 8, label: Infinity, message: 16, dropsBelow: PRIORITY.bar },
  { flexible: 5, label: 12, message: 8, dropsBelow: PRIORITY.label },
  { flexible: 1, label: 2, message: 2, dropsBelow: Infinity },
];

function floorOf(claim: Claim, stage: Stage): number {
  const isFirst = stage === STAGES[0];
  if (isFirst && claim.shrinksTo !== undefined) return Math.min(claim.wanted, claim.shrinksTo);
  if (claim.kind === "fixed" || (isFirst && claim.kind === "flexible" && claim.wanted < Infinity)) return claim.wanted;
  const least = isFirst || claim.kind === "flexible" ? claim.least : 0;
  return Math.min(claim.wanted, Math.max(least, stage[claim.kind]));
}

function spareCells(kept: readonly Claim[], stage: Stage, width: number): number {
  return kept.reduce(
    (spare, claim, index) => spare - floorOf(claim, stage) - claim.frame - (index && claim.gap),
    width,
  );
}

/** Drops fields from `kept` until the rest fit, and returns the stage at which they do. */
function giveWay(kept: Claim[], width: number): Stage {
  for (const stage of STAGES) {
    while (spareCells(kept, stage, width) < 0 && kept.length > 1) {
      const lowest = kept.reduce((lowest, claim) => claim.priority <= lowest.priority ? claim : lowest);
      if (lowest.priority >= stage.dropsBelow) break;
      kept.splice(kept.indexOf(lowest), 1);
    }
    if (spareCells(kept, stage, width) >= 0) return stage;
  }
  return STAGES.at(-1)!;
}

/** The cells of each claim that is kept. The sum can pass `width` only without `trim`, or for a single field. */
function shareWidth<T extends Claim>(claims: readonly T[], width: number, trim: boolean): Map<T, number> {
  const kept = [...claims];
  const stage = trim ? giveWay(kept, width) : { ...STAGES[0]!, message: Infinity };
  const cells = new Map(kept.map((claim) => [claim, floorOf(claim, stage)]));
  let spare = Math.max(0, spareCells(kept, stage, width));
  for (const kind of ["label", "message", "flexible"]) {
    // The modest ones first, so that what they do not take is shared among the others.
    const growing = kept.filter((claim) => claim.kind === kind).sort((a, b) => a.wanted - b.wanted || 0);
    growing.forEach((claim, index) => {
      const wanted = claim.wanted === Infinity && width === Infinity ? UNLIMITED_FLEXIBLE : claim.wanted;
      const more = Math.max(0, Math.min(wanted - cells.get(claim)!, Math.ceil(spare / (growing.length - index))));
      cells.set(claim, cells.get(claim)! + more);
      spare -= more;
    });
  }
  return cells;
}

// Turns bars that share a template into lines whose columns agree.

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

interface Line {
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

function shorten(text: string, width: number, input: LineInput, keepsEnd = false): string {
  const length = visibleLength(text);
  if (length <= width) return text;
  const ellipsis = contextOf(input.snapshot).unicode ? "…" : "...";
  if (width <= ellipsis.length) return sliceAnsi(text, 0, width);
  // Paths and addresses differ near their ends, so the end gets the larger part.
  const end = keepsEnd && width >= 8 ? sliceAnsi(text, length - Math.ceil((width - ellipsis.length) * 2 / 3)) : "";
  return truncate(text, width - visibleLength(end), { ellipsis }) + end;
}

/** Terminals differ on whether spaces at the end of a row wrap when the window narrows. */
function withoutEndSpaces(line: string): string {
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
function layOut(inputs: readonly LineInput[], width: number): Line[] {
  return lines(inputs, width, true);
}

/** A bar's line where it can have no other, so that a long message is cut. */
export function layOutOne(input: LineInput, width: number): string {
  return lines([input], width, false)[0]!.text;
}

// Puts bars into lines: those with one template in line with each other, inline bars side by side, extra lines around.

/** The bars of each line: one, or several where they are `inline`. */
function splitIntoLines(inputs: readonly LineInput[]): LineInput[][] {
  const lines: LineInput[][] = [];
  inputs.forEach((input, index) => inputs[index - 1]?.inline ? lines.at(-1)!.push(input) : lines.push([input]));
  return lines;
}

function alignedLines(inputs: readonly LineInput[], width: number): Map<LineInput, Line> {
  const groups = new Map<unknown, LineInput[]>();
  for (const input of inputs) {
    const { template, trim, width } = input;
    const key = template.standsAlone ? input : trim && !width ? template.key : `${trim}\n${width}\n${template.key}`;
    if (groups.has(key)) groups.get(key)!.push(input);
    else groups.set(key, [input]);
  }
  const lines = new Map<LineInput, Line>();
  for (const group of groups.values()) layOut(group, width).forEach((line, at) => lines.set(group[at]!, line));
  return lines;
}

/** Each bar gets an equal share, and what the short ones leave goes to the others. */
function sharedLine(bars: readonly LineInput[], width: number): string {
  let left = Math.max(0, width - (bars.length - 1));
  const share = Math.floor(left / bars.length);
  const lines = bars.map((input) => layOutOne(input, width)).map((line) => visibleLength(line) <= share ? line : null);
  let wide = lines.filter((line) => line === null).length;
  for (const line of lines) left -= visibleLength(line ?? "");
  const fitted = lines.map((line, index) => {
    if (line !== null) return line;
    const cells = Math.floor(left / wide--);
    left -= cells;
    return layOutOne(bars[index]!, cells);
  });
  return shorten(fitted.join(" "), width, bars[0]!);
}

/** The whole of a message, wrapped under the label. */
function messageLines({ snapshot, indent, width: ownWidth = Infinity }: LineInput, width: number): string[] {
  width = Math.min(width, ownWidth);
  const margin = " ".repeat(indent + 2 < width / 2 ? indent + 2 : 0);
  return snapshot.message.trim().split(/\r?\n/)
    .flatMap((line) => wrapAnsi(sanitize(line), Math.max(1, width - margin.length)).split("\n"))
    .map((line) => margin + line);
}

/** The lines of each section. Columns line up across sections, but no line is shared between two. */
export function linesOf(sections: readonly (readonly LineInput[])[], width: number, _height = Infinity): string[][] {
  const sectionLines = sections.map(splitIntoLines);
  const aligned = alignedLines(sectionLines.flat().filter((bars) => bars.length === 1).flat(), width);
  return sectionLines.map((lines) => {
    const all: string[] = [];
    const add = (text: string) => all.push(withoutEndSpaces(text));
    for (const bars of lines) {
      const line = aligned.get(bars[0]!);
      for (const input of bars) for (const text of input.above) add(shorten(text, width, input));
      if (line) all.push(line.text);
      else add(sharedLine(bars, width));
      if (line?.lacksMessage) messageLines(bars[0]!, width).forEach(add);
      for (const input of bars) for (const text of input.below) add(shorten(text, width, input));
    }
    return all;
  });
}
