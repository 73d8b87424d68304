// What a bar has logged: its tail while it runs, and its last lines in case it fails.

import { sanitize, stripAnsi } from "../../ansi/sanitize.ts";
import { truncate } from "../../text/slice.ts";

/** The lines that a bar shows when it fails or warns. */
export const LOG_LINES = 200;
/** The characters that are kept of each end of a very long line. */
const LINE_END = 5000;
/** No window is wider. A line of the tail is cut to this once, so that a frame does not measure all of it. */
const TAIL_WIDTH = 1024;

/** For a line that goes above the bars, where a tab does no harm. */
export function sanitizeKeepingTabs(line: string): string {
  return line.includes("\t") ? line.split("\t").map(sanitize).join("\t") : sanitize(line);
}

/**
 * The lines of a text that is logged, each made safe. A line break at its end starts no new line. As on a terminal, the
 * text after a carriage return replaces the text before it.
 */
export function logLines(text: string): string[] {
  return text.replace(/\n$/, "").split("\n").map((line) =>
    line.split("\r").map(sanitizeKeepingTabs).findLast((part) => stripAnsi(part) !== "") ?? ""
  );
}

function withoutMiddle(line: string): string {
  if (line.length <= 2 * LINE_END) return line;
  const plain = stripAnsi(line);
  return plain.length <= 2 * LINE_END ? plain : sanitize(`${plain.slice(0, LINE_END)} ... ${plain.slice(-LINE_END)}`);
}

export class BarLog {
  /** The last lines, as a terminal would show them. Replaced, never changed in place. */
  tail: readonly string[];
  /** Unlike the tail, these keep a line that ends in a carriage return, since that may be half of a CR LF. */
  readonly #lines: string[];
  #dropped = 0;
  /** Where the carriage return was in the last line, if that line has one and no line feed. */
  #carriageReturn: "atEnd" | "earlier" | undefined;

  constructor(lines: readonly string[] = []) {
    this.tail = lines;
    this.#lines = [...lines];
  }

  /** Returns the new lines, whole. */
  add(text: string, tailLength: number): string[] {
    const plain = stripAnsi(text);
    const lines = logLines(text);
    const shown = lines.slice(-tailLength).map((line) =>
      truncate(withoutMiddle(line), TAIL_WIDTH, { ellipsis: "..." })
    );
    const kept = [...this.tail];
    // Programs such as git redraw a line by ending it with a carriage return, and curl by starting it with one.
    if (this.#carriageReturn === "atEnd" || (this.#carriageReturn && /^[\r\n]/.test(plain))) {
      const replaced = kept.pop() ?? "";
      if (lines.length <= tailLength) shown[0] ||= replaced;
      if (plain.startsWith("\n")) lines.shift();
    }
    this.tail = [...kept, ...shown].slice(-tailLength);
    const lastLine = plain.slice(plain.lastIndexOf("\n") + 1);
    if (plain !== "") {
      this.#carriageReturn = lastLine.endsWith("\r") ? "atEnd" : lastLine.includes("\r") ? "earlier" : undefined;
    }
    for (const line of lines) this.#lines.push(withoutMiddle(line));
    this.#dropped += this.#lines.splice(0, this.#lines.length - Math.max(LOG_LINES, tailLength)).length;
    return lines;
  }

  /** The last lines, and how many came before them. */
  last(most: number): { lines: string[]; earlier: number } {
    const lines = this.#lines.slice(-most);
    return { lines, earlier: this.#dropped + this.#lines.length - lines.length };
  }
}
