// Reads a bar's model, and gives what the layout needs to make its line.

import { sanitize, stripAnsi } from "../../ansi/sanitize.ts";
import type { BarModel } from "../model/bar_model.ts";
import type { BarState, Snapshot } from "../model/types.ts";
import { contextOf, setContext } from "./fields.ts";
import { defaultTemplate, hasNoAmount } from "./default_template.ts";
import { type LineInput, PLACEHOLDER } from "./layout.ts";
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

interface ParsedOptions {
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

/**
 * For a group's defaults. A field that is not known there may be in each bar's `data`, so only a misspelt one throws.
 */
export function checkForTypos(options: FormatOptions): void {
  for (const template of Object.values(templatesOf(options))) {
    checkFieldNames(template.dataNames.filter(isMisspeltField), options.data);
  }
}

/** Whether the default line has the same text for two snapshots of a bar with the same options. */
function looksTheSame(a: Snapshot, b: Snapshot, theme: ResolvedTheme): boolean {
  const isAnimated = a.total === undefined || theme.tips.length > 1;
  return a.current === b.current && a.total === b.total && a.state === b.state && a.outcome === b.outcome &&
    a.message === b.message && a.rate === b.rate && a.remaining === b.remaining &&
    (!isAnimated || a.elapsed === b.elapsed);
}

export class LineFormat {
  readonly #model: BarModel<FormatOptions>;
  #parsed: ParsedOptions;
  #last: LineInput | undefined;
  /** Whether `#last` can be given again if the numbers are the same. */
  #isLastReusable = false;
  #lastTail: readonly string[] | undefined;
  /** The last lines that were logged, as many as the option `tail` asks for. Replaced, never changed in place. */
  tail: readonly string[] = [];
  /** Where the carriage return was in the last line of the tail, if that line has one and no line feed. */
  #carriageReturn: "atEnd" | "earlier" | undefined;

  constructor(model: BarModel<FormatOptions>) {
    this.#model = model;
    this.#parsed = parseOptions(model.options);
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
  check(options: FormatOptions): void {
    this.#parsed = parseOptions(options, this.#parsed);
    this.#isLastReusable = false;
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
    if (model.options !== this.#parsed.options) this.check(model.options);
    const { options, units, templates } = this.#parsed;
    let indent = 0;
    for (let parent = model.parent; parent; parent = parent.parent) indent += parent.options.hidden ? 0 : INDENT;
    const theme = unicode ? this.#parsed.theme : inAscii(this.#parsed.theme);
    const isSpinner = hasNoAmount(snapshot, units);
    const own = templates[snapshot.state] ?? templates.running;
    const template = own ?? defaultTemplate(isSpinner ? "spinner" : isPlain ? "log" : "bar", options.show);
    const { resumed, reached } = model.meter;
    const last = this.#last;
    if (
      this.#isLastReusable && last!.template === template && last!.indent === indent && this.#lastTail === this.tail
    ) {
      const context = contextOf(last!.snapshot);
      if (context.theme === theme && context.reached === reached && looksTheSame(last!.snapshot, snapshot, theme)) {
        return last!;
      }
    }

    const time = model.endedAt ?? model.timeOfDay();
    setContext(snapshot, { theme, units, time, deadline: options.deadline?.valueOf(), resumed, reached });
    // The user's own columns, rows and units may depend on anything, and so may the text of a value in `data`.
    this.#isLastReusable = !own && !options.above && !options.below && !options.show?.data &&
      typeof options.unit !== "function";
    this.#lastTail = this.tail;
    const tail = this.#tailLines(indent, isPlain, isExiting);
    return this.#last = {
      snapshot,
      template,
      indent,
      width: options.width || undefined,
      trim: options.trim ?? true,
      inline: options.inline === true && !isPlain,
      above: this.#extraLines(options.above, snapshot),
      below: tail.concat(this.#extraLines(options.below, snapshot)),
      tailRows: tail.length,
      wrapsMessage: isSpinner && template.hasSpinner && !template.hasAmount,
      hasReason: snapshot.outcome === "failure" && model.hasEndingMessage,
      // Another template moves everything anyway.
      widest: last?.template.key === template.key ? last.widest : template.fields.map(() => 0),
      report: model.report,
    };
  }

  /** A log has a bar's tail only once, if it fails. */
  #tailLines(indent: number, isPlain: boolean, isExiting: boolean): string[] {
    const { outcome, options: { tail = 0 } } = this.#model;
    if (tail === 0 || !(outcome ? outcome === "failure" : isExiting || !isPlain)) return [];
    const faint = stylerFor("faint");
    return this.tail.slice(-tail).map((line) => " ".repeat(indent + INDENT) + faint(sanitize(line)));
  }

  #extraLines(linesOf: FormatOptions["above"], snapshot: Snapshot): string[] {
    if (!linesOf) return [];
    try {
      return (linesOf(snapshot) ?? []).map((line) => sanitize(String(line)));
    } catch (error) {
      this.#model.report(error, linesOf);
      return [PLACEHOLDER];
    }
  }
}
