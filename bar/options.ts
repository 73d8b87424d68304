import {
  type Check,
  checkBoolean,
  checkChoice,
  checkFinite,
  checkFunction,
  checkInteger,
  checkObject,
  checkOptions,
  type Checks,
  checkSignal,
  checkString,
  pick,
  reject,
} from "../ansi/check.ts";
import type { Bar } from "./bar.ts";
import type { Job } from "./job.ts";
import type { Show } from "./look/default_template.ts";
import { checkTheme } from "./look/skin.ts";
import { checkTemplate, type Template } from "./look/template.ts";
import type { Theme, ThemeName } from "./look/themes.ts";
import { checkUnit, type Unit } from "./look/units.ts";
import type { Snapshot } from "./snapshot.ts";
import { type Estimator, ESTIMATORS } from "./state/estimators.ts";

/** What becomes of a bar's row when it ends: it stays, moves up into scrollback, goes, or stays with another template. */
export type Ending = "keep" | "pop" | "remove" | { template: Template };

/** What a bar counts, how it looks and how it ends. */
export interface BarOptions {
  /** The work in all. Missing, `null`, `NaN` or `Infinity` is unknown; 0 is an empty job. */
  total?: number | null;
  /** Work done earlier. It shows as refill, and adds nothing to the speed. */
  current?: number;
  /** Finish on reaching the total. True when a total is given at creation, unless `overflow` is set. */
  autoFinish?: boolean;
  /** Lets the percentage pass 100. */
  overflow?: boolean;
  /** The name of the work. */
  label?: string;
  /** A note at the end of the line. */
  message?: string;
  /** Your own template fields. An update changes only the keys that it names. */
  data?: Readonly<Record<string, unknown>>;
  /** How amounts read. */
  unit?: Unit;
  /** The line, such as `"{label:bold} {bar} {percent}"`. */
  template?: Template;
  /** Takes parts out of the default template. */
  show?: Show;
  /** The line's most cells. The default is the window's width. */
  width?: number;
  /** Fit the line by dropping and shrinking fields. With false, it is cut at its end. */
  trim?: boolean;
  /** A preset's name, or your own parts. */
  theme?: ThemeName | Theme;
  /** How speed is worked out: a name, or a function that makes an estimator. The default is `"ewma"`. */
  estimator?: "ewma" | "average" | "median" | (() => Estimator);
  /** The bar to indent this one under. A parent with no total of its own sums its children, and ends with them. */
  parent?: Bar;
  /** The order of rows, low first. The default is 0. */
  priority?: number;
  /** Wait unseen until this bar ends, and then take its row, or the one under its children. */
  after?: Bar;
  /** Start the clock at the first advance. */
  waiting?: boolean;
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
  /** What `{countdown}` counts down to, as a time on the bar's clock. */
  deadline?: Date | number;
  /** Aborts the bar. */
  signal?: AbortSignal;
  /** The clock, in milliseconds. `{eta}` reads it as time since 1970. */
  now?: () => number;
  /** Called when the clock first starts. */
  onStart?: (snapshot: Snapshot) => void;
  /** Called once, however the bar ends. */
  onEnd?: (snapshot: Snapshot) => void;
}

/** Where a bar keeps its inside. A WeakMap of many bars would slow each collection, and never shrink. */
export const JOB: unique symbol = Symbol("job");

export function jobOf(bar: Bar): Job {
  return Reflect.get(bar, JOB);
}

export function checkBar(action: string, name: string, value: unknown): void {
  if (!Object.hasOwn(Object(value), JOB)) reject(action, name, "a Bar", value);
}

function checkTotal(action: string, name: string, total: unknown): void {
  if (total !== null && total !== Infinity && !Number.isNaN(total)) checkFinite(action, name, total, 0);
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
};

export const BAR_CHECKS: Checks<BarOptions> = {
  total: checkTotal,
  current: (action, name, value) => checkFinite(action, name, value, 0),
  autoFinish: checkBoolean,
  overflow: checkBoolean,
  label: checkString,
  message: checkString,
  data: checkObject,
  unit: checkUnit,
  template: checkTemplate,
  show: (action, name, show) => checkOptions(action, show, SHOW_CHECKS, name),
  width: (action, name, width) => checkInteger(action, name, width, 0),
  trim: checkBoolean,
  theme: checkTheme,
  estimator: (action, name, value) => typeof value === "function" || pick(action, name, value, ESTIMATORS),
  parent: checkBar,
  priority: checkFinite,
  after: checkBar,
  waiting: checkBoolean,
  hidden: checkBoolean,
  inline: checkBoolean,
  whenDone: checkEnding,
  whenAborted: checkEnding,
  above: checkFunction,
  below: checkFunction,
  deadline: (action, name, time) => checkFinite(action, name, time instanceof Date ? time.getTime() : time),
  signal: checkSignal,
  now: checkFunction,
  onStart: checkFunction,
  onEnd: checkFunction,
};

const atCreation: Check = (action, name) => {
  throw new TypeError(`Cannot ${action}: ${name} can only be given when the bar is created`);
};

export const UPDATE_CHECKS: Checks<BarOptions> = {
  ...BAR_CHECKS,
  parent: atCreation,
  after: atCreation,
  waiting: atCreation,
  now: atCreation,
};

/** `base` with the members of `changes` that are not `undefined`. The keys of `data` and `show` are merged. */
export function mergeOptions(base: BarOptions, changes: BarOptions): BarOptions {
  const merged: Record<string, unknown> = {};
  for (const options of [base, changes] as Record<string, unknown>[]) {
    for (const name of Object.keys(options)) if (options[name] !== undefined) merged[name] = options[name];
  }
  if (changes.data) merged.data = { ...base.data, ...changes.data };
  if (changes.show) merged.show = { ...base.show, ...changes.show };
  return merged;
}

/** A total as a number, or `undefined` for each way to say that it is unknown. */
export function knownTotal(total: number | null | undefined): number | undefined {
  return Number.isFinite(total) ? total! : undefined;
}
