// Folds the lines of each top-level step into a group, in the log of GitHub Actions. Each method gives the commands to
// write before a line.

import { plainText } from "../../ansi/sanitize.ts";
import type { BarModel } from "../model/bar_model.ts";
import { withoutCommands } from "./ci_commands.ts";
import type { FormatOptions } from "./options.ts";

type Model = BarModel<FormatOptions>;

export class LogGroups {
  /** The step whose group is open. */
  open: Model | undefined;
  /** The bars that have logged lines into a group, where they are out of sight. */
  readonly folded: WeakSet<Model> = new WeakSet();

  /** For a bar's own line. The end of a top-level step stays in sight, and so does anything that has gone wrong. */
  beforeLine(bar: Model, topStep: Model | undefined): string {
    const wentWell = bar.outcome === "success" || bar.outcome === "skipped";
    return bar.hasEnded && (!wentWell || bar === topStep) ? this.close() : this.#enter(topStep);
  }

  /** For the lines of a bar's log. */
  beforeLog(bar: Model, topStep: Model | undefined): string {
    const commands = this.#enter(topStep);
    if (this.open) this.folded.add(bar);
    return commands;
  }

  close(): string {
    const wasOpen = this.open !== undefined;
    this.open = undefined;
    return wasOpen ? "::endgroup::\n" : "";
  }

  /** With no step, the group that is open stays so. Groups do not nest, so steps that run at once take turns. */
  #enter(step: Model | undefined): string {
    if (!step || step === this.open || step.hasEnded || step.options.hidden) return "";
    const end = this.close();
    this.open = step;
    return `${end}::group::${withoutCommands(plainText(step.options.label ?? "")).replaceAll("%", "%25")}\n`;
  }
}
