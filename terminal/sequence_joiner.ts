import { scanSequence, TMUX_STRING, walk } from "../ansi/scanner.ts";

/** Enough characters to tell which kind a sequence is. */
const HEAD = TMUX_STRING.length;
const LONG = 256;
/** A longer sequence is dropped, to bound memory. */
const LONGEST = 1 << 24;

function escapesAtEnd(text: string): number {
  let count = 0;
  while (text[text.length - 1 - count] === "\x1b") count++;
  return count;
}

/** Walks text that comes in pieces, and puts the sequences that are split between them back together. */
export class SequenceJoiner {
  /** The unfinished sequence; of a long one, only its start and an ESC that may begin its end. */
  #held = "";
  /** What was taken out of `#held`, so that a long sequence is not scanned again with each piece. */
  #middle = "";

  get isInsideSequence(): boolean {
    return this.#held !== "";
  }

  walk(text: string, onText: (text: string) => void, onSequence: (sequence: string) => void): void {
    const joined = this.#held + text;
    if (this.#middle) {
      const end = scanSequence(joined, 0);
      if (~end !== joined.length) {
        const middle = this.#middle;
        this.#held = this.#middle = "";
        if (end >= 0 && middle.length < LONGEST) onSequence(joined.slice(0, HEAD) + middle + joined.slice(HEAD, end));
        return this.walk(joined.slice(end < 0 ? ~end : end), onText, onSequence);
      }
    }
    this.#held = this.#middle ? joined : walk(joined, onText, onSequence);
    if (this.#held.length > LONG) {
      const tail = this.#held.length - escapesAtEnd(this.#held) % 2;
      if (this.#middle.length < LONGEST) this.#middle += this.#held.slice(HEAD, tail);
      this.#held = this.#held.slice(0, HEAD) + this.#held.slice(tail);
    }
  }
}
