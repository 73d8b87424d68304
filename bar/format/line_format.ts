// Reads a bar's model, and gives what the layout needs to make its line.

import { sanitize } from "../../ansi/sanitize.ts";
import type { BarModel } from "../model/bar_model.ts";
import type { BarState, Snapshot } from "../model/types.ts";
import { type BarLog, LOG_LINES } from "./bar_log.ts";
import { setContext } from "./fields.ts";
import { defaultTemplate, hasNoAmount } from "./default_template.ts";
import { LineCache, type LineInput, PLACEHOLDER } from "./layout.ts";
import type { LogGroups } from "./log_groups.ts";
import type { FormatOptions } from "./options.ts";
import { inAscii, type ResolvedTheme, resolveTheme, stylerFor } from "./themes.ts";
import { checkFieldNames, type ParsedTemplate, parseTemplate } from "./template.ts";
import { type Units, unitsOf } from "./units.ts";

const INDENT = 2;
/** In cells. Without a limit, a deep tree would cost the square of its depth. */
const MOST_INDENT = 200;

export interface ParsedOptions {
  readonly options: FormatOptions;
  readonly theme: ResolvedTheme;
  readonly units: Units;
  readonly templates: Partial<Record<BarState, ParsedTemplate>>;
}

/** The templates that the options give. A state with none of its own has that of `running`, or else the default. */
function templatesOf({ template, whenDone, whenAborted }: FormatOptions): ParsedOptions["templates"] {
  const templates: ParsedOptions["templates"] = {};
  if (template !== undefined) templates.running = parseTemplate(template);
  if (typeof whenDone === "object") templates.done = parseTemplate(whenDone.template);
  if (typeof whenAborted === "object") templates.aborted = parseTemplate(whenAborted.template);
  return templates;
}

/**
 * Throws for a field that `data` lacks, if `mustExist` holds for its name. What has not changed since `previous` is not
 * parsed again.
 */
export function parseOptions(
  options: FormatOptions,
  previous?: ParsedOptions,
  mustExist: (name: string) => boolean = () => true,
): ParsedOptions {
  const { template, whenDone, whenAborted, theme, unit, data } = options;
  const old = previous?.options;
  const hasSameTemplates = old && old.template === template && old.whenDone === whenDone &&
    old.whenAborted === whenAborted;
  const templates = hasSameTemplates ? previous.templates : templatesOf(options);
  for (const state in templates) checkFieldNames(templates[state as BarState]!.dataNames.filter(mustExist), data);
  return {
    options,
    templates,
    theme: old && old.theme === theme ? previous.theme : resolveTheme(theme),
    units: old && old.unit === unit ? previous.units : unitsOf(unit),
  };
}

/** What a list of steps does for its steps and for the bars under them. A program without steps does not load it. */
export interface ListStyle {
  /** Where a log folds the lines of each top-level step into a group. */
  createLogGroups(): LogGroups | undefined;
  isStep(model: BarModel<FormatOptions>): boolean;
  /** Whether it is a step that does not show the sum of its children. */
  isHeading(model: BarModel<FormatOptions>): boolean;
  topStepOf(model: BarModel<FormatOptions>): BarModel<FormatOptions>;
  /** Its label, after those of the bars between it and the top-level step. */
  nameOf(model: BarModel<FormatOptions>): string;
  restyle(input: LineInput, model: BarModel<FormatOptions>, hasDefaultTemplate: boolean): void;
}

type Setting = "unicode" | "isPlain" | "isExiting";

const NO_LINES: readonly string[] = [];

export class LineFormat {
  readonly model: BarModel<FormatOptions>;
  #parsed: ParsedOptions;
  readonly #report: LineInput["report"];
  #cache: LineCache | undefined;
  /** Once a bar with a `tail` has logged something. */
  log: BarLog | undefined;
  /** The list of steps that the bar is in. */
  list: ListStyle | undefined;

  /** `report` does not refer to the bar, so that an input which is kept lets the bar be freed. */
  constructor(model: BarModel<FormatOptions>, defaults?: ParsedOptions, report: LineInput["report"] = () => {}) {
    this.model = model;
    this.#report = report;
    this.#parsed = parseOptions(model.options, defaults);
  }

  /** Whether the line has no amount to show, so that it tells only that the work goes on. */
  get isSpinner(): boolean {
    const { templates: { running }, units } = this.#parsed;
    return (hasNoAmount(this.model.meter, units) || !!this.list?.isHeading(this.model)) && !running?.hasAmount;
  }

  /** Whether the bar has failed or warned, and has lines that may say why. */
  get showsLog(): boolean {
    const { outcome, options } = this.model;
    return this.log !== undefined && !!options.tail && (outcome === "failure" || outcome === "warning");
  }

  /** Throws if the model may not take these options. */
  setOptions(options: FormatOptions): void {
    this.#parsed = parseOptions(options, this.#parsed);
  }

  /**
   * With `isPlain` the line is for a log, where the default one has no bar. With `isExiting` the process is ending, and
   * work that has not ended is shown as aborted.
   */
  input({ unicode = true, isPlain = false, isExiting = false }: Partial<Record<Setting, boolean>>): LineInput {
    const model = this.model;
    // First, since a parent's unit follows from its sum.
    const snapshot = model.snapshot(isExiting);
    if (model.options !== this.#parsed.options) this.setOptions(model.options);
    const { options, units, templates } = this.#parsed;
    let indent = 0;
    for (let parent = model.parent; parent && indent < MOST_INDENT; parent = parent.parent) {
      indent += parent.options.hidden ? 0 : INDENT;
    }
    const theme = unicode ? this.#parsed.theme : inAscii(this.#parsed.theme);
    const isSpinner = hasNoAmount(snapshot, units);
    const own = templates[snapshot.state] ?? templates.running;
    const template = own ?? defaultTemplate(isSpinner ? "spinner" : isPlain ? "log" : "bar", options.show);
    const input = {
      snapshot,
      template,
      theme,
      units,
      time: model.endedAt ?? model.timeOfDay(),
      deadline: options.deadline?.valueOf(),
      resumed: model.meter.resumed,
      reached: model.meter.reached,
      columnStyle: undefined,
      indent,
      width: options.width || undefined,
      trim: options.trim ?? true,
      inline: options.inline === true && !isPlain,
      above: NO_LINES,
      below: NO_LINES,
      tailRows: 0,
      labelWidth: undefined,
      isPlain,
      hasRun: model.hasRun,
      wrapsMessage: isSpinner && template.hasSpinner && !template.hasAmount,
      hasReason: model.hasReason,
      cache: this.#cache!,
      report: this.#report,
    };
    this.list?.restyle(input, model, !own);
    // Another template moves everything anyway.
    if (input.template.key !== this.#cache?.input?.template.key) input.cache = this.#cache = new LineCache();
    setContext(snapshot, input);
    const tail = input.below = this.#logRows(input.indent + INDENT, isPlain, isExiting);
    input.tailRows = tail.length;
    if (options.above) input.above = this.#extraLines(options.above, snapshot);
    if (options.below) input.below = tail.concat(this.#extraLines(options.below, snapshot));
    return input;
  }

  /** The tail of a running or stopped bar, or the last lines of one that fails or warns. A log has printed those already. */
  #logRows(indent: number, isPlain: boolean, isExiting: boolean): readonly string[] {
    const { hasEnded, outcome, options: { tail = 0 } } = this.model;
    const { log, showsLog } = this;
    const showsTail = hasEnded ? outcome === "stopped" && !isPlain : isExiting || !isPlain;
    if (!log || tail === 0 || !(showsLog || showsTail)) return NO_LINES;
    const faint = stylerFor("faint");
    const { lines, earlier } = showsLog && !isPlain
      ? log.last(Math.max(LOG_LINES, tail))
      : { lines: log.tail.slice(-tail), earlier: 0 };
    const rows = lines.map((line) => showsLog ? sanitize(line) : faint(sanitize(line)));
    if (earlier > 0) rows.unshift(faint(`(${earlier} earlier ${earlier === 1 ? "line" : "lines"})`));
    return rows.map((row) => " ".repeat(indent) + row);
  }

  #extraLines(linesOf: NonNullable<FormatOptions["above"]>, snapshot: Snapshot): string[] {
    try {
      return (linesOf(snapshot) ?? []).map((line) => sanitize(String(line)));
    } catch (error) {
      this.#report(error, linesOf);
      return [PLACEHOLDER];
    }
  }
}
