// Reads a template into fields, each with the text that stands or falls with it.

import { describe, reject } from "../../internal/check.ts";
import { Pen } from "../../ansi/pen.ts";
import { keepStyles, stripAnsi } from "../../ansi/sanitize.ts";
import { walk } from "../../ansi/scanner.ts";
import { create, type Styler } from "../../style.ts";
import { stylerOf } from "../../style/styler.ts";
import { StyledText } from "../../text/slice.ts";
import { type BuiltInColumn, type Column, type ColumnLike, PRIORITY, toColumn, TRAITS } from "./column.ts";
import * as columns from "./columns.ts";

/** Text with `{fields}`, or an array of such text and columns, joined with nothing between. */
export type Template = string | readonly (string | ColumnLike)[];

export interface Field {
  readonly column: BuiltInColumn;
  readonly paint: Styler;
  /** Whether `paint` does anything. */
  readonly isStyled: boolean;
  /** The spaces that part it from the field before. */
  readonly gap: string;
  readonly before: string;
  readonly after: string;
}

export interface ParsedTemplate {
  /** The same for templates whose columns are to line up. */
  readonly key: string;
  /** What it was read from. */
  readonly template: Template;
  /** Whether each line is laid out alone, with no columns to line up. */
  readonly standsAlone?: boolean;
  readonly fields: readonly Field[];
  /** The fields that have to be keys of `data`. */
  readonly dataNames: readonly string[];
}

const ACTION = "read template";
/** `{{.Name}}`, a doubled brace, `{name}`, or a brace with no partner. */
const TOKEN = /\{\{\s*\.([^{}]*?)\s*\}\}|\{\{|\}\}|\{([^{}]*)\}|[{}]/g;
/** Stands in the template's text for a column, to pick up the style that surrounds it. */
const SLOT = "\ufffc";

const FIELD_NAMES = [
  "bar",
  "countdown",
  "current",
  "elapsed",
  "eta",
  "label",
  "left",
  "memory",
  "message",
  "percent",
  "remain",
  "speed",
  "spinner",
  "total",
] as const;

const FIELDS: Record<string, () => Column> = Object.fromEntries(FIELD_NAMES.map((name) => [name, columns[name]]));

/** In the spelling `{{.FileName}}`, the key may be `FileName` or `fileName`. */
function keyIn(table: object, name: string): string | undefined {
  const bare = name.replace(/^\./, "");
  const keys = bare === name ? [name] : [bare, bare.charAt(0).toLowerCase() + bare.slice(1)];
  return keys.find((key) => Object.hasOwn(table, key));
}

/** A fraction gets four significant digits, but keeps all of its whole part. */
function formatData(value: unknown): string {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

function columnFor(field: string, dataNames: string[]): Column {
  const [name = "", ...styles] = field.split(":").map((part) => part.trim());
  const style = styles.join(":");
  const key = keyIn(FIELDS, name) ?? (name === ".ETA" ? "eta" : undefined);
  if (key) return { ...FIELDS[key]!(), style };
  dataNames.push(name);
  return { render: ({ data }) => formatData(data[keyIn(data, name) ?? ""]), style };
}

/** The template's text, with a slot for each column, and those columns. */
function readParts(template: Template, dataNames: string[]): [text: string, columns: BuiltInColumn[]] {
  const found: BuiltInColumn[] = [];
  const slot = (column: ColumnLike) => (found.push(toColumn(ACTION, column)), SLOT);
  const parts = (typeof template === "string" ? [template] : template).map((part) => {
    if (typeof part !== "string") return slot(part);
    if (/[\n\r]/.test(part)) reject(ACTION, "a template", "one line (see above and below)", part, SyntaxError);
    return part.replaceAll(SLOT, "").replace(TOKEN, (token: string, dotted?: string, plain?: string) => {
      if (dotted !== undefined || plain !== undefined) return slot(columnFor(plain ?? `.${dotted}`, dataNames));
      if (token.length === 2) return token[0]!;
      reject(ACTION, `each ${token}`, `part of a field, or doubled`, part, SyntaxError);
    });
  });
  return [keepStyles(parts.join(""), new Pen()), found];
}

/** The text that belongs to the field before it: up to the first space, or with no space just closing brackets. */
function suffixOf(between: string): string {
  return (between.includes(" ") ? /^\S*/ : /^[\])>]*/).exec(between)![0];
}

function fieldsOf(text: string, found: BuiltInColumn[]): Field[] {
  const styled = new StyledText(text);
  const literals = styled.plain.split(SLOT);
  const [first = ""] = literals;
  let offset = 0;
  const take = (length: number) => styled.cut(offset, offset += length);
  const fields: Field[] = [];

  // Words at the start serve as a label, and do not go with the first field.
  const lead = found.length === 0 ? first : /^.*\S(?= )/.exec(first)?.[0] ?? "";
  if (lead) {
    const words = take(lead.length);
    const column: BuiltInColumn = { render: () => words, priority: PRIORITY.label, [TRAITS]: { shortens: "label" } };
    fields.push({ column, paint: create(""), isStyled: false, gap: "", before: "", after: "" });
  }
  let rest = first.slice(lead.length);
  found.forEach((column, index) => {
    const gap = take(fields.length === 0 ? 0 : /^ */.exec(rest)![0].length);
    const before = take(rest.length - stripAnsi(gap).length);
    const around = new Pen();
    walk(take(1).split(SLOT)[0]!, () => {}, (sequence) => around.apply(sequence));
    const [outer, inner] = [stylerOf(around), create(column.style ?? "")];
    const next = literals[index + 1]!;
    const suffix = index === found.length - 1 ? next : suffixOf(next);
    const isStyled = Boolean(column.style || around.open());
    fields.push({
      column,
      paint: isStyled ? (text) => outer(inner(text)) : (text) => text,
      isStyled,
      gap,
      before,
      after: take(suffix.length),
    });
    rest = next.slice(suffix.length);
  });
  return fields;
}

/** The latest result, since most bars are made in a row from one template. */
let latest: ParsedTemplate | undefined;

export function parseTemplate(template: Template): ParsedTemplate {
  if (typeof template === "string" && latest?.template === template) return latest;
  const dataNames: string[] = [];
  const fields = fieldsOf(...readParts(template, dataNames));
  // Arrays that are written out for each bar differ as objects, so they are compared by their text and their layout.
  const key = typeof template === "string" ? template : JSON.stringify([
    template.map((part) => typeof part === "string" && part),
    fields.map(({ column }) => [column.flexible, column.minWidth, column.priority, column[TRAITS]]),
  ]);
  return latest = { key, template, fields, dataNames };
}

export function checkTemplate(action: string, name: string, template: unknown): void {
  if (typeof template !== "string" && !Array.isArray(template)) reject(action, name, "a string or an array", template);
  parseTemplate(template);
}

/**
 * Whether a name is a built-in one with a letter left out, doubled or swapped. Short ones are too near to real words.
 */
export function isMisspeltField(name: string): boolean {
  const typed = name.replace(/^\.(.)/, (_, first: string) => first.toLowerCase());
  return FIELD_NAMES.some((field) =>
    field.length >= 5 && [...field].some((letter, at) => {
      const [before, after] = [field.slice(0, at), field.slice(at + 1)];
      return [after, letter + letter + after, after.slice(0, 1) + letter + after.slice(1)].some((rest) =>
        before + rest === typed
      );
    })
  );
}

export function checkFieldNames({ dataNames }: Pick<ParsedTemplate, "dataNames">, data: object): void {
  const unknown = dataNames.find((name) => !keyIn(data, name));
  if (unknown === undefined) return;
  const known = [...FIELD_NAMES, ...Object.keys(data)].join(", ");
  throw new SyntaxError(`Cannot ${ACTION}: unknown field ${describe(unknown)}; the fields are ${known}`);
}
