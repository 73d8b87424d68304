import { scanSequence, walk } from "../ansi/scanner.ts";

/** Enough characters to tell which kind a sequence is. */
const HEAD = 2;
const LONG = 256;
/** A longer sequence is dropped, to bound memory. */
const LONGEST = 1 << 24;

/** Walks text that comes in pieces, and puts the sequences that are split between them back together. */
export class SequenceJoiner {
  /** The unfinished sequence; of a long one, only its start and its last character. */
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
      if (this.#middle.length < LONGEST) this.#middle += this.#held.slice(HEAD, -1);
      this.#held = this.#held.slice(0, HEAD) + this.#held.slice(-1);
    }
  }
}
