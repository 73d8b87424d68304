// The bars where the cursor cannot be moved: plain lines, as for a log.

import { stripAnsi } from "../../ansi/strip.ts";
import { destinationOf } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { Board } from "./board.ts";
import { type Entry, linesOfSections, type Owner } from "./roster.ts";

/** Milliseconds between reports on running work. */
const REPORT_INTERVAL = 10_000;
const LINES_IN_A_REPORT = 4;

/** A bar's line for a log. */
export function plainLine(line: string): string {
  return `${stripAnsi(line).trimEnd()}\n`;
}

export class LogBoard extends Board {
  readonly #write: (text: string) => void;
  #reportedAt = 0;
  #hasSaidLast = false;

  constructor(write: (text: string) => void) {
    super();
    this.#write = write;
  }

  override join(owner: Owner): number {
    if (this.roster.owners.size === 0) this.#reportedAt = owner.now();
    return super.join(owner);
  }

  override pop(entry: Entry): void {
    super.pop(entry);
    this.draw();
  }

  protected paint(isLast: boolean): void {
    const { roster } = this;
    const ended = roster.leaving.splice(0);
    const reports = isLast ? !this.#hasSaidLast : this.now() - this.#reportedAt >= REPORT_INTERVAL;
    const running = reports ? roster.running.entries.slice(0, isLast ? Infinity : LINES_IN_A_REPORT) : [];
    if (reports) this.#reportedAt = this.now();
    this.#hasSaidLast = isLast;

    const drawn = [...ended, ...running].map((entry) => ({ entry, card: entry.card(isLast) }));
    const lines = drawn.flatMap((each) => linesOfSections([[each]], Infinity)[0]);
    const summary = running.length > 0 && roster.summary(running.length);
    if (summary) lines.push(summary);
    for (const entry of ended) entry.release();
    if (lines.length > 0) this.attempt(() => this.#write(lines.map(plainLine).join("")));
  }

  protected configure(): void {}

  protected exit(): void {
    this.draw(true);
  }
}

const boards = new WeakMap<Output, LogBoard>();

/** The one board of the log that `output` writes to. `write` is used if it has to be made. */
export function logBoardOf(output: Output, write: (text: string) => void): LogBoard {
  const destination = destinationOf(output);
  if (!boards.has(destination)) boards.set(destination, new LogBoard(write));
  return boards.get(destination)!;
}
