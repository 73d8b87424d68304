// The counts of a run, as one bar.

import { Bar, type Column, columns, humanSize, type Snapshot } from "@konsoru/core";
import type { Report, Status } from "../lib/report.ts";

/** On a narrow line the lowest priority goes first. Konsoru's bar has 9, and its percentage 101. */
const COUNTS: Readonly<Record<Status, { word: string; style: string; priority: number }>> = {
  new: { word: "new", style: "green", priority: 8 },
  resumed: { word: "resumed", style: "cyan", priority: 4 },
  skipped: { word: "skipped", style: "yellow", priority: 5 },
  error: { word: "failed", style: "red", priority: 10 },
};
const STATUSES = Object.keys(COUNTS) as Status[];

export class Tally {
  readonly bar: Bar = new Bar({ template: "{spinner:cyan} {message}", message: "waiting for the total" });
  readonly #counts: Record<Status, number> = { new: 0, resumed: 0, skipped: 0, error: 0 };
  #bytes = 0;

  /** Every figure, for a window that is too narrow to show them beside the bar. */
  get figures(): string[] {
    const snapshot = this.bar.snapshot();
    return this.#figures().map((column) => column.render(snapshot, 0));
  }

  get isSuccess(): boolean {
    return this.bar.current >= (this.bar.total ?? Infinity) && this.#counts.error === 0;
  }

  add(report: Report): void {
    if ("total" in report) return this.#expect(report.total);
    this.#counts[report.status]++;
    this.#bytes += report.bytes;
    this.bar.advance();
  }

  end(): void {
    this.#layOut();
    if (this.isSuccess) this.bar.finish();
    else this.bar.abort();
  }

  /** The totals of several runs add up. */
  #expect(files: number): void {
    this.bar.update({ total: (this.bar.total ?? 0) + files });
    this.#layOut();
  }

  #layOut(): void {
    const files = ({ current, total }: Snapshot): string => `${current}/${total ?? "?"}`;
    const parts = [columns.bar(), columns.percent({ decimals: 0, minWidth: 4 }), { render: files, priority: 3 }];
    const template = [columns.spinner(), ...[...parts, ...this.#figures()].flatMap((part) => [" ", part])];
    this.bar.update({ template });
  }

  #figures(): Column[] {
    const counts = STATUSES.map((status): Column => {
      const { word, style, priority } = COUNTS[status];
      return { render: () => `${this.#counts[status]} ${word}`, style, priority };
    });
    // Bytes are reported a file at a time, so only their average is steady.
    const speed = ({ elapsed }: Snapshot): string => `${humanSize(elapsed > 0 ? this.#bytes / elapsed : 0)}/s`;
    return [
      ...counts,
      { render: () => humanSize(this.#bytes), priority: 7 },
      { render: speed, style: "faint", priority: 6 },
    ];
  }
}
