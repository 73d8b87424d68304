// Draws a table.

import { checkBoolean, checkOptions, type Checks, reject } from "../internal/check.ts";
import { checkAlignment, trimEnd } from "../text/slice.ts";
import {
  borderStyler,
  checkBorder,
  checkBorderStyle,
  type FrameOptions,
  glyphsOf,
  type Joints,
  ruleOf,
} from "./border.ts";
import { Column, shareWidth, sum, type TableColumn } from "./columns.ts";
import { alignLine, checkOverflow, checkSize, ellipsisOf, EMPTY_LINE, toCells } from "./lines.ts";
import { valuesByColumn } from "./values.ts";

/** Options for {@linkcode table}. */
export interface TableOptions extends FrameOptions {
  /**
   * The heading of each column, or `false` for no header. For rows that are objects, a header that names a key picks
   * and orders the columns by key. Any other header renames them in order.
   */
  header?: readonly unknown[] | false | undefined;
  /** The options of each column, from the left. */
  columns?: readonly (TableColumn | undefined)[] | undefined;
}

const ACTION = "draw table";
const COLUMN_CHECKS: Checks<TableColumn> = {
  align: checkAlignment,
  width: checkSize,
  maxWidth: checkSize,
  overflow: checkOverflow,
};

function checkColumns(action: string, name: string, columns: unknown): void {
  if (!Array.isArray(columns)) reject(action, name, "an array", columns);
  columns.forEach((column, at) =>
    column === undefined || checkOptions(action, column, COLUMN_CHECKS, `${name}[${at}]`)
  );
}

const CHECKS: Checks<TableOptions> = {
  header: (action, name, value) =>
    value === false || Array.isArray(value) || reject(action, name, "an array or false", value),
  width: checkSize,
  border: checkBorder,
  borderStyle: checkBorderStyle,
  columns: checkColumns,
  ambiguousIsWide: checkBoolean,
};

/** The narrowest table with a border: one cell between two lines. */
const LEAST_BORDERED_WIDTH = 3;

/** Rows are joined early, so that the garbage collector need not keep the pieces of every line until the end. */
const ROWS_PER_PART = 256;

/** The cells that borders and spaces take beside `count` columns. `padding` is 1, or 0 in a tight table. */
function frameWidth(count: number, hasBorder: boolean, padding: number): number {
  return hasBorder ? count * (1 + 2 * padding) + 1 : (count - 1) * (1 + padding);
}

/**
 * Fits the columns to the table's width. The padding gives way before any content does. If the columns cannot have
 * one cell each, a column of ellipses stands for the last ones. Returns the padding.
 */
function fitColumns(columns: Column[], width: number, hasBorder: boolean, ellipses: () => Column): number {
  const room = (padding: number) => width - frameWidth(columns.length, hasBorder, padding);
  const padding = sum(columns, (column) => column.leastWidth()) <= room(1) ? 1 : 0;
  if (sum(columns, (column) => Math.min(1, column.width)) > room(padding)) {
    const kept = Math.max(0, Math.floor((width - frameWidth(1, hasBorder, 0) - 1) / 2));
    columns.splice(kept, Infinity, ellipses());
  }
  shareWidth(columns, room(padding));
  return padding;
}

/** The text of each line of one row, with `separator` between its cells. */
function rowLines(columns: readonly Column[], row: number, separator: string): string[] {
  const cells = columns.map((column) => column.linesAt(row));
  const height = cells.reduce((tallest, lines) => Math.max(tallest, lines.length), 0);
  const lines: string[] = [];
  for (let at = 0; at < height; at++) {
    lines.push(
      columns.map((column, index) => alignLine(cells[index]![at] ?? EMPTY_LINE, column.width, column.alignmentAt(row)))
        .join(separator),
    );
  }
  return lines;
}

/**
 * Draws rows as a table. A row is an array, or an object whose keys make the header. A cell may be any value, and its
 * text may be untrusted. A table that is wider than `width` wraps its widest columns first, and cuts numbers last.
 *
 * ```ts
 * import { table } from "@konsoru/core/layout";
 * table([{ name: "a.txt", size: 812 }]); // "name   size\n─────  ────\na.txt   812"
 * console.log(table([["a.txt", 812]], { header: ["File", "Bytes"], border: "rounded", width: 30 }));
 * ```
 */
export function table(rows: readonly object[], options: TableOptions = {}): string {
  checkOptions(ACTION, options, CHECKS);
  const { header, border = "none", ambiguousIsWide = false } = options;
  const paint = borderStyler(ACTION, options.borderStyle);
  const width = toCells(options.width);
  const values = valuesByColumn(ACTION, rows, header || []);
  if (values.length === 0) return "";
  const hasHeader = header === undefined ? values[0]![0] !== undefined : header !== false && header.length > 0;
  if (!hasHeader) values.forEach((column) => column[0] = undefined);
  const columns = values.map((column, index) => new Column(column, options.columns?.[index] ?? {}, ambiguousIsWide));

  const hasBorder = border !== "none" && (width ?? Infinity) >= LEAST_BORDERED_WIDTH;
  const ellipses = () => new Column(values[0]!.map(() => ellipsisOf(ambiguousIsWide).text), {}, ambiguousIsWide);
  const padding = width === undefined ? 1 : fitColumns(columns, width, hasBorder, ellipses);

  const { horizontal, vertical, top, middle, bottom } = glyphsOf(border, ambiguousIsWide);
  const widths = columns.map((column) => column.width);
  const space = " ".repeat(padding);
  const side = hasBorder ? paint(vertical) : "";
  const separator = hasBorder ? space + side + space : `${space} `;
  // Columns that all have a fixed width may leave some of the table's width unused.
  const used = sum(columns, (column) => column.width) + frameWidth(columns.length, hasBorder, padding);
  const margin = border === "none" ? "" : " ".repeat((width ?? used) - used);
  const finish = (line: string) =>
    hasBorder ? side + space + line + space + side + margin : border === "none" ? trimEnd(line) : line + margin;
  const rule = (joints: Joints) =>
    hasBorder
      ? paint(ruleOf(horizontal, joints, widths.map((cells) => cells + 2 * padding))) + margin
      : finish(paint(widths.map((cells) => horizontal.repeat(cells)).join(separator)));

  const parts = hasBorder ? [rule(top)] : [];
  if (hasHeader) parts.push(rowLines(columns, 0, separator).map(finish).join("\n"), rule(middle));
  for (let first = 1; first <= rows.length; first += ROWS_PER_PART) {
    const lines: string[] = [];
    for (let row = first; row < first + ROWS_PER_PART && row <= rows.length; row++) {
      for (const line of rowLines(columns, row, separator)) lines.push(finish(line));
    }
    parts.push(lines.join("\n"));
  }
  if (hasBorder) parts.push(rule(bottom));
  return parts.join("\n");
}
