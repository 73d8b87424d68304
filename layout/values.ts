// Reads the rows of a table: which value goes in which column, and the text that stands for it.

import { reject } from "../internal/check.ts";
import { withoutSequences } from "../ansi/scanner.ts";
import type { Line } from "./lines.ts";

/** The values of each column. The first is its heading. */
export function valuesByColumn(action: string, rows: readonly object[], header: readonly unknown[]): unknown[][] {
  if (!Array.isArray(rows)) reject(action, "rows", "an array", rows);
  const found = new Set<string>();
  let longest = header.length;
  for (let at = 0; at < rows.length; at++) {
    const row: unknown = rows[at];
    if (Array.isArray(row)) longest = Math.max(longest, row.length);
    else if (isRecord(row)) Object.keys(row).forEach((key) => found.add(key));
    else reject(action, `rows[${at}]`, "an array or a plain object", row);
  }

  const keys = header.some((heading) => found.has(heading as string)) ? Array.from(header, textOf) : [...found];
  return Array.from({ length: Math.max(longest, keys.length) }, (_, index) => {
    const key = keys[index];
    const values = rows.map((row) => Array.isArray(row) ? row[index] : valueAt(row, key));
    values.unshift(index < header.length ? header[index] : key);
    return values;
  });
}

/** What a Map, a Date or a Promise holds is not in its keys, and would be lost. */
function isRecord(row: unknown): row is object {
  return Object.prototype.toString.call(row) === "[object Object]";
}

/** It reads the getters of a class too, but not what every object inherits, such as `constructor`. */
function valueAt(row: object, key: string | undefined): unknown {
  if (key === undefined || (key in Object.prototype && !Object.hasOwn(row, key))) return undefined;
  return Reflect.get(row, key);
}

/** Objects that lie deeper than this in a cell are not spelled out. */
const MAX_DEPTH = 4;

function inspect(value: unknown, parents: readonly object[]): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return `[Function ${value.name || "anonymous"}]`;
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  const isList = Array.isArray(value) || value instanceof Set || value instanceof Map;
  const hasOwnText = typeof value.toString === "function" && value.toString !== Object.prototype.toString;
  if (hasOwnText && !isList) return String(value);
  if (parents.includes(value)) return "[Circular]";
  if (parents.length === MAX_DEPTH) return isList ? "[Array]" : "[Object]";

  const path = [...parents, value];
  if (isList) return `[${Array.from(value as Iterable<unknown>, (item) => inspect(item, path)).join(", ")}]`;
  const members = Object.entries(value).map(([key, member]) => `${key}: ${inspect(member, path)}`);
  return members.length > 0 ? `{ ${members.join(", ")} }` : "{}";
}

/** The text of a cell. */
export function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "";
  if (typeof value !== "object" && typeof value !== "function") return String(value);
  try {
    return inspect(value, []);
  } catch {
    // One getter or `toString` that throws must not cost the whole table.
    return "[Unreadable]";
  }
}

export function isNumber(value: unknown): boolean {
  return typeof value === "number" || typeof value === "bigint";
}

/** Such as `-1,234.50`, `$5`, `1e-7`, `45%`, `12 ms` or `1.2MB/s`, but not a version or a date. */
const FORMATTED_NUMBER =
  /^ *[-+−]?[$€£¥]?(?:\d[\d,]*(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?(?: ?(?:%|m?s|[kKMGTPE]?i?B(?:\/s)?))?$/;
/** More digits than this are an identifier, which need not stay on one line. */
const LONGEST_NUMBER = 24;

/** Whether a line of text is a number that a program has formatted. */
export function looksLikeNumber({ text, width }: Line): boolean {
  return width <= LONGEST_NUMBER && FORMATTED_NUMBER.test(text.includes("\x1b") ? withoutSequences(text) : text);
}
