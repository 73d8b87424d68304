// The last command of a pipeline cannot tell when the earlier ones print to the terminal, so live bars would erase
// their messages. This keeps to the cursor's own row, which they clear before they print.

import { screen, stdout, stripAnsi, wrapAnsi } from "@konsoru/core";
import { canRedraw, print } from "../lib/tool.ts";
import type { Tally } from "./tally.ts";

/** Milliseconds between frames, and between the lines of a log. */
const LIVE_INTERVAL = 80;
const LOG_INTERVAL = 10_000;

export class SummaryBar {
  readonly #tally: Tally;
  readonly #isLive = canRedraw(stdout);
  readonly #timer: ReturnType<typeof setInterval>;

  constructor(tally: Tally) {
    this.#tally = tally;
    this.#timer = setInterval(() => this.#draw(), this.#isLive ? LIVE_INTERVAL : LOG_INTERVAL);
    if (this.#isLive) void this.#draw();
  }

  /** Draws the last frame, with the figures under it if some did not fit. */
  async end(): Promise<void> {
    clearInterval(this.#timer);
    await this.#draw();
    if (!this.#isLive) return;
    const { figures } = this.#tally;
    const line = stripAnsi(this.#line());
    const fits = figures.every((figure) => line.includes(` ${figure}`));
    await print(fits ? "\n" : `\n${wrapAnsi(figures.join(", "), this.#width())}\n`);
  }

  /** The last cell stays empty, since some terminals move to the next row when it is filled. */
  #width(): number {
    return this.#isLive ? Math.max(1, stdout.size()!.columns - 1) : Infinity;
  }

  #line(): string {
    return this.#tally.bar.render(this.#width(), { colorLevel: stdout.colorLevel, unicode: stdout.unicode });
  }

  /** The cursor rests at the start of the row, where it stays when a narrowed window wraps the rest below. */
  #draw(): Promise<void> {
    return print(this.#isLive ? `\r${this.#line()}${screen.clearToEndOfScreen()}\r` : `${this.#line()}\n`);
  }
}
