// The bars where the cursor cannot be moved: plain lines, as for a log.

import { stripAnsi } from "../../ansi/sanitize.ts";
import { RateLimiter } from "../../internal/rate_limiter.ts";
import { withoutCommands } from "../format/ci_commands.ts";
import type { LogGroups } from "../format/log_groups.ts";
import { Renderer } from "./renderer.ts";
import { linesOfSections, type Row } from "./rows.ts";

/** Milliseconds between reports on running work. */
const REPORT_INTERVAL = 10_000;
const LINES_IN_A_REPORT = 4;

/** A bar's line for a log. */
export function plainLine(line: string): string {
  return `${withoutCommands(stripAnsi(line).trimEnd())}\n`;
}

function topStepOf({ model, format }: Row): Row["model"] | undefined {
  return format.list?.topStepOf(model);
}

export class PlainRenderer extends Renderer {
  /** The label and message that each spinner or step last had a line for. */
  readonly #announced = new WeakMap<Row, string>();
  readonly #unannounced = new Set<Row>();
  readonly #announcements = new RateLimiter(20, 1);
  #groups: LogGroups | undefined;
  #hasReportedExit = false;

  override pop(row: Row): void {
    this.#announced.delete(row);
    super.pop(row);
    this.draw();
  }

  /** A spinner's text is all that it has to tell, and the process may be killed before the next report. */
  override noteChange(row: Row): void {
    const { model, format } = row;
    const text = `${model.options.label}\n${model.options.message}`;
    const isShown = row.sorted === this.list.running && !model.hasEnded;
    if (isShown && format.list?.isStep(model) && !this.#announced.has(row)) {
      this.#announced.set(row, text);
      const groups = this.#groups ??= format.list.createLogGroups();
      const commands = groups?.beforeLine(model, topStepOf(row)) ?? "";
      // The title of a step's group serves as its first line.
      return this.send(groups?.open === model ? commands : commands + this.#linesOf(row));
    }
    if (!isShown || !format.isSpinner || this.#announced.get(row) === text) return void this.tick();
    this.#announced.set(row, text);
    this.#unannounced.add(row);
    this.draw();
  }

  override noteLog(row: Row): void {
    this.#groups ??= row.format.list?.createLogGroups();
    this.send(this.#groups?.beforeLog(row.model, topStepOf(row)));
  }

  override noteRemoval({ model }: Row): void {
    if (model === this.#groups?.open) this.send(this.#groups.close());
  }

  protected paint(isExiting: boolean): void {
    const { list } = this;
    const ended = list.leaving.splice(0);
    const reports = isExiting ? !this.#hasReportedExit : this.now() - this.wholeFrameAt >= REPORT_INTERVAL;
    const running = reports ? list.running.rows.slice(0, isExiting ? Infinity : LINES_IN_A_REPORT) : [];
    if (reports) this.wholeFrameAt = this.now();
    this.#hasReportedExit = isExiting;
    for (const row of [...ended, ...running]) this.#unannounced.delete(row);

    const groups = this.#groups;
    let text = "";
    for (const row of [...ended, ...this.#takeUnannounced()]) {
      text += (groups?.beforeLine(row.model, topStepOf(row)) ?? "") + this.#linesOf(row, isExiting);
    }
    if (isExiting && groups) text += groups.close();
    for (const row of running) text += this.#linesOf(row, isExiting);
    const summary = running.length > 0 && list.summary(running.length);
    for (const row of ended) row.release();
    this.send(summary ? text + plainLine(summary) : text);
  }

  /** A tail is left out where its lines have been printed and are in sight. Another process has sent only its tail. */
  #linesOf(row: Row, isExiting = false): string {
    let input = row.input(isExiting);
    const isInSight = !this.#groups?.folded.has(row.model) && !row.model.isRemote;
    if (isInSight) input = { ...input, below: input.below.slice(input.tailRows) };
    return linesOfSections([[{ row, input }]], Infinity).flat().map(plainLine).join("");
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
