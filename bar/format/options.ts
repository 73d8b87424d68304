import {
  checkBoolean,
  checkChoice,
  checkFinite,
  checkFunction,
  checkInteger,
  checkOptions,
  type Checks,
} from "../../internal/check.ts";
import type { ModelOptions } from "../model/options.ts";
import type { Snapshot } from "../model/snapshot.ts";
import type { Show } from "./default_template.ts";
import { checkTheme, type Theme, type ThemeName } from "./themes.ts";
import { checkTemplate, type Template } from "./template.ts";
import { checkUnit, type Unit } from "./fields.ts";

/**
 * What becomes of a bar's row when it ends: it stays, moves up into scrollback, goes, or stays with another template.
 */
export type Ending = "keep" | "pop" | "remove" | { template: Template };

/** The model's options, and those that decide how the bar looks. `BarOptions` describes each. */
export interface FormatOptions extends ModelOptions {
  unit?: Unit;
  template?: Template;
  show?: Show;
  width?: number;
  trim?: boolean;
  theme?: ThemeName | Theme;
  hidden?: boolean;
  inline?: boolean;
  whenDone?: Ending;
  whenAborted?: Ending;
  above?: (snapshot: Snapshot) => readonly string[];
  below?: (snapshot: Snapshot) => readonly string[];
  tail?: number;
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
  hidden: checkBoolean,
  inline: checkBoolean,
  whenDone: checkEnding,
  whenAborted: checkEnding,
  above: checkFunction,
  below: checkFunction,
  tail: (action, name, lines) => checkInteger(action, name, lines, 0),
  deadline: (action, name, time) => checkFinite(action, name, time instanceof Date ? time.getTime() : time),
};
