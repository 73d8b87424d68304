// What a column is: its options, its priority, and what the layout knows about a built-in one.

import {
  checkBoolean,
  checkFinite,
  checkFunction,
  checkInteger,
  checkOptions,
  type Checks,
  reject,
} from "../../internal/check.ts";
import { type Alignment, checkAlignment } from "../../text/slice.ts";
import type { Snapshot } from "../model/types.ts";
import { checkStyle } from "./themes.ts";

/** How a column sits in its line. */
export interface ColumnOptions {
  /** Where the text sits when the column is wider. The default is `"left"`. */
  align?: Alignment;
  /** A style, as `style.create` takes it. */
  style?: string;
  /** The least width of the column, in cells. */
  minWidth?: number;
  /**
   * On a narrow line, the column with the lowest priority is hidden first. The default is 5; the built-in numbers have
   * 1 to 6, the message 7, the bar 9, the label 100, the percentage 101 and the spinner 102.
   */
  priority?: number;
}

/** A part of a bar's line. */
export interface Column extends ColumnOptions {
  /** The text. `width` is the cells that a flexible column is to fill, and 0 for any other. */
  render(snapshot: Snapshot, width: number): string;
  /** Takes the room that the other columns leave. */
  flexible?: boolean;
}

/** A column, or just the function that gives its text. */
export type ColumnLike = Column | ((snapshot: Snapshot) => string);

/** What the layout knows about a built-in column, beyond what a user's column can say. */
export interface Traits {
  /** It holds text, which may be cut to fit. */
  text?: "label" | "message" | "data";
  /** It shows how much work is done. */
  isAmount?: boolean;
  /** It is the spinner. */
  isSpinner?: boolean;
  /** It is clear without a word beside it, so words in a template belong to its neighbour. */
  needsNoWords?: boolean;
  /** It shrinks to this many cells before any field is hidden. */
  shrinksTo?: number;
  /** A label that is cut in the middle even if it is not a path. */
  isCutInMiddle?: boolean;
  /** For a flexible column with no fixed width, the most cells that it takes. */
  maxWidth?: number;
  /** The width of any text that it gives. Only for a column whose text is safe, and that no user can copy. */
  drawnWidth?(snapshot: Snapshot, room: number): number;
  /** For a flexible column, its width if that is fixed. */
  fixedWidth?(snapshot: Snapshot): number | undefined;
}

/** A symbol, so that spreading a built-in column keeps its traits, and checking its options ignores them. */
export const TRAITS: unique symbol = Symbol("traits");

export type BuiltInColumn = Column & { [TRAITS]?: Traits };

/** The key is on the function, so that a copy of a column with another `render` does not inherit it. */
export type Render = Column["render"] & { keyOf?(snapshot: Snapshot): number };

/** Has `render` called again only when the key changes, or the bar's state, total, message, unit or theme. */
export function keyed(keyOf: (snapshot: Snapshot) => number, render: Column["render"]): Render {
  return Object.assign(render, { keyOf });
}

export const PRIORITY = {
  extra: 1,
  elapsed: 2,
  speed: 3,
  total: 4,
  count: 5,
  remain: 6,
  message: 7,
  bar: 9,
  label: 100,
  percent: 101,
  mark: 102,
} as const;

export const COLUMN_CHECKS: Checks<ColumnOptions> = {
  align: checkAlignment,
  style: checkStyle,
  minWidth: (action, name, width) => checkInteger(action, name, width, 0),
  priority: checkFinite,
};

export function toColumn(action: string, column: ColumnLike): BuiltInColumn {
  if (typeof column === "function") return { render: (snapshot) => column(snapshot) };
  if (typeof column !== "object" || column === null) reject(action, "a column", "a function or an object", column);
  checkOptions(action, column, { ...COLUMN_CHECKS, render: checkFunction, flexible: checkBoolean }, "column");
  checkFunction(action, "column.render", column.render);
  return column;
}
