// How the rows of `progress.steps` look. Each has its time right after its label, so that the times line up whatever
// else the rows show.

import { sanitize } from "../../ansi/sanitize.ts";
import { runtime } from "../../runtime/current.ts";
import { visibleLength } from "../../text/width.ts";
import type { BarModel } from "../model/bar_model.ts";
import { keyed, PRIORITY, TRAITS } from "./column.ts";
import { defaultColumns, defaultTemplate, type Form, type OptionalColumn, type Show } from "./default_template.ts";
import { FIELDS } from "./fields.ts";
import type { LineInput } from "./layout.ts";
import type { ListStyle } from "./line_format.ts";
import { LogGroups } from "./log_groups.ts";
import type { FormatOptions } from "./options.ts";

type Model = BarModel<FormatOptions>;

/** A bar under a step lines up with the list only if its indent and its label take at most this many cells. */
const WIDEST_CHILD = 32;

function columnsOf(form: Form, show: Show): OptionalColumn[] {
  const { mark, spinner, bar, percent, counts, speed, time, left, elapsed, data, message } = defaultColumns(show);
  const start = [
    form === "spinner" ? spinner : mark,
    // Unlike the default label, it keeps its width until the numbers have gone.
    { ...FIELDS.label, [TRAITS]: { text: "label", isCutInMiddle: true } } as const,
    elapsed && { ...elapsed, minWidth: "59m59s".length, priority: PRIORITY.bar + 1 },
  ];
  if (form === "spinner") return [...start, data, message];
  // The line has two times, so the second one is never shown without its word.
  const timeLeft: OptionalColumn = time && left && {
    ...time,
    render: keyed(time.render.keyOf!, (each) => left.render(each, 0) && `${time.render(each, 0)} left`),
    minWidth: "59m59s left".length,
  };
  return [...start, form === "bar" && bar, percent, counts, speed, timeLeft, data];
}

function labelWidthOf({ options: { label = "" } }: Model): number {
  return visibleLength(sanitize(label));
}

/** A list of steps, with the lists under them. */
export class StepList implements ListStyle {
  readonly #isOnGitHub = runtime().env("GITHUB_ACTIONS") === "true";
  readonly #steps = new WeakSet<Model>();
  /** The widest label of a top-level step, and the widest of any row with its indent. */
  #topWidth = 0;
  #width = 0;

  createLogGroups(): LogGroups | undefined {
    return this.#isOnGitHub ? new LogGroups() : undefined;
  }

  add(step: Model): void {
    this.#steps.add(step);
    if (this.topStepOf(step) === step) this.#topWidth = Math.max(this.#topWidth, labelWidthOf(step));
    this.#width = Math.max(this.#width, this.#topWidth);
  }

  isStep(model: Model): boolean {
    return this.#steps.has(model);
  }

  /** A sum says how far a step is only while it is in one unit, and while a child still adds to it. */
  isHeading(model: Model): boolean {
    const { sum } = model;
    if (!sum || !this.isStep(model)) return false;
    return !sum.hasOneUnit || (!model.hasEnded && sum.get("ended") === sum.get("bars"));
  }

  topStepOf(model: Model): Model {
    let top = model;
    for (let above = model.parent; above; above = above.parent) if (this.isStep(above)) top = above;
    return top;
  }

  nameOf(model: Model): string {
    const top = this.topStepOf(model);
    const labels = [model.options.label];
    for (let each = model; each !== top; labels.push(each.options.label)) each = each.parent!;
    return labels.filter(Boolean).reverse().join(" > ");
  }

  restyle(input: { -readonly [Name in keyof LineInput]: LineInput[Name] }, model: Model, isDefault: boolean): void {
    const { isPlain, snapshot } = input;
    // In a log, other lines come between a row and its parent, so an indent would not say whose it is.
    if (isPlain) {
      Object.assign(snapshot, { label: this.nameOf(model) });
      input.indent = 0;
    }
    const isStep = this.isStep(model);
    const isSpinner = input.template.standsAlone || this.isHeading(model) ||
      (isStep && !input.hasRun);
    const width = input.indent + labelWidthOf(model);
    const linesUp = isStep || width <= WIDEST_CHILD;
    if (!isDefault || !(linesUp || isSpinner)) return;
    const form = isSpinner ? "spinner" : isPlain ? "log" : "bar";
    input.template = defaultTemplate(form, model.options.show, "step ", columnsOf);
    input.wrapsMessage = isSpinner;
    if (linesUp) this.#width = Math.max(this.#width, width);
    input.labelWidth = () => isPlain ? this.#topWidth : this.#width;
  }
}
