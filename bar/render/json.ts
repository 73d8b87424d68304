// The lines by which one process tells another of its bars: version 1 of the format in docs/processes.md.

import { lookUp } from "../../internal/check.ts";
import { type BarState, hasEnded, type Outcome } from "../model/types.ts";
import { Renderer } from "./renderer.ts";
import type { Row } from "./rows.ts";

export interface BarLine {
  readonly konsoru: 1;
  readonly id: number;
  /** Tells apart processes that share a stream, each of which has its own ids. */
  readonly sender?: string | undefined;
  /** The id that the bar had when it ended. It has run again since, or its ending has changed. */
  readonly replaces?: number | undefined;
  readonly parent?: number | null | undefined;
  readonly label?: string | undefined;
  readonly message?: string | undefined;
  readonly state?: BarState | undefined;
  readonly outcome?: Outcome | undefined;
  readonly current?: number | undefined;
  readonly total?: number | null | undefined;
  /** The part of `current` that was not done in this run, and so says nothing about speed. */
  readonly resumed?: number | undefined;
  readonly unit?: string | { one: string; other: string } | undefined;
  readonly tail?: readonly string[] | undefined;
  readonly hidden?: boolean | undefined;
  /** The bar has ended, and its row goes. */
  readonly removed?: boolean | undefined;
  /** Makes the line a piece of output, and no bar. For output that would otherwise look like one. */
  readonly log?: string | undefined;
}

export const LONGEST_LINE = 1_048_576;
const TAIL_LINES = 100;

type Draft = { -readonly [Name in keyof BarLine]: BarLine[Name] };

/** Cuts each text of a line to its limit. The line is then shorter than `LONGEST_LINE`. */
function cutToLimits(line: Draft): BarLine {
  const { label, message, unit, tail } = line;
  const noun = (text: string) => text.slice(0, 256);
  if (label) line.label = label.slice(0, 4096);
  if (message) line.message = message.slice(0, 32_768);
  if (unit) line.unit = typeof unit === "object" ? { one: noun(unit.one), other: noun(unit.other) } : noun(unit);
  if (tail) line.tail = tail.slice(-TAIL_LINES).map((text) => text.slice(0, 1024));
  return line;
}

/** How a bar's line starts. */
export const LINE_START = /\{ ?"konsoru" ?:/;

const STATES: Record<Outcome, BarState> = {
  success: "done",
  warning: "done",
  skipped: "done",
  failure: "aborted",
  stopped: "aborted",
};

const isString = (value: unknown) => typeof value === "string";
const isBoolean = (value: unknown) => typeof value === "boolean";
const isAmount = (value: unknown) => Number.isFinite(value) && (value as number) >= 0;
const isId = (value: unknown) => Number.isSafeInteger(value) && (value as number) >= 0;

const RULES: Record<keyof BarLine, (value: unknown) => boolean> = {
  konsoru: (value) => value === 1,
  id: isId,
  sender: (value) => typeof value === "string" && value.length <= 64,
  replaces: isId,
  parent: isId,
  label: isString,
  message: isString,
  state: (value) => ["waiting", "running", "paused", "done", "aborted"].includes(value as string),
  outcome: (value) => isString(value) && Object.hasOwn(STATES, value as string),
  current: isAmount,
  total: isAmount,
  resumed: isAmount,
  unit: (value) => isString(value) || (isString(Object(value).one) && isString(Object(value).other)),
  tail: (value) => Array.isArray(value) && value.every(isString),
  hidden: isBoolean,
  removed: isBoolean,
  log: isString,
};

/** The line that a text holds, if it is a valid one. Members that are `null` are left out, except for `total`. */
export function parseBarLine(text: string): BarLine | undefined {
  let line: Draft & Record<string, unknown>;
  try {
    line = JSON.parse(text);
  } catch {
    return undefined;
  }
  for (const name in line) {
    const rule = lookUp(RULES, name);
    if (!rule || (line[name] === null && name !== "total")) delete line[name];
    else if (line[name] !== null && !rule(line[name])) return undefined;
  }
  if (!line.konsoru || line.id === undefined) return undefined;
  const implied = line.outcome && STATES[line.outcome];
  if (implied && (line.state ??= implied) !== implied) return undefined;
  cutToLimits(line);
  // A slice of a string keeps all of that string in memory, and a copy does not.
  return text.length > 1024 ? JSON.parse(JSON.stringify(line)) : line;
}

/** The lines may end up in the log of a CI system, which takes `##[` anywhere in a line for a command. */
function stringify(line: BarLine): string {
  return JSON.stringify(line).replace(/#(?=[^#"[]*\[)/g, "\\u0023");
}

/** Text to print among the lines of bars. */
export function asOutput(text: string): string {
  if (!LINE_START.test(text)) return text;
  return text.split("\n").map((log) => LINE_START.test(log) ? stringify({ konsoru: 1, id: 0, log }) : log).join("\n");
}

type Fields = Omit<BarLine, "konsoru" | "id"> & { readonly state: BarState };

/** What is known of a bar that has had a line. */
interface Sent {
  readonly id: number;
  /** What its last line was made from. */
  readonly fields: Fields;
}

/** Characters for each write. A pipe keeps up to 4,096 bytes together, whoever else writes to it. */
const BATCH = 1024;

export class JsonRenderer extends Renderer {
  /** A standard stream is shared with the process's children, and with the next command of a script. */
  readonly #sender = this.isStandard ? Math.random().toString(36).slice(2, 8) : undefined;
  readonly #sent = new WeakMap<object, Sent>();
  #lastId = 0;
  #pending = "";

  /** A bar that starts a run is sent at once, since blocking work may follow. Other changes wait for the next frame. */
  override noteChange(row: Row): void {
    if (this.tick()) return;
    const isShown = row.sorted !== undefined;
    if (row.group.interval < Infinity && !row.model.hasEnded && isShown !== this.#isCurrent(row)) this.#sendNow(row);
  }

  override pop(row: Row): void {
    row.release();
    this.#sendNow(row);
  }

  override noteRemoval(row: Row): void {
    if (this.#sent.has(row.model)) this.#sendNow(row, true);
  }

  protected paint(isExiting: boolean): void {
    // The line of a bar that is ending has to wait for those of its children, or a reader would end them with it.
    for (const row of this.list.live()) if (isExiting || !row.model.hasEnded) this.#addLine(row, isExiting);
    this.#flush();
  }

  #sendNow(row: Row, removed?: true): void {
    // A reader has to hear of a parent first.
    const rows = [row];
    for (let above = row.parent; above && !this.#isCurrent(above); above = above.parent) {
      if (above.sorted) rows.push(above);
    }
    for (const each of rows.reverse()) this.#addLine(each, false, each === row ? removed : undefined);
    this.#flush();
  }

  /** Whether the present run of a bar has had a line. */
  #isCurrent({ model }: Row): boolean {
    const sent = this.#sent.get(model);
    return sent !== undefined && (model.hasEnded || !hasEnded(sent.fields.state));
  }

  /** Adds a line, unless it would repeat the last one. */
  #addLine(row: Row, isExiting: boolean, removed?: true): void {
    const { model, format: { log, showsLog } } = row;
    model.sync();
    const { state, outcome } = isExiting ? model.snapshot(true) : { state: model.meter.state, outcome: model.outcome };
    const { current, total, excludedFromRate } = model.meter;
    const { label = "", message = "", unit, hidden } = model.options;
    const fields: Fields = {
      label,
      message,
      state,
      outcome,
      current,
      total,
      unit: typeof unit === "function" ? undefined : unit,
      resumed: excludedFromRate > 0 ? excludedFromRate : undefined,
      tail: log?.tail,
      hidden: hidden || undefined,
      sender: this.#sender,
      removed,
    };
    const sent = this.#sent.get(model);
    const differs = (name: string) => Reflect.get(fields, name) !== Reflect.get(sent!.fields, name);
    if (sent && !Object.keys(fields).some(differs)) return;
    // A reader may take the first ending of an id for its last, so a line that changes an ending gets a new id.
    const replacesEnding = sent && hasEnded(sent.fields.state) && !removed &&
      (state === "aborted" || ["state", "current", "total", "removed"].some(differs));
    const id = sent && !replacesEnding ? sent.id : ++this.#lastId;
    this.#sent.set(model, { id, fields });
    let above = model.parent;
    while (above && !this.#sent.has(above)) above = above.parent;
    const [replaces, parent] = [replacesEnding ? sent.id : undefined, above && this.#sent.get(above)!.id];
    const tail = showsLog ? log!.last(TAIL_LINES).lines : fields.tail;
    const text = `${stringify(cutToLimits({ konsoru: 1, id, replaces, parent, ...fields, tail }))}\n`;
    if (this.#pending.length + text.length > BATCH) this.#flush();
    this.#pending += text;
  }

  #flush(): void {
    const text = this.#pending;
    this.#pending = "";
    this.send(text);
  }
}
