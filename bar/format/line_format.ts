import { sanitize, stripAnsi } from "../../ansi/sanitize.ts";
import { create } from "../../style.ts";
import type { BarModel } from "../model/bar_model.ts";
import type { BarState, Snapshot } from "../model/snapshot.ts";
import { setContext, TRAITS } from "./column.ts";
import { defaultTemplate, isSpinner } from "./default_template.ts";
import { type LineInput, PLACEHOLDER } from "./layout.ts";
import type { Ending, FormatOptions } from "./options.ts";
import { type ResolvedThemes, resolveTheme } from "./themes.ts";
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

// Reads a bar's model, and gives what the layout needs to make its line.

const INDENT = 2;

interface ParsedOptions {
  readonly options: FormatOptions;
  readonly themes: ResolvedThemes;
  readonly units: Units;
  readonly templates: Partial<Record<BarState, ParsedTemplate | undefined>>;
}

function lastTemplate(ending: Ending | undefined): ParsedTemplate | undefined {
  return typeof ending === "object" ? parseTemplate(ending.template) : undefined;
}

/** Throws for a field that `data` lacks. What has not changed since `previous` is not parsed again. */
export function parseOptions(options: FormatOptions, previous?: ParsedOptions): ParsedOptions {
  const same = (name: keyof FormatOptions) => previous !== undefined && previous.options[name] === options[name];
  const templates = same("template") && same("whenDone") && same("whenAborted") ? previous!.templates : {
    running: options.template === undefined ? undefined : parseTemplate(options.template),
    done: lastTemplate(options.whenDone),
    aborted: lastTemplate(options.whenAborted),
  };
  for (const template of Object.values(templates)) if (template) checkFieldNames(template, options.data ?? {});
  return {
    options,
    templates,
    themes: same("theme") ? previous!.themes : resolveTheme(options.theme),
    units: same("unit") ? previous!.units : unitsOf(options.unit),
  };
}

/**
 * For a group's defaults. A field that is not known there may be in each bar's `data`, so only a misspelt one throws.
 */
export function checkForTypos({ template, whenDone, whenAborted, data = {} }: FormatOptions): void {
  for (
    const parsed of [
      template === undefined ? undefined : parseTemplate(template),
      lastTemplate(whenDone),
      lastTemplate(whenAborted),
    ]
  ) {
    if (parsed) checkFieldNames({ dataNames: parsed.dataNames.filter(isMisspeltField) }, data);
  }
}

export class LineFormat {
  readonly #model: BarModel<FormatOptions>;
  #parsed: ParsedOptions;
  /** The last input of the default line, and all that it was made from. */
  #last: { causes: readonly unknown[]; input: LineInput } | undefined;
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
    return isSpinner(this.#model.meter, units) && !running?.fields.some(({ column }) => column[TRAITS]?.isAmount);
  }

  /** Whether the line of a bar that is done has its message. */
  get showsMessage(): boolean {
    const { done, running } = this.#parsed.templates;
    return (done ?? running)?.fields.some(({ column }) => column[TRAITS]?.shortens === "message") ?? true;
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
    let snapshot = model.snapshot();
    if (model.options !== this.#parsed.options) this.check(model.options);
    const { options, themes, units, templates } = this.#parsed;
    if (isExiting && !model.hasEnded) {
      snapshot = { ...snapshot, state: "aborted", outcome: "stopped", remaining: undefined };
    }
    let indent = 0;
    for (let parent = model.parent; parent; parent = parent.parent) indent += parent.options.hidden ? 0 : INDENT;
    const theme = themes[unicode ? "unicode" : "ascii"];
    const own = templates[snapshot.state] ?? templates.running;
    const template = own ??
      defaultTemplate(options.show ?? {}, { hasBar: !isPlain, isSpinner: isSpinner(snapshot, units) });
    // The user's own columns and lines may depend on anything, and so may their units.
    const isKnown = !own && !options.above && !options.below && typeof options.unit !== "function";
    const { outcome, state, current, total, rate, remaining, elapsed } = snapshot;
    const isAnimated = total === undefined || theme.tips.length > 1;
    const causes = [
      options,
      template,
      theme,
      this.tail,
      indent,
      outcome,
      state,
      current,
      total,
      rate,
      remaining,
      isAnimated && elapsed,
      model.meter.reached,
    ];
    if (isKnown && this.#last?.causes.every((cause, index) => cause === causes[index])) return this.#last.input;

    setContext(snapshot, {
      theme,
      units,
      unicode,
      tint: undefined,
      time: model.endedAt ?? model.timeOfDay(),
      deadline: options.deadline?.valueOf(),
      resumed: model.meter.resumed,
      reached: model.meter.reached,
    });
    const input: LineInput = {
      snapshot,
      template,
      indent,
      width: options.width || undefined,
      trim: options.trim ?? true,
      inline: options.inline === true && !isPlain,
      above: this.#extraLines(options.above, snapshot),
      below: [...this.#tailLines(indent, isPlain, isExiting), ...this.#extraLines(options.below, snapshot)],
      report: model.report,
    };
    this.#last = isKnown ? { causes, input } : undefined;
    return input;
  }

  /** A log has a bar's tail only once, if it fails. */
  #tailLines(indent: number, isPlain: boolean, isExiting: boolean): string[] {
    const { outcome, options: { tail = 0 } } = this.#model;
    if (tail === 0 || !(outcome ? outcome === "failure" : isExiting || !isPlain)) return [];
    const faint = create("faint");
    return this.tail.slice(-tail).map((line) => " ".repeat(indent + INDENT) + faint(sanitize(line)));
  }

  #extraLines(linesOf: FormatOptions["above"], snapshot: Snapshot): string[] {
    try {
      return (linesOf?.(snapshot) ?? []).map((line) => sanitize(String(line)));
    } catch (error) {
      this.#model.report(error, linesOf!);
      return [PLACEHOLDER];
    }
  }
}
