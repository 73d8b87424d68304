// Turns bars into lines. Columns line up across the bars that share a template, and text that changes moves nothing.

import { memoize } from "../../internal/memoize.ts";
import { END_OF_LINK, linkTo } from "../../ansi/pen.ts";
import { plainText, sanitize, stripAnsi } from "../../ansi/sanitize.ts";
import { skipSequence } from "../../ansi/scanner.ts";
import { padded, sliceAnsi, trimEnd, truncate } from "../../text/slice.ts";
import { isAsciiText, visibleLength } from "../../text/width.ts";
import { wrapLines } from "../../text/wrap.ts";
import { hasEnded, type Snapshot } from "../model/types.ts";
import { contextOf, renderColumn } from "./fields.ts";
import type { Field, ParsedTemplate } from "./template.ts";
import { HIDDEN, shareWidth, SHORT_MESSAGE, usedWidth } from "./widths.ts";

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
  /** How many rows at the start of `below` are the bar's tail. */
  readonly tailRows: number;
  /** Whether a message that does not fit goes on rows of its own even before the bar ends, as a spinner's does. */
  readonly wrapsMessage: boolean;
  /** Whether the message is the reason for a failure, which has to show under any template. */
  readonly hasReason: boolean;
  /** For each field of text, the widest that it has been while this bar ran. The layout adds to it. */
  readonly widest: number[];
  /** The layout's work so far. A bar that has not changed keeps its input, and so saves that work. */
  measured?: Measured | undefined;
  /** Takes an error from the user's code at `origin`. */
  report(error: unknown, origin: object): void;
}

/** A field's text on one line, made safe. */
interface Cell {
  readonly text: string;
  readonly width: number;
}

/** A bar's fields, rendered and measured for a line of some width. */
interface Measured {
  readonly input: LineInput;
  readonly width: number;
  readonly cells: readonly Cell[];
  /** The cells that each field would like. */
  readonly wanted: readonly number[];
  /** The index of the field that has the message, or -1. */
  readonly messageAt: number;
  /** The latest line that was made of it, and the group's shares at that time. */
  line?: Line;
  shares?: readonly number[];
}

interface Line {
  readonly text: string;
  /** Whether the bar has a message that the line cuts, leaves out, or shows without its line breaks. */
  readonly cutsMessage: boolean;
  /** The text without its end spaces, once it has been used as a row. */
  row?: string;
}

type Sections = readonly (readonly LineInput[])[];

export const PLACEHOLDER = "?";
const EMPTY: Cell = { text: "", width: 0 };
/** The part of a line that is kept free for a message at its end, whatever that message's length. */
const MESSAGE_SHARE = /* @__PURE__ */ (() => 1 / 3)();
/** Text is not cut in the middle, and a hidden message is not shown cut, in fewer cells than this. */
const LEAST_CUT = 8;
/** Text with a slash that is not that of a fraction, or a file name with an extension. */
const PATH = /[^\d\s][\\/]|[\\/][^\d\s]|^\S+\.\w+$/;

// Lines: the text of each field, cut or padded to its share

/** With `"auto"`, only a path is cut in the middle. A path that is cut there keeps its file name, if that fits. */
function shorten(text: string, width: number, input: LineInput, cut: "end" | "middle" | "auto" = "end"): string {
  const length = visibleLength(text);
  if (length <= width) return text;
  const ellipsis = contextOf(input.snapshot).theme.unicode ? "…" : "...";
  const room = width - ellipsis.length;
  if (room <= 0) return sliceAnsi(text, 0, width);
  const plain = stripAnsi(text);
  const isPath = cut !== "end" && PATH.test(plain);
  // Paths and addresses differ near their ends, so the end gets the larger part.
  let tail = (isPath || cut === "middle") && width >= LEAST_CUT ? Math.ceil(room * 2 / 3) : 0;
  const slash = isPath ? Math.max(plain.lastIndexOf("/"), plain.lastIndexOf("\\")) : -1;
  const name = slash < 0 ? Infinity : visibleLength(plain.slice(slash + 1));
  if (name <= room) tail = Math.max(tail, Math.min(room, name + 1));
  else if (name === width) return sliceAnsi(text, length - name);
  const end = tail > 0 ? sliceAnsi(text, length - tail) : "";
  return truncate(text, width - visibleLength(end), { ellipsis }) + end;
}

/** Terminals differ on whether spaces at the end of a row wrap when the window narrows. */
function withoutEndSpaces(line: string): string {
  const trimmed = line.trimEnd();
  // A space can still be the last thing to show, if only sequences follow it.
  let at = trimmed.lastIndexOf(" ") + 1;
  while (trimmed[at] === "\x1b") at = skipSequence(trimmed, at);
  return at < trimmed.length ? trimmed : trimEnd(trimmed);
}

/** Styled and wide texts are slow to check and measure, but most come again, on another row or in the next frame. */
const styledCell = /* @__PURE__ */ memoize(2000, (unsafe): Cell => {
  const text = sanitize(unsafe);
  return { text, width: visibleLength(text) };
});

function cellOf({ column, paint, traits }: Field, input: LineInput, room = 0): Cell {
  let text = PLACEHOLDER;
  try {
    text = String(renderColumn(column, paint, input.snapshot, room) ?? "");
  } catch (error) {
    const { source } = input.template;
    input.report(error, typeof source === "string" ? column : source);
  }
  if (traits.drawnWidth) return text === "" ? EMPTY : { text, width: traits.drawnWidth(input.snapshot, room) };
  return isAsciiText(text) ? { text, width: text.length } : styledCell(text);
}

/**
 * Whether a field of text keeps the room that it has had. It does while the bar runs, and at its end too, but a spinner
 * closes up then, and the reason for a failure takes what it needs. A line for a log has nothing to keep.
 */
function keepsRoom({ snapshot, template, widest, hasReason }: LineInput, at: number, width: number): boolean {
  if (width === Infinity) return false;
  if (!hasEnded(snapshot.state)) return true;
  return widest[at]! > 0 && !template.standsAlone && !(hasReason && template.fields[at]!.kind === "message");
}

/** The cells that a field of text asks for. */
function wantedByText(input: LineInput, at: number, textWidth: number, width: number): number {
  if (!keepsRoom(input, at, width)) return textWidth;
  const widest = Math.max(textWidth, input.widest[at]!);
  return widest > 0 && input.template.fields[at]!.isTrailing
    ? Math.max(SHORT_MESSAGE, Math.floor(width * MESSAGE_SHARE))
    : widest;
}

/** Whether the message is in one of `texts` or in an extra row, as when the user's own column shows it. */
function showsMessage({ snapshot, above, below }: LineInput, texts: readonly string[]): boolean {
  const message = plainText(snapshot.message);
  return [...texts, ...above, ...below].some((text) => stripAnsi(text).includes(message));
}

function measure(input: LineInput, width: number, omitsMessage = false): Measured {
  const { fields, indentAt } = input.template;
  const last = fields.length - 1;
  let { messageAt } = input.template;
  const cells: Cell[] = [];
  const wanted: number[] = [];
  for (let at = 0; at <= last; at++) {
    const field = fields[at]!;
    const { kind, traits, minWidth } = field;
    if (at === last && input.hasReason && !showsMessage(input, cells.map(({ text }) => text))) messageAt = last;
    const isEmpty = at === messageAt ? omitsMessage : at === last || kind === "flexible";
    const cell = isEmpty ? EMPTY : cellOf(field, input);
    let cellsWanted = cell.width;
    if (kind === "flexible") cellsWanted = traits.fixedWidth?.(input.snapshot) ?? Infinity;
    else if (kind !== "fixed") cellsWanted = wantedByText(input, at, cell.width, width);
    cells.push(cell);
    wanted.push(Math.max(minWidth, cellsWanted + (at === indentAt ? input.indent : 0)));
  }
  return { input, width, cells, wanted, messageAt };
}

function measured(input: LineInput, width: number): Measured {
  width = Math.min(width, input.width ?? Infinity);
  return input.measured?.width === width ? input.measured : input.measured = measure(input, width);
}

/** Whether cutting at the end would make two labels the same. */
function differOnlyLate(labels: readonly Cell[], room: number): boolean {
  const long = new Set(labels.filter(({ width }) => width > room).map(({ text }) => text));
  return new Set(Array.from(long, (text) => sliceAnsi(text, 0, room - 1))).size < long.size;
}

/** The text of a field that is too long for its room. `column` has the same field of each line in the group. */
function cutToFit(text: string, room: number, { kind, traits }: Field, input: LineInput, column: Cell[]): string {
  if (kind === "flexible") return sliceAnsi(text, 0, room);
  if (!input.trim) return text;
  if (kind === "label") {
    return shorten(text, room, input, traits.isCutInMiddle || differOnlyLate(column, room) ? "middle" : "auto");
  }
  const cut = shorten(text, room, input, kind === "message" ? "auto" : "end");
  // A part of a number would be a wrong number.
  return kind === "data" ? cut.replace(/ [^ \x1b]*?(…|\.{3})$/, " $1") : cut;
}

/** Fills in the links that have a field in their address. */
function withAddresses(line: string, input: LineInput): string {
  for (const { placeholder, parameters, address } of input.template.links) {
    const parts = address.map((part) => typeof part === "string" ? part : stripAnsi(cellOf(part, input).text));
    line = line.replaceAll(placeholder, () => linkTo(parts.join(""), parameters));
  }
  return line;
}

/** The line of one bar in `group`. `shares` has the cells of each field. */
function join(
  { input, width, cells, messageAt }: Measured,
  group: readonly Measured[],
  shares: readonly number[],
): Line {
  const { template: { fields, indentAt, links }, indent } = input;
  let cutsMessage = messageAt >= 0 && cells[messageAt]!.width > 0;
  let text = " ".repeat(indent);
  let used = indent;
  let isFirst = true;
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at]!;
    let room = shares[at]!;
    if (room === HIDDEN) continue;
    used += (isFirst ? 0 : field.gapWidth) + field.textWidth;
    if (at === indentAt) room = Math.max(0, room - indent);
    const cell = field.kind === "flexible" ? cellOf(field, input, room) : cells[at]!;
    if (at === messageAt) {
      if (field.isTrailing) room = Math.max(0, Math.min(Math.max(cell.width, input.widest[at]!), width - used));
      cutsMessage &&= cell.width > room || input.snapshot.message.trim().includes("\n");
    }
    let { text: shown, width: shownWidth } = cell;
    if (shownWidth > room) {
      shown = cutToFit(shown, room, field, input, group.map((each) => each.cells[at]!));
      shownWidth = visibleLength(shown);
    }
    if (field.paint) shown = field.paint(shown);
    if (shownWidth < room) shown = padded(shown, room - shownWidth, field.column.align);
    text += (isFirst ? "" : field.gap) + field.before + shown + field.after;
    used += room;
    isFirst = false;
  }
  if (links.length > 0) text = withAddresses(text, input);
  // Characters of two fields can merge into a wider cluster, so a line that is nearly full is measured.
  const mayOverflow = !input.trim || used > width ||
    (used > width - fields.length && /[\u0300-\u2012\u20d0-\u20ff\ufe0f]/.test(text));
  if (!mayOverflow || visibleLength(text) <= width) return { text, cutsMessage };
  return { text: sliceAnsi(text, 0, width), cutsMessage: messageAt >= 0 && cells[messageAt]!.width > 0 };
}

/** The shares, changed so that a message at the end of the line can have the cells that the other fields leave. */
function withRoomForMessage({ input, width, cells, messageAt }: Measured, given: readonly number[]): readonly number[] {
  const { fields } = input.template;
  if (messageAt < 0 || cells[messageAt]!.width === 0 || !fields[messageAt]!.isTrailing) return given;
  const needed = cells[messageAt]!.width;
  const shares = given.with(messageAt, 0);
  if (given[messageAt] === HIDDEN) {
    if (width - usedWidth(fields, shares) < Math.min(needed, LEAST_CUT)) shares[messageAt] = HIDDEN;
  } else if (input.trim && !keepsRoom(input, messageAt, width)) {
    // A last message takes the place of the less important fields before it.
    for (let at = messageAt - 1; at >= 0; at--) {
      if (shares[at] === HIDDEN) continue;
      const fits = width - usedWidth(fields, shares) >= needed && !fields[at + 1]!.isTied;
      if (fits || fields[at]!.priority >= fields[messageAt]!.priority) break;
      shares[at] = HIDDEN;
    }
  }
  return shares;
}

/** The shares of a line that makes room for the last field. `aligned` is what its group wants for the others. */
function ownShares(
  { input: { template, trim }, width, wanted: own }: Measured,
  aligned: readonly number[],
): readonly number[] {
  const { fields, indentAt: label } = template;
  const last = fields.length - 1;
  const wanted = aligned.with(last, own[last]!);
  const shares = shareWidth(template, wanted, width, trim);
  if (shares[last] === own[last]) return shares;
  // The message has a better use for the spaces that line this label up with a very long one.
  wanted[label] = Math.max(own[label]!, Math.min(wanted[label]!, fields[label]!.traits.shrinksTo ?? Infinity));
  return shareWidth(template, wanted, width, trim);
}

/** A line for each bar, with their columns lined up. They have the same template key, width and `trim`. */
function layOut(group: readonly Measured[]): Line[] {
  const { input: { template, trim }, width } = group[0]!;
  const last = template.fields.length - 1;
  // The last field belongs to each line alone.
  const wanted = group[0]!.wanted.with(last, 0);
  for (let index = 1; index < group.length; index++) {
    const own = group[index]!.wanted;
    for (let at = 0; at < last; at++) if (own[at]! > wanted[at]!) wanted[at] = own[at]!;
  }
  const shares = shareWidth(template, wanted, width, trim);
  return group.map((bar) => {
    if (bar.shares === shares) return bar.line!;
    bar.shares = shares;
    return bar.line = join(bar, group, withRoomForMessage(bar, bar.wanted[last] ? ownShares(bar, wanted) : shares));
  });
}

function rememberWidths({ input: { snapshot, widest }, cells }: Measured): void {
  if (hasEnded(snapshot.state)) return;
  for (let at = 0; at < cells.length; at++) if (cells[at]!.width > widest[at]!) widest[at] = cells[at]!.width;
}

/** A bar's line where it can have no other, so that a long message is cut. It may end in spaces. */
export function layOutOne(input: LineInput, width: number): string {
  const bar = measured(input, width);
  const { text } = layOut([bar])[0]!;
  rememberWidths(bar);
  return text;
}

// Rows: the lines of many bars, with inline bars side by side, and extra rows around them

/** A message wrapped under the label, in at most `most` rows. */
function messageRows(input: LineInput, width: number, most: number): string[] {
  width = Math.min(width, input.width ?? Infinity);
  const rows = input.snapshot.message.trim().split(/\r?\n/).flatMap((unsafe) => {
    let margin = input.indent + 2 < width / 2 ? input.indent + 2 : 0;
    const line = sanitize(unsafe);
    // An address is there to be copied or clicked. It may take the whole width, and becomes a link if it needs more.
    const linked = line.includes("\x1b]") ? line : line.replace(/https?:\/\/\S+/g, (word) => {
      if (visibleLength(word) > width - margin) margin = 0;
      const address = stripAnsi(word).replace(/[.,;:)>"']{1,3}$/, "");
      return visibleLength(word) > width ? linkTo(address) + word + END_OF_LINK : word;
    });
    const wrapped = wrapLines(linked, Math.max(1, width - margin), { indent: "keep" });
    return wrapped.split("\n").map((row) => " ".repeat(margin) + row);
  });
  // The spaces make the last row too long, so that it is cut and gets an ellipsis.
  if (rows.length > most) rows[most - 1] += " ".repeat(width + 1);
  return rows.slice(0, most).map((row) => withoutEndSpaces(shorten(row, width, input)));
}

/** The rows that a bar takes, but for those of a wrapped message. An inline bar's row counts for the bar after it. */
export function heightOf({ inline, above, below }: LineInput): number {
  return (inline ? 0 : 1) + above.length + below.length;
}

/** The bars that have a row to themselves, in groups whose columns are to line up. */
function alignedGroups(sections: Sections): Iterable<LineInput[]> {
  const groups = new Map<unknown, LineInput[]>();
  for (const inputs of sections) {
    for (let at = 0; at < inputs.length; at++) {
      const input = inputs[at]!;
      if ((input.inline && at + 1 < inputs.length) || (at > 0 && inputs[at - 1]!.inline)) continue;
      const { template: { standsAlone, key: own }, trim } = input;
      const key = standsAlone ? input : trim && !input.width ? own : `${trim}\n${input.width}\n${own}`;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(input);
    }
  }
  return groups.values();
}

/** The rows for a message that its line cuts, or none if it has to stay cut. A running bar may have `most`. */
function rowsBelow({ input, width }: Measured, most: number): string[] {
  const isEnded = hasEnded(input.snapshot.state);
  const mayWrap = input.hasReason || (input.trim && (isEnded || (input.wrapsMessage && most > 0)));
  return mayWrap && width < Infinity ? messageRows(input, width, isEnded ? Infinity : most) : [];
}

/** For each bar that has a row to itself: that row, or an array of it and the rows of its message. */
function alignedRows(sections: Sections, width: number, height: number): Map<LineInput, string | string[]> {
  const ownRows = new Map<LineInput, string | string[]>();
  let spareRows: number | undefined;
  for (const inputs of alignedGroups(sections)) {
    const group = inputs.map((input) => measured(input, width));
    let lines = layOut(group);
    const below: string[][] = [];
    for (let at = 0; at < group.length; at++) {
      if (!lines[at]!.cutsMessage) continue;
      const bar = group[at]!;
      spareRows ??= sections.flat().reduce(
        (rows, each) => hasEnded(each.snapshot.state) ? rows : rows - heightOf(each),
        height,
      );
      const rows = rowsBelow(bar, Math.min(spareRows, Math.ceil(height / 2) - 1));
      if (rows.length === 0) continue;
      if (!hasEnded(bar.input.snapshot.state)) spareRows -= rows.length;
      below[at] = rows;
      group[at] = measure(bar.input, bar.width, true);
    }
    if (below.length > 0) lines = layOut(group);
    for (let at = 0; at < group.length; at++) {
      const line = lines[at]!;
      if (line.row === undefined) rememberWidths(group[at]!);
      line.row ??= withoutEndSpaces(line.text);
      ownRows.set(inputs[at]!, below[at] ? [line.row, ...below[at]!] : line.row);
    }
  }
  return ownRows;
}

/** The row of inline bars. Each gets an equal share, and what the short ones leave goes to the others. */
function sharedRows(bars: readonly LineInput[], width: number): string[] {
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
  const row = withoutEndSpaces(shorten(fitted.join(" "), width, bars[0]!));
  const failed = bars.filter((bar) => bar.hasReason && !showsMessage(bar, [row]));
  return [row, ...failed.flatMap((bar) => messageRows(bar, width, Infinity))];
}

/** The tail of a failure may be the only copy of its cause, so it is wrapped. Any other extra row is cut. */
function extraRows(bars: readonly LineInput[], side: "above" | "below", width: number): string[] {
  return bars.flatMap((bar) => {
    const wrapped = side === "below" && bar.snapshot.outcome === "failure" ? bar.tailRows : 0;
    const wrap = (text: string) => wrapLines(text, Math.max(1, width), { indent: "keep" }).split("\n");
    return bar[side].flatMap((text, at) => at < wrapped && visibleLength(text) > width ? wrap(text) : text)
      .map((text) => withoutEndSpaces(shorten(text, width, bar)));
  });
}

/**
 * The rows of each section. Columns line up across sections, but no row is shared between two. Of the `height` rows, a
 * running spinner and its message take at most half, and none that another running bar needs.
 */
export function linesOf(sections: Sections, width: number, height = Infinity): string[][] {
  const ownRows = alignedRows(sections, width, height);
  return sections.map((inputs) => {
    const rows: (string | string[])[] = [];
    for (let start = 0, end = 1; start < inputs.length; start = end++) {
      while (end < inputs.length && inputs[end - 1]!.inline) end++;
      const first = inputs[start]!;
      const own = ownRows.get(first);
      if (own !== undefined && first.above.length + first.below.length === 0) {
        rows.push(own);
        continue;
      }
      const bars = inputs.slice(start, end);
      rows.push(extraRows(bars, "above", width), own ?? sharedRows(bars, width), extraRows(bars, "below", width));
    }
    return rows.flat();
  });
}
