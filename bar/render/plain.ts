// The bars where the cursor cannot be moved: plain lines, as for a log.

import { stripAnsi } from "../../ansi/sanitize.ts";
import { RateLimiter } from "../../internal/rate_limiter.ts";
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
  /** The label and message that each spinner last had a line for. */
  readonly #announced = new WeakMap<Row, string>();
  readonly #unannounced = new Set<Row>();
  readonly #announcements = new RateLimiter(20, 1);
  #reportedAt = 0;
  #hasSaidLast = false;

  constructor(output: Output, write: (text: string) => void) {
    super(output);
    this.#write = write;
  }

  override join(group: RowGroup): number {
    if (this.list.groups.size === 0) this.#reportedAt = group.now();
    return super.join(group);
  }

  override pop(row: Row): void {
    this.#announced.delete(row);
    super.pop(row);
    this.draw();
  }

  /** A spinner's text is all that it has to tell, and the process may be killed before the next report. */
  override noteChange(row: Row): void {
    const text = `${row.model.options.label}\n${row.model.options.message}`;
    if (row.sorted !== this.list.running || !row.format.isSpinner || this.#announced.get(row) === text) {
      return void this.tick();
    }
    this.#announced.set(row, text);
    this.#unannounced.add(row);
    this.draw();
  }

  protected paint(isExiting: boolean): void {
    const { list } = this;
    const ended = list.leaving.splice(0);
    const reports = isExiting ? !this.#hasSaidLast : this.now() - this.#reportedAt >= REPORT_INTERVAL;
    const running = reports ? list.running.rows.slice(0, isExiting ? Infinity : LINES_IN_A_REPORT) : [];
    if (reports) this.#reportedAt = this.now();
    this.#hasSaidLast = isExiting;
    for (const row of [...ended, ...running]) this.#unannounced.delete(row);

    const lines = [...ended, ...this.#takeUnannounced(), ...running]
      .flatMap((row) => linesOfSections([[{ row, input: row.input(isExiting) }]], Infinity).flat());
    const summary = running.length > 0 && list.summary(running.length);
    if (summary) lines.push(summary);
    for (const row of ended) row.release();
    if (lines.length > 0) this.attempt(() => this.#write(lines.map(plainLine).join("")));
  }

  #takeUnannounced(): Row[] {
    const taken: Row[] = [];
    for (const row of this.#unannounced) {
      if (row.sorted === this.list.running) {
        if (!this.#announcements.tryTake(this.now())) break;
        taken.push(row);
      }
      this.#unannounced.delete(row);
    }
    return taken;
  }
}
