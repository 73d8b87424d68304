// Reads a template into fields, each with the text that is shown and hidden with it.

import { describe, reject } from "../../internal/check.ts";
import { linkParts, linkTo, Pen } from "../../ansi/pen.ts";
import { keepStyles } from "../../ansi/sanitize.ts";
import { walk } from "../../ansi/scanner.ts";
import { type Styler, stylerOf } from "../../style/styler.ts";
import { StyledText } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import {
  type BuiltInColumn,
  type Column,
  type ColumnLike,
  PRIORITY,
  type Render,
  toColumn,
  TRAITS,
  type Traits,
} from "./column.ts";
import { dataText, FIELDS } from "./fields.ts";
import { stylerFor } from "./themes.ts";

/** Text with `{fields}`, or an array of such text and columns, joined with nothing between. */
export type Template = string | readonly (string | ColumnLike)[];

/** A column in its place in a template. */
export interface Field {
  readonly column: Column & { readonly render: Render };
  readonly traits: Traits;
  readonly kind: "fixed" | "flexible" | "label" | "message" | "data";
  readonly minWidth: number;
  priority: number;
  readonly paint: Styler | undefined;
  /** The spaces between it and the field before. */
  readonly gap: string;
  readonly before: string;
  readonly after: string;
  readonly gapWidth: number;
  /** The width of `before` and `after` together. */
  readonly textWidth: number;
  /** Whether it is hidden only together with the field before it. Both then have the same priority. */
  readonly isTied: boolean;
  /** Whether it is a message that nothing follows, so that its length moves nothing. */
  isTrailing: boolean;
}

/** A link whose address has fields in it. */
interface LinkTemplate {
  /** Stands for the start of the link, in the text of the fields. */
  readonly placeholder: string;
  readonly parameters: string;
  readonly address: readonly (string | Field)[];
}

export interface ParsedTemplate {
  /** The same for templates whose columns are to line up. */
  readonly key: string;
  /**
   * The last field is added to every template. It holds a message that has no other field, and takes its room from its
   * own line only.
   */
  readonly fields: readonly Field[];
  /** The index of the field that shows the message, or -1. */
  readonly messageAt: number;
  /** The index of the field that gives up cells when the line is indented, so that the fields after it line up. */
  readonly indentAt: number;
  /** Whether each line is laid out alone, with no columns to line up. */
  readonly standsAlone: boolean;
  readonly hasAmount: boolean;
  readonly hasSpinner: boolean;
  readonly links: readonly LinkTemplate[];
  /** The fields that have to be keys of `data`. */
  readonly dataNames: readonly string[];
  /** What it was read from. */
  readonly source: Template;
}

const ACTION = "read template";
/** `{{.Name}}`, a doubled brace, `{name}`, or a brace with no partner. */
const TOKEN = /\{\{\s*\.([^{}]*?)\s*\}\}|\{\{|\}\}|\{([^{}]*)\}|[{}]/g;
/** Stands in the template's text for a column, to pick up the style that surrounds it. */
const SLOT = "\ufffc";

export function createField(
  column: BuiltInColumn,
  { gap = "", before = "", after = "", isTied = false, paint }: Partial<Field>,
): Field {
  const traits = column[TRAITS] ?? {};
  const own = column.style ? stylerFor(column.style) : undefined;
  return {
    column,
    traits,
    kind: column.flexible ? "flexible" : traits.text ?? "fixed",
    minWidth: column.minWidth ?? 0,
    priority: column.priority ?? (column.flexible ? PRIORITY.bar : PRIORITY.count),
    paint: paint && own ? (text) => paint(own(text)) : paint ?? own,
    gap,
    before,
    after,
    gapWidth: visibleLength(gap),
    textWidth: visibleLength(before + after),
    isTied,
    isTrailing: false,
  };
}

export function createTemplate(own: Field[], settings: Partial<ParsedTemplate> & { key: string }): ParsedTemplate {
  const fields = [...own, createField(FIELDS.message, { gap: " " })];
  for (const field of fields.slice(-2)) {
    field.isTrailing = field.kind === "message" && field.after === "" && (field.column.align ?? "left") === "left";
  }
  return {
    fields,
    messageAt: own.findIndex(({ kind }) => kind === "message"),
    indentAt: Math.max(0, own.findIndex(({ kind }) => kind === "label")),
    standsAlone: false,
    hasAmount: own.some(({ traits }) => traits.isAmount),
    hasSpinner: own.some(({ traits }) => traits.isSpinner),
    links: [],
    dataNames: [],
    source: "",
    ...settings,
  };
}

/** In the spelling `{{.FileName}}`, the key may be `FileName` or `fileName`. */
function keyIn(table: object, name: string): string | undefined {
  const bare = name.replace(/^\./, "");
  const keys = bare === name ? [name] : [bare, bare.charAt(0).toLowerCase() + bare.slice(1)];
  return keys.find((key) => Object.hasOwn(table, key));
}

function columnFor(field: string, dataNames: string[]): Column {
  const [name = "", ...styles] = field.split(":").map((part) => part.trim());
  const style = styles.join(":");
  const key = (keyIn(FIELDS, name) ?? (name === ".ETA" ? "eta" : undefined)) as keyof typeof FIELDS | undefined;
  // `{data.counts}` is the plain way to say so, but `{counts}` too gives a key of `data` if there is one.
  if (key && key !== "counts") return { ...FIELDS[key], style };
  const shortName = name.replace(/^data\.(?=.)|^\.[dD]ata(?=\..)/, "");
  if (!key && shortName === name) dataNames.push(name);
  return {
    ...key && FIELDS[key],
    style,
    render(snapshot) {
      const found = keyIn(snapshot.data, name) ?? keyIn(snapshot.data, shortName);
      return found !== undefined ? dataText(snapshot.data[found]) : key ? FIELDS.counts.render(snapshot, 0) : "";
    },
  };
}

/** The template's text, with a slot for each column. The columns are added to `columns`. */
function withSlots(template: Template, columns: BuiltInColumn[], dataNames: string[]): string {
  const slot = (column: ColumnLike) => (columns.push(toColumn(ACTION, column)), SLOT);
  return (typeof template === "string" ? [template] : template).map((part) => {
    if (typeof part !== "string") return slot(part);
    if (/[\n\r]/.test(part)) reject(ACTION, "a template", "one line (see above and below)", part, SyntaxError);
    return part.replaceAll(SLOT, "").replace(TOKEN, (token: string, dotted?: string, plain?: string) => {
      if (dotted !== undefined || plain !== undefined) return slot(columnFor(plain ?? `.${dotted}`, dataNames));
      if (token.length === 2) return token[0]!;
      reject(ACTION, `each ${token}`, `part of a field, or doubled`, part, SyntaxError);
    });
  }).join("");
}

/** Moves the columns that stand in a link's address from `columns` to `links`. No other sequence can hold a field. */
function withoutSlotsInLinks(text: string, columns: Column[], links: LinkTemplate[]): string {
  let kept = "";
  const unfinished = walk(text, (run) => kept += run, (sequence) => {
    if (!sequence.includes(SLOT)) return kept += sequence;
    const [parameters = SLOT, url = ""] = linkParts(sequence) ?? [];
    if (parameters.includes(SLOT)) return;
    const at = kept.split(SLOT).length - 1;
    const address = url.split(SLOT).flatMap((part, index) =>
      index ? [createField(columns.splice(at, 1)[0]!, {}), part] : part
    );
    const placeholder = linkTo(`${SLOT}${links.length}`);
    links.push({ placeholder, parameters, address });
    kept += placeholder;
  });
  if (unfinished.includes(SLOT) || kept.split(SLOT).length - 1 !== columns.length) {
    const rule = "in the text or in a link's address, and in no other escape sequence";
    reject(ACTION, "each field", rule, text.replaceAll(SLOT, "{}"), SyntaxError);
  }
  return kept;
}

/** Any character but a space or punctuation. A symbol such as ✓ serves as a word too. */
const WORD = /[^ -@[-`{-~·•–—│]/;
/** Where punctuation or a wide gap divides the text between two fields. */
const DIVIDER = /[,;)\]](?= )|(?= {2}| (?:[-|·•–—│]+ |[([]))/;
/** Words such as these need the numbers on both sides. */
const PREPOSITION = / (of|in|at|to|from|for|on|by|per|with|eta) /i;

/** How the text between two fields is divided. Its first `length` characters go with the field before. */
interface Division {
  length: number;
  /** Set if it has words that could belong to either field: the length if they go with the field before. */
  lengthWithWords?: number;
  isTied?: boolean;
}

function divide(text: string, left: BuiltInColumn, right: BuiltInColumn): Division {
  if (!text.includes(" ")) return { length: /^[\])>]*/.exec(text)![0].length };
  const divider = DIVIDER.exec(text);
  if (divider) return { length: divider.index + divider[0].length };
  // What touches a field goes with it, and so does a word that ends in a colon.
  const length = text.indexOf(" ");
  const lengthWithWords = text.search(/ (\S*: )?\S*$/);
  if (!WORD.test(text.slice(length, lengthWithWords)) || left[TRAITS]?.needsNoWords) return { length };
  return right[TRAITS]?.needsNoWords ? { length: lengthWithWords } : { length, lengthWithWords };
}

/** Whether one pair of brackets holds the fields on both sides of the text `at`. */
function isInBrackets(literals: readonly string[], at: number): boolean {
  const brackets = literals.map((text) => text.replace(/[^()[\]]/g, ""));
  return brackets[at] === "" && /\(\|\)|\[\|\]/.test(brackets.with(at, "|").join(""));
}

/**
 * Decides which field each word belongs to. `literals` has the text before each column, and after the last. In
 * `{ok} passed {bad} failed` the last number has a word after it, so each word follows its number. In
 * `passed {ok} failed {bad}` each goes before its number. Where that is not clear, the fields are tied together.
 */
function divideAll(literals: readonly string[], columns: readonly BuiltInColumn[]): Division[] {
  const divisions = literals.map((text, at): Division =>
    at === 0
      ? { length: 0 }
      : at === columns.length
      ? { length: text.length }
      : divide(text, columns[at - 1]!, columns[at]!)
  );
  const hasWordsBefore = (at: number): boolean =>
    divisions[at]!.lengthWithWords ? hasWordsBefore(at - 1) : WORD.test(literals[at]!.slice(divisions[at]!.length));
  const hasWordsAfter = (at: number) =>
    WORD.test(literals[at + 1]!.slice(0, divisions[at + 1]!.length).replace(/\S*/, ""));
  for (let at = columns.length - 1; at > 0; at--) {
    const division = divisions[at]!;
    if (division.lengthWithWords) {
      const [before, after] = [hasWordsBefore(at - 1), hasWordsAfter(at)];
      if (after || !before) division.length = division.lengthWithWords;
      division.isTied = before === after || divisions[at + 1]!.isTied || PREPOSITION.test(literals[at]!);
    } else {
      // The noun of `{current}/{total} files` belongs to both numbers.
      division.isTied = literals[at]!.trim() === "/" && hasWordsAfter(at);
    }
    // To hide one of `({speed}/s, {remain})` would leave half a pair of brackets.
    const areNumbers = !columns[at - 1]![TRAITS]?.needsNoWords && !columns[at]![TRAITS]?.needsNoWords;
    division.isTied ||= areNumbers && isInBrackets(literals, at);
  }
  return divisions;
}

function fieldsOf(text: string, columns: readonly BuiltInColumn[]): Field[] {
  const styled = new StyledText(text);
  const literals = styled.plain.split(SLOT);
  const divisions = divideAll(literals, columns);
  let offset = 0;
  const take = (length: number) => styled.cut(offset, offset += length);
  const fields: Field[] = [];

  // Words at the start serve as a label, and do not go with the first field.
  const lead = columns.length === 0 ? literals[0]! : /^.*\S(?= )/.exec(literals[0]!)?.[0] ?? "";
  const words = take(divisions[0]!.length = lead.length);
  if (lead) {
    fields.push(createField({ render: () => words, priority: PRIORITY.label, [TRAITS]: { text: "label" } }, {}));
  }
  columns.forEach((column, at) => {
    const { length, isTied = false } = divisions[at]!;
    const rest = literals[at]!.slice(length);
    const spaces = fields.length === 0 ? 0 : rest.search(/[^ ]|$/);
    const [gap, before] = [take(spaces), take(rest.length - spaces)];
    const around = new Pen();
    walk(take(1).split(SLOT)[0]!, () => {}, (sequence) => around.apply(sequence));
    const paint = around.open() ? stylerOf(around) : undefined;
    fields.push(createField(column, { gap, before, after: take(divisions[at + 1]!.length), isTied, paint }));
    // Tied fields share the highest of their priorities.
    for (let index = fields.length - 1; fields[index]!.isTied; index--) {
      const [first, second] = [fields[index - 1]!, fields[index]!];
      first.priority = second.priority = Math.max(first.priority, second.priority);
    }
  });
  return fields;
}

/** The latest result for a string, since most bars are made in a row from one template. */
let latest: ParsedTemplate | undefined;

export function parseTemplate(source: Template): ParsedTemplate {
  if (latest?.source === source) return latest;
  const columns: BuiltInColumn[] = [];
  const dataNames: string[] = [];
  const links: LinkTemplate[] = [];
  const text = withoutSlotsInLinks(withSlots(source, columns, dataNames), columns, links);
  const fields = fieldsOf(keepStyles(text, new Pen()), columns);
  // Arrays that are written out for each bar differ as objects, so they are compared by their text and their layout.
  const key = typeof source === "string" ? source : JSON.stringify([
    source.map((part) => typeof part === "string" && part),
    fields.map(({ kind, minWidth, priority, traits }) => [kind, minWidth, priority, traits]),
  ]);
  const template = createTemplate(fields, { key, source, links, dataNames });
  return typeof source === "string" ? latest = template : template;
}

export function checkTemplate(action: string, name: string, template: unknown): void {
  if (typeof template !== "string" && !Array.isArray(template)) reject(action, name, "a string or an array", template);
  parseTemplate(template);
}

/**
 * Whether a name is a built-in one with a letter left out, doubled or swapped. The short names and `counts` are too
 * near to real words for this.
 */
export function isMisspeltField(name: string): boolean {
  const typed = name.replace(/^\.(.)/, (_, first: string) => first.toLowerCase());
  return Object.keys(FIELDS).some((field) =>
    field.length >= 5 && field !== "counts" && [...field].some((letter, at) => {
      const [before, after] = [field.slice(0, at), field.slice(at + 1)];
      return [after, letter + letter + after, after.slice(0, 1) + letter + after.slice(1)].some((rest) =>
        before + rest === typed
      );
    })
  );
}

export function checkFieldNames(dataNames: readonly string[], data: object = {}): void {
  const unknown = dataNames.find((name) => !keyIn(data, name));
  if (unknown === undefined) return;
  const known = [...Object.keys(FIELDS), ...Object.keys(data)].join(", ");
  throw new SyntaxError(
    `Cannot ${ACTION}: unknown field ${describe(unknown)}; the fields are ${known}, and data.KEY for a later key`,
  );
}
