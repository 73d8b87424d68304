// Free text among the bars. It is a row like any other, whose lines are those of its content.

import { sanitize } from "../ansi/sanitize.ts";
import { checkString } from "../internal/check.ts";
import { onExit } from "../runtime/current.ts";
import { wrapAnsi } from "../text/wrap.ts";
import type { LineInput } from "./format/layout.ts";
import { LineFormat } from "./format/line_format.ts";
import type { FormatOptions } from "./format/options.ts";
import { BarModel } from "./model/bar_model.ts";
import { type Group, GroupRow } from "./render/group.ts";

/** What `progress.live` gives. Once it has been finished or removed, its methods do nothing. */
export interface LiveText {
  /** Replaces the text. While it is taller than the room that the bars leave, its last lines show. */
  update(content: string): void;
  /** Leaves all of the text on the screen for good, or `content` in its place. */
  finish(content?: string): void;
  /** Takes the text away. */
  remove(): void;
  /** Finishes. */
  [Symbol.dispose](): void;
}

function linesOf(content: string, columns: number): string[] {
  const text = content.replace(/\r\n/g, "\n").replace(/\n$/, "");
  return wrapAnsi(text, Math.max(1, columns), { indent: "keep" }).split("\n").map(sanitize);
}

class TextRow extends GroupRow {
  content = "";
  /** The lines, and the content and the width that they were wrapped from. */
  #wrapped = { content: "", columns: NaN, lines: [""] };

  constructor(group: Group, model: BarModel<FormatOptions>) {
    // The lines come from a bar of their own that never ends, so that no ending adds a mark or a reason to them.
    const lines = new BarModel<FormatOptions>({
      above: () => this.#wrapped.lines.slice(0, -1),
      template: [() => this.#wrapped.lines.at(-1)!],
      trim: false,
    });
    super(group, model, new LineFormat(lines));
  }

  override input(_isExiting: boolean, columns = Infinity): LineInput {
    return this.lastInput = this.preview(columns);
  }

  override copy(): (columns: number) => LineInput {
    return (columns) => this.preview(columns);
  }

  override preview(columns: number): LineInput {
    const { content } = this;
    if (content !== this.#wrapped.content || columns !== this.#wrapped.columns) {
      this.#wrapped = { content, columns, lines: linesOf(content, columns) };
    }
    return super.preview(columns);
  }
}

export function showText(group: Group, first: string): LiveText {
  checkString("show live text", "content", first);
  const model = new BarModel<FormatOptions>({ hidden: true });
  const row = new TextRow(group, model);
  model.begin();
  // Where nothing is redrawn the row stays hidden, and the last content is printed, even if the process exits first.
  const isPrinted = group.mode === "plain" || group.mode === "json";
  if (isPrinted && !model.hasEnded) {
    const unhook = onExit(() => model.stop());
    model.onEnding = () => {
      unhook();
      if (row.content && !model.isRemoved) group.log(linesOf(row.content, Infinity).join("\n"));
    };
  }

  function update(content: string): void {
    checkString("update live text", "content", content);
    if (model.hasEnded || content === row.content) return;
    row.content = content;
    if (isPrinted) return;
    const hidden = content === "";
    if (hidden === model.options.hidden) group.textChanged(row);
    else model.update({ hidden }, { hidden });
  }

  function finish(content: string = row.content): void {
    update(content);
    model.finish();
  }

  update(first);
  return { update, finish, remove: () => void (model.hasEnded || model.remove()), [Symbol.dispose]: () => finish() };
}
