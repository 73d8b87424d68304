// Free text among the bars. It is a row like any other, whose lines are those of its content.

import { Pen } from "../ansi/pen.ts";
import { keepStyles } from "../ansi/sanitize.ts";
import { checkString } from "../internal/check.ts";
import { onExit } from "../runtime/current.ts";
import { expandTabs } from "../text/wrap.ts";
import type { LineInput } from "./format/layout.ts";
import { wrapRow } from "./format/row_layout.ts";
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

/** The rows of a text, each made safe. A style goes on from one line to the next. */
function rowsOf(text: string, columns: number): string[] {
  const pen = new Pen();
  return text.replace(/\r?\n$/, "").split(/\r?\n/).flatMap((line) => {
    const safe = pen.open() + keepStyles(line.includes("\t") ? expandTabs(line, {}) : line, pen) + pen.close();
    return wrapRow(safe, columns);
  });
}

class TextRow extends GroupRow {
  content = "";
  /** The rows, and what they were wrapped from. */
  #wrapped = { content: "", columns: NaN, most: NaN, rows: [""] };
  /** The start of the content that is out of sight, and the style that it leaves on. */
  #skipped = { text: "", pen: new Pen() };

  override input(isExiting: boolean, columns = Infinity, rows = Infinity): LineInput {
    return this.lastInput = this.preview(columns, isExiting ? Infinity : rows);
  }

  override preview(columns = Infinity, rows = Infinity): LineInput {
    const { content } = this;
    const most = this.model.hasEnded ? Infinity : rows;
    const old = this.#wrapped;
    if (content !== old.content || columns !== old.columns || most !== old.most) {
      this.#wrapped = { content, columns, most, rows: rowsOf(this.#lastLines(most), columns) };
    }
    // The row's own line is the last one, and the others go above it.
    const above = this.#wrapped.rows.slice(0, -1);
    const input = super.preview();
    return { ...input, above, snapshot: { ...input.snapshot, label: this.#wrapped.rows.at(-1)!, message: "" } };
  }

  /** The end of the content, with at least `count` lines if it has that many. */
  #lastLines(count: number): string {
    const { content } = this;
    let end = content.length - 1;
    for (let lines = 0; lines <= count && end > 0; lines++) end = content.lastIndexOf("\n", end - 1);
    if (end <= 0) return content;
    const before = content.slice(0, end + 1);
    const { text } = this.#skipped;
    if (before.slice(0, text.length) !== text) this.#skipped = { text: "", pen: new Pen() };
    const skipped = this.#skipped;
    const unread = before.slice(skipped.text.length);
    if (/[\x1b\x9b\x9d]/.test(unread)) keepStyles(unread, skipped.pen);
    skipped.text = before;
    return skipped.pen.open() + content.slice(end + 1);
  }
}

export function showText(group: Group, first: string): LiveText {
  checkString("show live text", "content", first);
  const model = new BarModel<FormatOptions>({ hidden: true, template: [({ label }) => label], trim: false });
  const row = new TextRow(group, new LineFormat(model));
  model.begin();
  // Where nothing is redrawn the row stays hidden, and the last content is printed, even if the process exits first.
  const isPrinted = group.mode === "plain" || group.mode === "json";
  if (isPrinted && !model.hasEnded) {
    const unhook = onExit(() => model.stop());
    model.onEnding = () => {
      unhook();
      if (row.content && !model.isRemoved) group.log(rowsOf(row.content, Infinity).join("\n"), { isUntrusted: true });
    };
  }

  function update(content: string): void {
    checkString("update live text", "content", content);
    if (model.hasEnded || content === row.content) return;
    row.content = content;
    if (isPrinted) return;
    const hidden = content === "";
    if (hidden === model.options.hidden) group.renderer?.noteChange(row, true);
    else model.update({ ...model.options, hidden }, { hidden });
  }

  function finish(content: string = row.content): void {
    update(content);
    model.finish();
  }

  update(first);
  return { update, finish, remove: () => void (model.hasEnded || model.remove()), [Symbol.dispose]: () => finish() };
}
