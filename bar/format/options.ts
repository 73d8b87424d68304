import {
  checkBoolean,
  checkChoice,
  checkFinite,
  checkFunction,
  checkInteger,
  checkOptions,
  type Checks,
} from "../../internal/check.ts";
import type { ModelOptions, Snapshot } from "../model/types.ts";
import type { Show } from "./default_template.ts";
import { checkTheme, type Theme, type ThemeName } from "./themes.ts";
import { checkTemplate, type Template } from "./template.ts";
import { checkUnit, type Unit } from "./units.ts";

/**
 * What becomes of a bar's row when it ends: it stays, moves up into scrollback, goes, or stays with another template.
 */
export type Ending = "keep" | "pop" | "remove" | { template: Template };

/**
 * The options of `BarOptions` that decide how a bar looks and where its row goes.
 *
 * @ignore
 */
export interface FormatOptions extends ModelOptions {
  /** The unit of the amounts. */
  unit?: Unit;
  /** The line, such as `"{label:bold} {bar} {percent}"`. */
  template?: Template;
  /** Takes parts out of the default template, or adds `data` to it. */
  show?: Show;
  /** The greatest width of the line, in cells. The default, or 0, is the window's width. */
  width?: number;
  /** Fit the line by dropping and shrinking fields. With false, it is cut at its end. */
  trim?: boolean;
  /** A preset's name, or your own parts. */
  theme?: ThemeName | Theme;
  /** The order of rows, low first. The default is 0. */
  priority?: number;
  /** Counts, but is not drawn. */
  hidden?: boolean;
  /** Share a row with the next bar. */
  inline?: boolean;
  /** What becomes of the row when the bar is done. The default is `"keep"`. */
  whenDone?: Ending;
  /** What becomes of the row when the bar is aborted. The default is `"keep"`. */
  whenAborted?: Ending;
  /** Extra rows over the bar. */
  above?: (snapshot: Snapshot) => readonly string[];
  /** Extra rows under the bar. */
  below?: (snapshot: Snapshot) => readonly string[];
  /**
   * How many of the last lines of `bar.log` show under the bar while it runs. If it fails or warns, the last 200 do.
   * The default is 0, which prints each line above the bars.
   */
  tail?: number;
  /** What `{countdown}` counts down to, as a time on the bar's clock. */
  deadline?: Date | number;
}

function checkEnding(action: string, name: string, ending: unknown): void {
  if (typeof ending !== "object") return void checkChoice(action, name, ending, ["keep", "pop", "remove"]);
  checkOptions(action, ending, { template: () => {} }, name);
  checkTemplate(action, `${name}.template`, Reflect.get(ending!, "template"));
}

const SHOW_CHECKS: Checks<Show> = {
  percent: checkBoolean,
  counts: checkBoolean,
  speed: checkBoolean,
  time: checkBoolean,
  data: checkBoolean,
};

export const FORMAT_CHECKS: Checks<Omit<FormatOptions, Exclude<keyof ModelOptions, "unit">>> = {
  unit: checkUnit,
  template: checkTemplate,
  show: (action, name, show) => checkOptions(action, show, SHOW_CHECKS, name),
  width: (action, name, width) => checkInteger(action, name, width, 0),
  trim: checkBoolean,
  theme: checkTheme,
  priority: checkFinite,
  hidden: checkBoolean,
  inline: checkBoolean,
  whenDone: checkEnding,
  whenAborted: checkEnding,
  above: checkFunction,
  below: checkFunction,
  tail: (action, name, lines) => checkInteger(action, name, lines, 0),
  deadline: (action, name, time) => checkFinite(action, name, time instanceof Date ? time.getTime() : time),
};
