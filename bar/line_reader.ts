// Splits what another process writes into the lines of its bars and its own output. The result does not depend on how
// the text is cut into pieces.

import { type BarLine, LINE_START, LONGEST_LINE, parseBarLine } from "./render/json_line.ts";

export interface LineListener {
  onBar(line: BarLine): void;
  onOutput(line: string): void;
  /** A line is too long to hold, and goes to `onOutput` in parts. */
  onLongLine(): void;
}

/** More characters than `LINE_START` matches. */
const START_LENGTH = 16;

/** Where the first and the last bar's line may start. */
function startsIn(text: string): number[] {
  const first = text.search(LINE_START);
  if (first < 0) return [];
  const last = Math.max(text.lastIndexOf('{"konsoru"'), text.lastIndexOf('{ "konsoru"'));
  return last > first ? [first, last] : [first];
}

export class LineReader {
  readonly #listener: LineListener;
  /** The text since the last line break. */
  #buffer = "";
  /** Output that a bar's line has interrupted. It is joined with its rest. */
  #unfinished = "";

  constructor(listener: LineListener) {
    this.#listener = listener;
  }

  feed(text: string): void {
    for (let start = 0, end = -1; start < text.length;) {
      if (end < start) end = (text.indexOf("\n", start) + 1 || text.length + 1) - 1;
      const room = LONGEST_LINE - this.#buffer.length;
      const isTooLong = end - start > room;
      this.#buffer += text.slice(start, isTooLong ? start + room : end);
      start = isTooLong ? start + room : end + 1;
      if (isTooLong) this.#cut();
      else if (end < text.length) this.#takeLine();
    }
  }

  end(): void {
    if (this.#buffer) this.#takeLine();
    if (this.#unfinished) this.#output("");
  }

  #takeLine(): void {
    const text = this.#buffer;
    this.#buffer = "";
    for (const start of startsIn(text)) {
      const line = parseBarLine(text.slice(start));
      if (!line) continue;
      this.#unfinished += text.slice(0, start);
      if (line.log !== undefined) return this.#output(line.log);
      if (this.#unfinished.length > LONGEST_LINE) this.#outputPart("");
      return this.#listener.onBar(line);
    }
    this.#output(text.endsWith("\r") ? text.slice(0, -1) : text);
  }

  /** Gives up the start of a full buffer, but keeps what may be the start of a bar's line. */
  #cut(): void {
    const text = this.#buffer;
    const last = startsIn(text).at(-1) ?? 0;
    let cut = last > LONGEST_LINE / 2 ? last : text.length - START_LENGTH;
    if (text.codePointAt(cut - 1)! > 0xffff) cut--;
    this.#buffer = text.slice(cut);
    this.#outputPart(text.slice(0, cut));
  }

  #outputPart(text: string): void {
    this.#listener.onLongLine();
    this.#output(text);
  }

  #output(rest: string): void {
    const line = this.#unfinished + rest;
    this.#unfinished = "";
    this.#listener.onOutput(line);
  }
}
