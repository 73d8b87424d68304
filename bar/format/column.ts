import {
  checkBoolean,
  checkFinite,
  checkFunction,
  checkInteger,
  checkOptions,
  type Checks,
  reject,
} from "../../internal/check.ts";
import type { Styler } from "../../style.ts";
import { type Alignment, checkAlignment } from "../../text/slice.ts";
import type { Snapshot } from "../model/snapshot.ts";
import { checkStyle, type ResolvedTheme, resolveTheme } from "./themes.ts";
import { type Units, unitsOf } from "./units.ts";

/** How a column sits in its line. */
export interface ColumnOptions {
  /** Where the text sits when the column is wider. The default is `"left"`. */
  align?: Alignment;
  /** A style, as `style.create` takes it. */
  style?: string;
  /** The least cells that the column takes. */
  minWidth?: number;
  /**
   * On a narrow line, the lowest goes first. The default is 5; the built-in numbers have 1 to 6, the message 7, the bar
   * 9, the label 100 and the percentage 101.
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

/** How a built-in column gives way, beyond what a user's column can say. */
export interface Traits {
  /** A label is shortened as a last resort, and a message before anything is dropped. */
  shortens?: "label" | "message";
  /** A message that has no column: only the line that has one makes room for it. */
  isOwnLine?: boolean;
  /** A label that is cut in the middle, down to this many cells, before any field is dropped. */
  shrinksTo?: number;
  /** For a flexible column, the most cells that it takes. */
  maxWidth?: number;
  /** It shows how far the work is. */
  isAmount?: boolean;
  /** For a flexible column, the cells that it wants where that is fixed. */
  fixedWidth?(snapshot: Snapshot): number | undefined;
}

/** A symbol, so that spreading a built-in column keeps its traits and checking its options passes them by. */
export const TRAITS: unique symbol = Symbol("traits");

export type BuiltInColumn = Column & { [TRAITS]?: Traits };

export const PRIORITY = {
  extra: 1,
  elapsed: 2,
  speed: 3,
  total: 4,
  count: 5,
  remain: 6,
  message: 7,
  bar: 9,
  mark: 50,
  label: 100,
  percent: 101,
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

// What the built-in columns need beyond a snapshot. It travels on the snapshot, so that a user's column can call a
// built-in one with the snapshot alone.

/** All that a line depends on, other than the snapshot and the template. */
export interface Context {
  readonly theme: ResolvedTheme;
  readonly units: Units;
  readonly unicode: boolean;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly deadline?: number | undefined;
  /** Work done before the bar began. */
  readonly resumed: number;
  /** How far the attempts before a retry came. */
  readonly reached: number;
  /**
   * The style of the column that is being rendered. The bar and the spinner put it inside their own colour, so that it
   * wins.
   */
  tint: Styler | undefined;
}

const CONTEXT = Symbol("context");

type Carrier = Snapshot & { [CONTEXT]?: Context };

export function setContext(snapshot: Carrier, context: Context): void {
  snapshot[CONTEXT] = context;
}

export function contextOf(snapshot: Carrier): Context {
  return snapshot[CONTEXT] ??
    {
      theme: resolveTheme().unicode,
      units: unitsOf(),
      unicode: true,
      time: Date.now(),
      resumed: 0,
      reached: 0,
      tint: undefined,
    };
}

/** What `render` gives while the context has this tint. */
export function tinted(snapshot: Snapshot, tint: Styler | undefined, render: () => string): string {
  const context = contextOf(snapshot);
  const outer = context.tint;
  context.tint = tint ?? outer;
  try {
    return render();
  } finally {
    context.tint = outer;
  }
}
