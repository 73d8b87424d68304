// The lines by which one process tells another of its bars: version 1 of the format in docs/processes.md.

import type { Output } from "../../terminal/output.ts";
import type { FormatOptions } from "../format/options.ts";
import type { BarModel } from "../model/bar_model.ts";
import type { BarState, Outcome } from "../model/snapshot.ts";
import { Renderer } from "./renderer.ts";
import type { Row } from "./rows.ts";

export interface BarLine {
  readonly konsoru: 1;
  readonly id: number;
  /** Tells apart processes that share a stream, each of which has its own ids. */
  readonly sender?: string | undefined;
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

/** The most characters of each, and lines of a tail. A line that keeps to these stays under `LONGEST_LINE`. */
export const LONGEST = { label: 4096, message: 32_768, unit: 256, tail: 100, tailLine: 1024 } as const;
export const LONGEST_LINE = 1 << 20;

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

const RULES: Record<Exclude<keyof BarLine, "konsoru">, (value: unknown) => boolean> = {
  id: isId,
  sender: (value) => typeof value === "string" && value.length <= 64,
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
  let given: Record<string, unknown>;
  try {
    given = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (given.konsoru !== 1 || !isId(given.id)) return undefined;
  const line: Record<string, unknown> = { konsoru: 1, total: given.total };
  for (const name in RULES) {
    const value = given[name];
    if (value === undefined || value === null) continue;
    if (!RULES[name as keyof typeof RULES](value)) return undefined;
    line[name] = value;
  }
  const implied = STATES[line.outcome as Outcome] as BarState | undefined;
  if (implied && (line.state ??= implied) !== implied) return undefined;
  return line as unknown as BarLine;
}

/** Text to print among the lines of bars. */
export function asOutput(text: string): string {
  if (!LINE_START.test(text)) return text;
  return text.split("\n").map((log) => LINE_START.test(log) ? JSON.stringify({ konsoru: 1, id: 0, log }) : log).join(
    "\n",
  );
}

type Model = BarModel<FormatOptions>;

/** What is known of a bar that has had a line. */
interface Sent {
  readonly id: number;
  readonly row: Row;
  /** What its last line was made from. */
  inputs: readonly unknown[];
}

/** Characters for each write. A pipe keeps up to 4,096 bytes together, whoever else writes to it. */
const BATCH = 1024;

export class JsonRenderer extends Renderer {
  readonly #write: (text: string) => void;
  readonly #sender: string | undefined;
  readonly #sent = new WeakMap<Model, Sent>();
  #lastId = 0;
  #pending = "";

  constructor(output: Output, write: (text: string) => void) {
    super(output);
    this.#write = write;
    // A standard stream is shared with the process's children, and with the next command of a script.
    this.#sender = this.isStandard ? Math.random().toString(36).slice(2, 8) : undefined;
  }

  /** A new bar is sent at once, since blocking work may follow. Other changes wait for the next frame. */
  override noteChange(row: Row): void {
    if (this.tick()) return;
    const isShown = row.sorted !== undefined;
    if (row.group.interval < Infinity && isShown !== this.#sent.has(row.model) && !row.model.hasEnded) {
      this.#sendNow(row);
    }
  }

  override pop(row: Row): void {
    row.release();
    this.#sendNow(row);
  }

  override amend(row: Row): boolean {
    this.#sendNow(row);
    return true;
  }

  override noteRemoval(model: Model): void {
    const sent = this.#sent.get(model);
    if (sent) this.#sendNow(sent.row, { removed: true });
  }

  protected paint(isExiting: boolean): void {
    for (const row of this.list.live()) {
      this.#send(row, isExiting ? { state: "aborted", outcome: "stopped" } : undefined);
    }
    this.#flush();
  }

  #sendNow(row: Row, changes?: Partial<BarLine>): void {
    this.#send(row, changes);
    this.#flush();
  }

  /** Adds a line, unless it would repeat the last one. */
  #send(row: Row, changes?: Partial<BarLine>): void {
    const { model, format: { tail } } = row;
    model.sync();
    const { state, current, total, excludedFromRate } = model.meter;
    const { label = "", message = "", unit, hidden } = model.options;
    const inputs = [
      label,
      message,
      state,
      model.outcome,
      current,
      total,
      unit,
      tail,
      hidden,
      changes?.outcome,
      changes?.removed,
    ];
    let sent = this.#sent.get(model);
    if (sent?.inputs.every((input, index) => input === inputs[index])) return;
    if (!sent) this.#sent.set(model, sent = { id: ++this.#lastId, row, inputs });
    sent.inputs = inputs;
    const line: BarLine = {
      konsoru: 1,
      id: sent.id,
      parent: this.#parentOf(row),
      label: label.slice(0, LONGEST.label),
      message: message.slice(0, LONGEST.message),
      state,
      outcome: model.outcome,
      current,
      total,
      unit: typeof unit === "function" ? undefined : unit,
      resumed: excludedFromRate > 0 ? excludedFromRate : undefined,
      tail: tail.length > 0 ? tail.slice(-LONGEST.tail).map((text) => text.slice(0, LONGEST.tailLine)) : undefined,
      hidden: hidden || undefined,
      sender: this.#sender,
      ...changes,
    };
    const text = `${JSON.stringify(line)}\n`;
    if (this.#pending.length + text.length > BATCH) this.#flush();
    this.#pending += text;
  }

  /** The id of the nearest bar above that is shown. A reader has to hear of it first. */
  #parentOf({ model, parent }: Row): number | undefined {
    for (let above = parent; above; above = above.parent) {
      if (above.sorted && !this.#sent.has(above.model)) this.#send(above);
    }
    for (let above = model.parent; above; above = above.parent) {
      if (this.#sent.has(above)) return this.#sent.get(above)!.id;
    }
  }

  #flush(): void {
    const text = this.#pending;
    this.#pending = "";
    if (text) this.attempt(() => this.#write(text));
  }
}
