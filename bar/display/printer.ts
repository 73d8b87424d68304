import { sanitize } from "../../ansi/sanitize.ts";
import { runtime } from "../../runtime/current.ts";
import type { Undo } from "../../runtime/runtime.ts";
import { obeysEscapes, safeOutput } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { stderr } from "../../terminal/standard.ts";
import type { Board } from "./board.ts";
import { liveBoardOf } from "./live.ts";
import { logBoardOf } from "./log.ts";
import { MODES, type ProgressMode, type ProgressOptions } from "./options.ts";

/** A `Progress`'s way to its output, in whichever mode. */
export class Printer {
  readonly output: Output | null;
  readonly #options: ProgressOptions;
  readonly #reported = new WeakSet<object>();

  constructor(options: ProgressOptions) {
    this.#options = options;
    this.output = options.output === undefined ? stderr : options.output;
  }

  get mode(): Exclude<ProgressMode, "auto"> {
    const { mode = "auto" } = this.#options;
    if (!this.output) return "silent";
    if (mode !== "auto") return mode;
    const chosen = MODES.find((name) => name === runtime().env("KONSORU_PROGRESS")) ?? "auto";
    return chosen !== "auto" ? chosen : obeysEscapes(this.output) ? "live" : "plain";
  }

  /** Where bars go in this mode. */
  board(): Board | undefined {
    const { mode, output } = this;
    if (!output || mode === "silent") return undefined;
    return mode === "live" ? liveBoardOf(output) : logBoardOf(output, (text) => this.#print(output, text));
  }

  log(text: string): void {
    if (!this.output) return;
    let safe = "";
    const { colorLevel } = this.output;
    const isTerminal = obeysEscapes(this.output);
    safeOutput({ write: (lowered) => safe += lowered, size: () => undefined, isTerminal, colorLevel }).write(text);
    try {
      this.#print(this.output, `${safe}\n`);
    } catch (error) {
      this.outputFailed(error);
    }
  }

  suspend(): Undo {
    return this.output ? liveBoardOf(this.output).suspend() : () => {};
  }

  /** Reports the first error from each source. */
  report(error: unknown, source: object): void {
    if (this.#reported.has(source)) return;
    this.#reported.add(source);
    try {
      if (this.#options.onError) return this.#options.onError(error);
    } catch {
      // The error that it was given matters more than its own.
    }
    if (source !== this) {
      this.log(
        sanitize(
          `A bar's column or callback threw: ${error instanceof Object ? Reflect.get(error, "message") : error}`,
        ),
      );
    }
  }

  outputFailed(error: unknown): void {
    this.report(error, this);
  }

  /** Another `Progress` may be live on the same terminal. */
  #print(output: Output, text: string): void {
    if (output.isTerminal || this.mode === "live") liveBoardOf(output).print(output, text);
    else output.write(text);
  }
}
