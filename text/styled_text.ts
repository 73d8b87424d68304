import { Pen } from "../ansi/pen.ts";
import { finderFor, findSequence, scanSequence, walk, withoutSequences } from "../ansi/scanner.ts";

function withoutBrokenSequences(text: string): string {
  let kept = "";
  const keep = (part: string) => kept += part;
  walk(text, keep, keep);
  return kept;
}

/**
 * A text with its sequences set aside. Callers decide where to cut by looking at {@linkcode plain} alone, so styles can
 * never change a break.
 */
export class StyledText {
  /** The text without its sequences. */
  readonly plain: string;
  #text: string;
  readonly #find: (text: string, from: number) => number;
  readonly #pen = new Pen();
  /** Where the next sequence starts, or -1. */
  #next: number;
  /** The length of the sequences before it, which is how far an index in the text is ahead of one in `plain`. */
  #passed = 0;

  constructor(text: string) {
    this.#text = text;
    this.#find = finderFor(text);
    this.#next = this.#find(text, 0);
    this.plain = this.#next < 0 ? text : withoutSequences(text);
  }

  get mayHaveLink(): boolean {
    return this.#text.includes("]8;") || this.#text.includes("\x9d8;");
  }

  /** Passes the sequences before `offset`, and returns those that are no style or link. */
  skipTo(offset: number): string {
    let others = "";
    while (this.#next >= 0 && this.#next - this.#passed < offset) {
      const start = this.#next;
      const end = scanSequence(this.#text, start);
      if (end < 0) {
        // A broken sequence must not be cut out with the text around it.
        this.#text = this.#text.slice(0, start) + withoutBrokenSequences(this.#text.slice(start));
        this.#next = this.#find(this.#text, start);
        continue;
      }
      if (!this.#pen.apply(this.#text, start, end)) others += this.#text.slice(start, end);
      this.#passed += end - start;
      this.#next = this.#find(this.#text, end);
    }
    return others;
  }

  /** A part of the text that looks alone as it did in place, and leaves nothing open. Cuts go from left to right. */
  cut(from: number, to: number): string {
    if (from >= to) return "";
    this.skipTo(from);
    const opening = (from > 0 ? this.skipTo(from + 1) : "") + this.#pen.open();
    const start = from + this.#passed;
    this.skipTo(to >= this.plain.length ? Infinity : to);
    return opening + this.#text.slice(start, to + this.#passed) + this.#pen.close();
  }

  /** The whole text with `mark` in place of a part, in the style that the part begins in. It has to be the only cut. */
  replace(from: number, to: number, mark: string): string {
    if (mark === "") return this.cut(0, from) + this.cut(to, this.plain.length);
    this.skipTo(from + 1);
    const head = this.#text.slice(0, from + this.#passed) + mark;
    const [opening, closing] = [this.#pen.open(), this.#pen.close()];
    const tail = this.cut(to, this.plain.length);
    const staysOpen = tail.startsWith(opening) && findSequence(mark, 0) < 0;
    return head + (staysOpen ? tail.slice(opening.length) : closing + tail);
  }
}
