// Turns bars into lines. Columns line up across the bars that share a template, and text that changes moves nothing.

import { memoize } from "../../internal/memoize.ts";
import { linkTo } from "../../ansi/pen.ts";
import { plainText, sanitize, stripAnsi } from "../../ansi/sanitize.ts";
import { skipSequence } from "../../ansi/scanner.ts";
import { padded, sliceAnsi, trimEnd, truncate } from "../../text/slice.ts";
import { isAsciiText, visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../model/types.ts";
import { type Context, renderColumn } from "./fields.ts";
import type { Field, ParsedTemplate } from "./template.ts";
import { HIDDEN, shareWidth, SHORT_MESSAGE, usedWidth } from "./widths.ts";

/** A bar, ready to be laid out. */
export interface LineInput extends Context {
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
  /** The least cells for the indent and the label. It is asked once the inputs of all rows have been read. */
  readonly labelWidth: (() => number) | undefined;
  /** The same for all of a bar's inputs that have the same template. */
  readonly cache: LineCache;
  /** Takes an error from the user's code at `origin`. */
  report(error: unknown, origin: object): void;
}

/** One field of one bar. */
class Cell {
  /** The column's key and what it gave, when it was last rendered. */
  key = NaN;
  source = "";
  /** That text on one line, made safe. */
  text = "";
  width = 0;
  /** The widest that it has been while the bar ran. */
  widest = 0;
  /** The text in its style, cut or padded to `room` cells. */
  fitted: string | undefined;
  room = 0;
}

/** The layout's work on one bar. Each part is done again only when what it was made from has changed. */
export class LineCache {
  /** The last input, and the width of its line. */
  input!: LineInput;
  width = NaN;
  cells: Cell[] = [];
  /** The cells that each field would like, and the most that it would like in any line of the group. */
  wanted: number[] = [];
  aligned: readonly number[] = [];
  /** The cells that each field gets. */
  shares: readonly number[] | undefined;
  /** The index of the field that has the message, or -1. */
  messageAt = -1;
  /** Whether the bar has a message that the line cuts, leaves out, or shows without its line breaks. */
  cutsMessage = false;
  /** The line, and the same without its end spaces. */
  line: string | undefined;
  row: string | undefined;
  /** The rows under it, for a message that it has no room for. */
  messageRows: readonly string[] | undefined;
}

export const PLACEHOLDER = "?";
/** The part of a line that is kept free for a message at its end, whatever that message's length. */
const MESSAGE_SHARE = /* @__PURE__ */ (() => 1 / 3)();
/** Text is not cut in the middle, and a hidden message is not shown cut, in fewer cells than this. */
const LEAST_CUT = 8;
/** Text with a slash that is not that of a fraction, or a file name with an extension. */
const PATH = /[^\d\s][\\/]|[\\/][^\d\s]|^\S+\.\w+$/;

/** With `"auto"`, only a path is cut in the middle. A path that is cut there keeps its file name, if that fits. */
export function shorten(text: string, width: number, input: LineInput, cut: "end" | "middle" | "auto" = "end"): string {
  const length = visibleLength(text);
  if (length <= width) return text;
  const ellipsis = input.theme.unicode ? "…" : "...";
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
export function withoutEndSpaces(line: string): string {
  const trimmed = line.trimEnd();
  // A space can still be the last thing to show, if only sequences follow it.
  let at = trimmed.lastIndexOf(" ") + 1;
  while (trimmed[at] === "\x1b") at = skipSequence(trimmed, at);
  return at < trimmed.length ? trimmed : trimEnd(trimmed);
}

/** Styled and wide texts are slow to check and measure, but most come again on another row. */
const safeText = /* @__PURE__ */ memoize(2000, (unsafe) => {
  const text = sanitize(unsafe);
  return { text, width: visibleLength(text) };
});

function render({ column, paint }: Field, input: LineInput, room = 0): string {
  try {
    return String(renderColumn(column, paint, input.snapshot, room) ?? "");
  } catch (error) {
    const { source } = input.template;
    input.report(error, typeof source === "string" ? column : source);
    return PLACEHOLDER;
  }
}

/** Gives a cell the text that its column has now. */
function setText(bar: LineCache, at: number, source: string, room = 0): void {
  const cell = bar.cells[at]!;
  if (source === cell.source) return;
  const { traits } = bar.input.template.fields[at]!;
  cell.text = cell.source = source;
  if (traits.drawnWidth) cell.width = source === "" ? 0 : traits.drawnWidth(bar.input.snapshot, room);
  else if (isAsciiText(source)) cell.width = source.length;
  else ({ text: cell.text, width: cell.width } = safeText(source));
  cell.fitted = bar.line = undefined;
}

/**
 * Whether a field of text keeps the room that it has had. It does while the bar runs, and at its end too, but a spinner
 * closes up then, and the reason for a failure takes what it needs. A line for a log has nothing to keep.
 */
function keepsRoom({ input: { snapshot, template, hasReason }, cells, width }: LineCache, at: number): boolean {
  if (width === Infinity) return false;
  if (!hasEnded(snapshot.state)) return true;
  return cells[at]!.widest > 0 && !template.standsAlone && !(hasReason && template.fields[at]!.kind === "message");
}

/** The cells that a field asks for. */
function wantedBy(bar: LineCache, at: number): number {
  const { kind, traits, isTrailing } = bar.input.template.fields[at]!;
  const { width, widest } = bar.cells[at]!;
  if (kind === "flexible") return traits.fixedWidth?.(bar.input.snapshot) ?? Infinity;
  if (kind === "fixed" || !keepsRoom(bar, at)) return width;
  if (!isTrailing || width + widest === 0) return Math.max(width, widest);
  return Math.max(SHORT_MESSAGE, Math.floor(bar.width * MESSAGE_SHARE));
}

/** Whether the message is in one of `texts` or in an extra row, as when the user's own column shows it. */
export function showsMessage({ snapshot, above, below }: LineInput, texts: readonly string[]): boolean {
  const message = plainText(snapshot.message);
  return [...texts, ...above, ...below].some((text) => stripAnsi(text).includes(message));
}

/** Whether two inputs of a bar differ only in what its columns' keys cover. */
function hasSameLook(a: LineInput, b: LineInput): boolean {
  return a.template === b.template && a.theme === b.theme && a.units === b.units && !a.units.isCustom &&
    a.indent === b.indent && a.trim === b.trim && a.hasReason === b.hasReason && a.isPlain === b.isPlain &&
    a.snapshot.state === b.snapshot.state && a.snapshot.outcome === b.snapshot.outcome &&
    a.snapshot.total === b.snapshot.total && a.snapshot.message === b.snapshot.message;
}

/** Renders the fields of a bar that have changed, and works out the cells that each would like. */
export function measure(input: LineInput, width: number, omitsMessage = false): LineCache {
  const { cache: bar, snapshot, template: { fields, indentAt } } = input;
  width = Math.min(width, input.width ?? Infinity);
  const isNew = width !== bar.width || !hasSameLook(input, bar.input);
  if (isNew) bar.shares = undefined;
  bar.input = input;
  bar.width = width;
  bar.messageAt = input.template.messageAt;
  const last = fields.length - 1;
  for (let at = 0; at <= last; at++) {
    const field = fields[at]!;
    const cell = bar.cells[at] ??= new Cell();
    if (isNew) cell.fitted = undefined;
    if (at === last && input.hasReason) {
      const texts = bar.cells.slice(0, last).map(({ text }, each) => fields[each]!.kind === "flexible" ? "" : text);
      if (!showsMessage(input, texts)) bar.messageAt = last;
    }
    if (at === bar.messageAt ? omitsMessage : at === last) {
      setText(bar, at, "");
      cell.key = NaN;
    } else if (field.kind !== "flexible") {
      const key = field.column.render.keyOf?.(snapshot) ?? NaN;
      if (isNew || key !== cell.key) setText(bar, at, render(field, input));
      cell.key = key;
    }
    let wanted = wantedBy(bar, at);
    if (at === indentAt) wanted = Math.max(wanted + input.indent, input.labelWidth?.() ?? 0);
    wanted = Math.max(wanted, field.minWidth);
    if (wanted !== bar.wanted[at]) bar.shares = undefined;
    bar.wanted[at] = wanted;
  }
  return bar;
}

/** Whether cutting at the end would make two labels the same. */
function differOnlyLate(labels: readonly Cell[], room: number): boolean {
  const long = new Set(labels.filter(({ width }) => width > room).map(({ text }) => text));
  return new Set(Array.from(long, (text) => sliceAnsi(text, 0, room - 1))).size < long.size;
}

/** The text of a field that is too long for its room. */
function cutToFit({ input, cells }: LineCache, at: number, room: number, group: readonly LineCache[]): string {
  const { text } = cells[at]!;
  const { kind, traits } = input.template.fields[at]!;
  if (kind === "flexible") return sliceAnsi(text, 0, room);
  if (!input.trim) return text;
  if (kind === "label") {
    const isCutInMiddle = traits.isCutInMiddle || differOnlyLate(group.map((each) => each.cells[at]!), room);
    return shorten(text, room, input, isCutInMiddle ? "middle" : "auto");
  }
  const cut = shorten(text, room, input, kind === "message" ? "auto" : "end");
  // A part of a number would be a wrong number.
  return kind === "data" ? cut.replace(/ [^ \x1b]*?(…|\.{3})$/, " $1") : cut;
}

/** Fills in the links that have a field in their address. */
function withAddresses(line: string, input: LineInput): string {
  for (const { placeholder, parameters, address } of input.template.links) {
    const parts = address.map((part) => typeof part === "string" ? part : plainText(render(part, input)));
    line = line.replaceAll(placeholder, () => linkTo(parts.join(""), parameters));
  }
  return line;
}

/** Makes the line of one bar in `group`. */
function join(bar: LineCache, group: readonly LineCache[]): void {
  const { input, width, cells, messageAt } = bar;
  const { template: { fields, indentAt, links }, indent } = input;
  const shares = withRoomForMessage(bar, bar.shares!);
  const hasMessage = messageAt >= 0 && cells[messageAt]!.width > 0;
  bar.cutsMessage = hasMessage;
  let text = " ".repeat(indent);
  let used = indent;
  let isFirst = true;
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at]!;
    const cell = cells[at]!;
    let room = shares[at]!;
    if (room === HIDDEN) continue;
    used += (isFirst ? 0 : field.gapWidth) + field.textWidth;
    if (at === indentAt) room = Math.max(0, room - indent);
    if (at === messageAt) {
      if (field.isTrailing) room = Math.max(0, Math.min(Math.max(cell.width, cell.widest), width - used));
      bar.cutsMessage &&= cell.width > room || input.snapshot.message.trim().includes("\n");
    }
    if (cell.fitted === undefined || room !== cell.room) {
      const isCut = cell.width > room;
      const shown = isCut ? cutToFit(bar, at, room, group) : cell.text;
      const missing = room - (isCut ? visibleLength(shown) : cell.width);
      const painted = field.paint ? field.paint(shown) : shown;
      cell.fitted = field.before + (missing > 0 ? padded(painted, missing, field.column.align) : painted) + field.after;
      cell.room = room;
    }
    text += isFirst ? cell.fitted : field.gap + cell.fitted;
    used += room;
    isFirst = false;
  }
  if (links.length > 0) text = withAddresses(text, input);
  // Characters of two fields can merge into a wider cluster, so a line that is nearly full is measured.
  const mayOverflow = !input.trim || used > width ||
    (used > width - fields.length && /[\u0300-\u2012\u20d0-\u20ff\ufe0f]/.test(text));
  const overflows = mayOverflow && visibleLength(text) > width;
  bar.cutsMessage ||= overflows && hasMessage;
  bar.line = overflows ? sliceAnsi(text, 0, width) : text;
  bar.row = undefined;
}

/** The shares, changed so that a message at the end of the line can have the cells that the other fields leave. */
function withRoomForMessage(bar: LineCache, given: readonly number[]): readonly number[] {
  const { input, width, cells, messageAt } = bar;
  const { fields } = input.template;
  if (messageAt < 0 || cells[messageAt]!.width === 0 || !fields[messageAt]!.isTrailing) return given;
  const needed = cells[messageAt]!.width;
  const shares = given.with(messageAt, 0);
  if (given[messageAt] === HIDDEN) {
    if (width - usedWidth(fields, shares) < Math.min(needed, LEAST_CUT)) shares[messageAt] = HIDDEN;
  } else if (input.trim && !keepsRoom(bar, messageAt)) {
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

/** The shares of a line that makes room for its own message. */
function ownShares(
  { input: { template, trim }, width, wanted: own, aligned, messageAt }: LineCache,
): readonly number[] {
  const { fields, indentAt: label } = template;
  const wanted = aligned.with(messageAt, own[messageAt]!);
  const shares = shareWidth(template, wanted, width, trim);
  if (shares[messageAt] === own[messageAt]) return shares;
  // The message has a better use for the spaces that line this label up with a very long one.
  wanted[label] = Math.max(own[label]!, Math.min(wanted[label]!, fields[label]!.traits.shrinksTo ?? Infinity));
  return shareWidth(template, wanted, width, trim);
}

/**
 * The most that any line of the group wants for each field. The last field belongs to each line alone, and so does the
 * reason for a failure.
 */
function alignedWidths(group: readonly LineCache[]): readonly number[] {
  const before = group[0]!.aligned;
  const aligned = group[0]!.wanted.map(() => 0);
  for (const { wanted, input, messageAt, cells } of group) {
    for (let at = 0; at < wanted.length - 1; at++) {
      const own = input.hasReason && at === messageAt ? Math.min(wanted[at]!, cells[at]!.widest) : wanted[at]!;
      if (own > aligned[at]!) aligned[at] = own;
    }
  }
  return isSameList(aligned, before) ? before : aligned;
}

function isSameList(a: readonly number[], b: readonly number[]): boolean {
  return a === b || (a.length === b.length && a.every((value, at) => value === b[at]));
}

/** Makes a line for each bar, with their columns lined up. They have the same template key, width and `trim`. */
export function layOut(group: readonly LineCache[]): void {
  const aligned = alignedWidths(group);
  let common: readonly number[] | undefined;
  for (const bar of group) {
    const { input, width, wanted, messageAt } = bar;
    const { template, trim } = input;
    if (!isSameList(bar.aligned, aligned)) bar.shares = undefined;
    bar.aligned = aligned;
    if (!bar.shares || template.links.length > 0) bar.line = undefined;
    const shares = bar.shares ??= wanted[messageAt]! > aligned[messageAt]!
      ? ownShares(bar)
      : common ??= shareWidth(template, aligned, width, trim);
    for (let at = 0; at < shares.length; at++) {
      if (template.fields[at]!.kind !== "flexible" || shares[at] === HIDDEN) continue;
      const room = Math.max(0, shares[at]! - (at === template.indentAt ? input.indent : 0));
      setText(bar, at, render(template.fields[at]!, input, room), room);
    }
    if (bar.line === undefined) join(bar, group);
  }
}

export function rememberWidths({ input, cells }: LineCache): void {
  if (hasEnded(input.snapshot.state)) return;
  for (const cell of cells) if (cell.width > cell.widest) cell.widest = cell.width;
}

/** A bar's line where it can have no other, so that a long message is cut. It may end in spaces. */
export function layOutOne(input: LineInput, width: number): string {
  const bar = measure(input, width);
  layOut([bar]);
  rememberWidths(bar);
  return bar.line!;
}
