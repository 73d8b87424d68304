// The bars as lines for another program.

import type { Output } from "../../terminal/output.ts";
import type { FormatOptions } from "../format/options.ts";
import type { BarModel } from "../model/bar_model.ts";
import { type BarLine, LONGEST } from "./json_line.ts";
import { Renderer } from "./renderer.ts";
import type { Row } from "./rows.ts";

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
