// Reads a bar's model, and gives what the layout needs to make its line.

import { sanitize, stripAnsi } from "../../ansi/sanitize.ts";
import type { BarModel } from "../model/bar_model.ts";
import type { BarState, Snapshot } from "../model/types.ts";
import { setContext } from "./fields.ts";
import { defaultTemplate, hasNoAmount } from "./default_template.ts";
import { LineCache, type LineInput, PLACEHOLDER } from "./layout.ts";
import type { FormatOptions } from "./options.ts";
import { inAscii, type ResolvedTheme, resolveTheme, stylerFor } from "./themes.ts";
import { checkFieldNames, isMisspeltField, type ParsedTemplate, parseTemplate } from "./template.ts";
import { type Units, unitsOf } from "./units.ts";

/**
 * The lines of a text that is logged, each made safe. A line break at its end starts no new line. As on a terminal, the
 * text after a carriage return replaces the text before it.
 */
export function logLines(text: string): string[] {
  return text.replace(/\n$/, "").split("\n").map((line) =>
    line.split("\r").map(sanitizeKeepingTabs).findLast((part) => stripAnsi(part) !== "") ?? ""
  );
}

/** For a line that goes above the bars, where a tab does no harm. */
export function sanitizeKeepingTabs(line: string): string {
  return line.includes("\t") ? line.split("\t").map(sanitize).join("\t") : sanitize(line);
}

const INDENT = 2;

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

/** Throws for a field that `data` lacks. What has not changed since `previous` is not parsed again. */
export function parseOptions(options: FormatOptions, previous?: ParsedOptions): ParsedOptions {
  const { template, whenDone, whenAborted, theme, unit, data } = options;
  const old = previous?.options;
  const hasSameTemplates = old && old.template === template && old.whenDone === whenDone &&
    old.whenAborted === whenAborted;
  const templates = hasSameTemplates ? previous.templates : templatesOf(options);
  for (const state in templates) checkFieldNames(templates[state as BarState]!.dataNames, data);
  return {
    options,
    templates,
    theme: old && old.theme === theme ? previous.theme : resolveTheme(theme),
    units: old && old.unit === unit ? previous.units : unitsOf(unit),
  };
}

/** A field that is not known in a group's defaults may be in each bar's `data`, so only a misspelt one throws. */
export function parseDefaults(options: FormatOptions): ParsedOptions {
  const templates = templatesOf(options);
  for (const { dataNames } of Object.values(templates)) {
    checkFieldNames(dataNames.filter(isMisspeltField), options.data);
  }
  return { options, templates, theme: resolveTheme(options.theme), units: unitsOf(options.unit) };
}

/** What a bar's format needs of its group. */
export interface FormatOwner {
  readonly parsedDefaults?: ParsedOptions;
  /** Takes an error from the user's code at `origin`. It does not refer to the bar, which a kept input lets go. */
  readonly report: LineInput["report"];
}

const NO_OWNER: FormatOwner = { report() {} };
const NO_LINES: readonly string[] = [];

export class LineFormat {
  readonly #model: BarModel<FormatOptions>;
  #parsed: ParsedOptions;
  readonly #report: LineInput["report"];
  #cache: LineCache | undefined;
  #templateKey = "";
  /** The last lines that were logged, as many as the option `tail` asks for. Replaced, never changed in place. */
  tail: readonly string[] = [];
  /** Where the carriage return was in the last line of the tail, if that line has one and no line feed. */
  #carriageReturn: "atEnd" | "earlier" | undefined;

  constructor(model: BarModel<FormatOptions>, { parsedDefaults, report }: FormatOwner = NO_OWNER) {
    this.#model = model;
    this.#report = report;
    this.#parsed = parseOptions(model.options, parsedDefaults);
  }

  /** Whether the line has no amount to show, so that it tells only that the work goes on. */
  get isSpinner(): boolean {
    const { templates: { running }, units } = this.#parsed;
    return hasNoAmount(this.#model.meter, units) && !running?.hasAmount;
  }

  /** Programs such as git redraw a line by ending it with a carriage return, and curl by starting it with one. */
  addToTail(text: string): void {
    const plain = stripAnsi(text);
    const lines = logLines(text);
    const kept = [...this.tail];
    if (this.#carriageReturn === "atEnd" || (this.#carriageReturn && /^[\r\n]/.test(plain))) {
      const replaced = kept.pop() ?? "";
      lines[0] ||= replaced;
    }
    const lastLine = plain.slice(plain.lastIndexOf("\n") + 1);
    if (plain !== "") {
      this.#carriageReturn = lastLine.endsWith("\r") ? "atEnd" : lastLine.includes("\r") ? "earlier" : undefined;
    }
    this.tail = [...kept, ...lines].slice(-(this.#model.options.tail ?? 1));
  }

  /** Throws if the model may not take these options. */
  setOptions(options: FormatOptions): void {
    this.#parsed = parseOptions(options, this.#parsed);
  }

  /**
   * With `isPlain` the line is for a log, where the default one has no bar. With `isExiting` the process is ending, and
   * work that has not ended is shown as aborted.
   */
  input(
    { unicode = true, isPlain = false, isExiting = false }: Partial<
      Record<"unicode" | "isPlain" | "isExiting", boolean>
    >,
  ): LineInput {
    const model = this.#model;
    // First, since a parent's unit follows from its sum.
    const snapshot = model.snapshot(isExiting);
    if (model.options !== this.#parsed.options) this.setOptions(model.options);
    const { options, units, templates } = this.#parsed;
    let indent = 0;
    for (let parent = model.parent; parent; parent = parent.parent) indent += parent.options.hidden ? 0 : INDENT;
    const theme = unicode ? this.#parsed.theme : inAscii(this.#parsed.theme);
    const isSpinner = hasNoAmount(snapshot, units);
    const own = templates[snapshot.state] ?? templates.running;
    const template = own ?? defaultTemplate(isSpinner ? "spinner" : isPlain ? "log" : "bar", options.show);
    // Another template moves everything anyway.
    if (!this.#cache || template.key !== this.#templateKey) this.#cache = new LineCache();
    this.#templateKey = template.key;
    const tail = this.#tailLines(indent, isPlain, isExiting);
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
      below: tail,
      tailRows: tail.length,
      wrapsMessage: isSpinner && template.hasSpinner && !template.hasAmount,
      hasReason: snapshot.outcome === "failure" && model.hasEndingMessage,
      cache: this.#cache,
      report: this.#report,
    };
    setContext(snapshot, input);
    if (options.above) input.above = this.#extraLines(options.above, snapshot);
    if (options.below) input.below = tail.concat(this.#extraLines(options.below, snapshot));
    return input;
  }

  /** A log has a bar's tail only once, if it fails. */
  #tailLines(indent: number, isPlain: boolean, isExiting: boolean): readonly string[] {
    const { outcome, options: { tail = 0 } } = this.#model;
    if (tail === 0 || !(outcome ? outcome === "failure" : isExiting || !isPlain)) return NO_LINES;
    const faint = stylerFor("faint");
    return this.tail.slice(-tail).map((line) => " ".repeat(indent + INDENT) + faint(sanitize(line)));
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
