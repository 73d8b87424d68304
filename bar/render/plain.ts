// The bars where the cursor cannot be moved: plain lines, as for a log.

import { stripAnsi } from "../../ansi/strip.ts";
import { destinationOf } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { Renderer } from "./renderer.ts";
import { linesOfSections, type Row, type RowGroup } from "./rows.ts";

/** Milliseconds between reports on running work. */
const REPORT_INTERVAL = 10_000;
const LINES_IN_A_REPORT = 4;

/** A bar's line for a log. */
export function plainLine(line: string): string {
  return `${stripAnsi(line).trimEnd()}\n`;
}

export class PlainRenderer extends Renderer {
  readonly #write: (text: string) => void;
  #reportedAt = 0;
  #hasSaidLast = false;

  constructor(write: (text: string) => void) {
    super();
    this.#write = write;
  }

  override join(group: RowGroup): number {
    if (this.list.groups.size === 0) this.#reportedAt = group.now();
    return super.join(group);
  }

  override pop(row: Row): void {
    super.pop(row);
    this.draw();
  }

  protected paint(isExiting: boolean): void {
    const { list } = this;
    const ended = list.leaving.splice(0);
    const reports = isExiting ? !this.#hasSaidLast : this.now() - this.#reportedAt >= REPORT_INTERVAL;
    const running = reports ? list.running.rows.slice(0, isExiting ? Infinity : LINES_IN_A_REPORT) : [];
    if (reports) this.#reportedAt = this.now();
    this.#hasSaidLast = isExiting;

    const drawn = [...ended, ...running].map((row) => ({ row, input: row.input(isExiting) }));
    const lines = drawn.flatMap((each) => linesOfSections([[each]], Infinity)[0]);
    const summary = running.length > 0 && list.summary(running.length);
    if (summary) lines.push(summary);
    for (const row of ended) row.release();
    if (lines.length > 0) this.attempt(() => this.#write(lines.map(plainLine).join("")));
  }

  protected configure(): void {}

  protected exit(): void {
    this.draw(true);
  }
}

const renderers = new WeakMap<Output, PlainRenderer>();

/** The one renderer of the log that `output` writes to. `write` is used if it has to be made. */
export function plainRendererOf(output: Output, write: (text: string) => void): PlainRenderer {
  const destination = destinationOf(output);
  if (!renderers.has(destination)) renderers.set(destination, new PlainRenderer(write));
  return renderers.get(destination)!;
}
