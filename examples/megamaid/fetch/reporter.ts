// What mega-fetch shows: its lines, and on a terminal the bars under them.

import { type Bar, Progress, stdout } from "@konsoru/core";
import { formatReport, type Outcome } from "../lib/report.ts";
import { print } from "../lib/tool.ts";

export class Reporter {
  readonly progress: Progress = new Progress({
    output: stdout.isTerminal ? stdout : null,
    defaults: { whenDone: "remove", whenAborted: "remove" },
  });
  readonly #overall: Bar = this.progress.add({
    label: "total",
    unit: "file",
    priority: 1,
    whenDone: "keep",
    whenAborted: "keep",
  });
  /** Downloads start while the list still arrives, but their lines have to follow the total. */
  #held: string[] | undefined = [];
  failures = 0;

  async total(total: number): Promise<void> {
    const lines = [formatReport({ total }), ...this.#held!];
    this.#held = undefined;
    this.#overall.update({ total });
    await print(`${lines.join("\n")}\n`);
  }

  async outcome(outcome: Outcome): Promise<void> {
    if (outcome.status === "error") this.#overall.update({ message: `${++this.failures} failed` });
    this.#overall.advance();
    if (this.#held) this.#held.push(formatReport(outcome));
    else await print(`${formatReport(outcome)}\n`);
  }

  /** Draws the last frame. `interruption` says why the list was not worked through. */
  end(interruption?: string): void {
    if (interruption || this.failures > 0) this.#overall.abort(interruption);
    else this.#overall.finish();
  }
}
