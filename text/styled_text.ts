import { Pen } from "../ansi/pen.ts";
import { walk } from "../ansi/scanner.ts";

/**
 * A text with its sequences set aside. Callers decide where to cut by looking at {@linkcode plain} alone, so styles can
 * never change a break.
 */
export class StyledText {
  /** The text without its sequences. */
  readonly plain: string;
  readonly #sequences: string[] = [];
  /** For each sequence, the index in `plain` that it stands before. */
  readonly #offsets: number[] = [];
  readonly #pen = new Pen();
  #next = 0;

  constructor(text: string) {
    let plain = "";
    walk(text, (run) => plain += run, (sequence) => {
      this.#sequences.push(sequence);
      this.#offsets.push(plain.length);
    });
    this.plain = plain;
  }

  /** Passes the sequences before `offset`, and returns those that are no style or link. */
  skipTo(offset: number): string {
    let others = "";
    for (; this.#next < this.#offsets.length && this.#offsets[this.#next] < offset; this.#next++) {
      if (!this.#pen.apply(this.#sequences[this.#next])) others += this.#sequences[this.#next];
    }
    return others;
  }

  /** A part of the text that looks alone as it did in place, and leaves nothing open. Cuts go from left to right. */
  cut(from: number, to: number): string {
    const { plain } = this;
    if (this.#offsets.length === 0 || from >= to) return plain.slice(from, to);
    this.skipTo(from);
    let part = (from > 0 ? this.skipTo(from + 1) : "") + this.#pen.open();
    const limit = to === plain.length ? Infinity : to;
    for (; this.#next < this.#offsets.length && this.#offsets[this.#next] < limit; this.#next++) {
      const sequence = this.#sequences[this.#next];
      part += plain.slice(from, from = this.#offsets[this.#next]) + sequence;
      this.#pen.apply(sequence);
    }
    return part + plain.slice(from, to) + this.#pen.close();
  }
}
