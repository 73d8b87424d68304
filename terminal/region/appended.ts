// For when no row can be kept: lines are only added, as in a log.

import type { Size } from "../../runtime/runtime.ts";
import type { OpenLine } from "./open_line.ts";
import type { Frame, PaintOptions, Region } from "./region.ts";

/** Milliseconds between two copies of the live lines. */
const REPORT_INTERVAL = 10_000;
const LINES_IN_A_REPORT = 5;

export class AppendedRegion implements Region {
  /** Whether the live lines are written now and then. Otherwise only final lines are. */
  reports = false;
  readonly #write: (bytes: string) => void;
  readonly #line: OpenLine;
  #reportedAt = -Infinity;
  #lastReport = "";

  constructor(write: (bytes: string) => void, line: OpenLine) {
    this.#write = write;
    this.#line = line;
  }

  room({ rows }: Size): number {
    return Math.min(LINES_IN_A_REPORT, rows);
  }

  paint({ final, live }: Frame, _: Size, { modes = "", isClosing = false }: PaintOptions = {}): void {
    const isDue = this.reports && !this.#line.isKnownOpen && performance.now() - this.#reportedAt >= REPORT_INTERVAL;
    const isReported = (isDue || isClosing) && live.length > 0 && live.join("\n") !== this.#lastReport;
    if (isReported) [this.#reportedAt, this.#lastReport] = [performance.now(), live.join("\n")];
    const lines = isReported ? [...final, ...live] : final;
    const start = lines.length > 0 && this.#line.isKnownOpen ? "\r\n" : "";
    this.#write(start + lines.map((line) => `${line}\r\n`).join("") + modes);
    if (lines.length > 0) this.#line.close();
  }

  clear(): void {}

  forget(): void {
    this.#line.forget();
  }
}
