// Draws a table.

import { checkOptions, type Checks, reject } from "../internal/check.ts";
import { checkAlignment, trimEnd } from "../text/slice.ts";
import { borderStyler, FRAME_CHECKS, type FrameOptions, glyphsOf } from "./border.ts";
import { Column, losslessWidth, shareWidth, sum, type TableColumn } from "./columns.ts";
import { alignLine, checkOverflow, checkSize, EMPTY_LINE, toCells, truncateLine } from "./lines.ts";
import { valuesByColumn } from "./values.ts";

/** Options for {@linkcode table}. */
export interface TableOptions extends FrameOptions {
  /**
   * The heading of each column, or `false` for no header. The default, `true`, takes the keys of rows that are objects.
   * For such rows, a header that names a key picks and orders the columns by key. Any other renames them in order.
   */
  header?: readonly unknown[] | boolean | undefined;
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

const CHECKS: Checks<Omit<TableOptions, keyof FrameOptions>> = {
  header: (action, name, value) =>
    typeof value === "boolean" || Array.isArray(value) || reject(action, name, "an array or a boolean", value),
  columns: checkColumns,
};

/** Rows are joined early, so that the garbage collector need not keep the pieces of every line until the end. */
const ROWS_PER_PART = 256;

/** The cells that borders and spaces take beside `count` columns. `padding` is 1, or 0 in a tight table. */
function frameWidth(count: number, hasBorder: boolean, padding: number): number {
  return hasBorder ? count * (1 + 2 * padding) + 1 : (count - 1) * (1 + padding);
}

/** The text of each line of one row, with `separator` between its cells. */
function rowLines(columns: readonly Column[], row: number, separator: string): string[] {
  const cells = columns.map((column) => column.linesAt(row));
  const height = cells.reduce((tallest, lines) => Math.max(tallest, lines.length), 0);
  const lines: string[] = [];
  for (let at = 0; at < height; at++) {
    let line = "";
    columns.forEach((column, index) => {
      if (index > 0) line += separator;
      line += alignLine(cells[index]![at] ?? EMPTY_LINE, column.width, column.alignmentAt(row));
    });
    lines.push(line);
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
  checkOptions(ACTION, options, { ...FRAME_CHECKS, ...CHECKS });
  const { header = true, border = "none", ambiguousIsWide = false } = options;
  const paint = borderStyler(ACTION, options.borderStyle);
  const width = toCells(options.width);
  const values = valuesByColumn(ACTION, rows, typeof header === "boolean" ? [] : header);
  if (values.length === 0) return "";
  const hasHeader = typeof header === "boolean" ? header && values[0]![0] !== undefined : header.length > 0;
  if (!hasHeader) values.forEach((column) => column[0] = undefined);
  const columns = values.map((column, index) => new Column(column, options.columns?.[index] ?? {}, ambiguousIsWide));

  const hasBorder = border !== "none";
  const room = (padding: number) => (width ?? Infinity) - frameWidth(columns.length, hasBorder, padding);
  // The padding gives way before any content is lost.
  const padding = sum(columns, losslessWidth) <= room(1) ? 1 : 0;
  if (width !== undefined) shareWidth(columns, room(padding));
  const used = sum(columns, (column) => column.width) + frameWidth(columns.length, hasBorder, padding);

  function finish(text: string): string {
    // Fixed columns may leave a part of the width unused, and too many columns do not fit in it.
    if (width !== undefined && width !== used) {
      text = alignLine(truncateLine({ text, width: used }, width, ambiguousIsWide), width, "left");
    }
    return hasBorder ? text : trimEnd(text);
  }

  const { horizontal, vertical, top, middle, bottom } = glyphsOf(border, ambiguousIsWide);
  const space = " ".repeat(padding);
  const side = hasBorder ? paint(vertical) : "";
  const separator = hasBorder ? space + side + space : `${space} `;
  const drawLine = (cells: string) => finish(hasBorder ? side + space + cells + space + side : cells);
  const drawRow = (row: number) => rowLines(columns, row, separator).map(drawLine).join("\n");

  function drawRule(joints: string): string {
    const lines = columns.map(({ width }) => horizontal.repeat(hasBorder ? width + 2 * padding : width));
    return finish(paint(hasBorder ? joints[0] + lines.join(joints[1]) + joints[2] : lines.join(separator)));
  }

  const parts = hasBorder ? [drawRule(top)] : [];
  if (hasHeader) parts.push(drawRow(0), drawRule(middle));
  for (let done = 0; done < rows.length; done += ROWS_PER_PART) {
    parts.push(rows.slice(done, done + ROWS_PER_PART).map((_, at) => drawRow(1 + done + at)).join("\n"));
  }
  if (hasBorder) parts.push(drawRule(bottom));
  return parts.join("\n");
}
