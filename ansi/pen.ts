import { END_OF_LINK, readLink } from "./hyperlink.ts";
import { attributesOf, codeOf, resetOf, sequenceOf, soleCode } from "./sgr.ts";

/** Faint and fraktur share a reset with bold and italic, yet do not replace them, so they are filed this far apart. */
const SECOND = 100;

/** The sequence of each reset, by its code. */
const resets: string[] = [];

/** The styles and the link that are in force at some point of a text. */
export class Pen {
  /** For each attribute, in the order of setting: the code that resets it, and the sequence that set it. */
  readonly #keys: number[] = [];
  readonly #sequences: string[] = [];
  #count = 0;
  #link = "";

  /** Follows a whole sequence, which may be a part of `text`. Returns whether it was a style or a link. */
  apply(text: string, start = 0, end: number = text.length): boolean {
    const code = soleCode(text, start, end);
    if (code < 0) return this.#applyUnusual(text.slice(start, end));
    if (code === resetOf(code)) this.#reset(code);
    else this.#put(code, text.slice(start, end));
    return true;
  }

  set(attribute: string): void {
    const code = codeOf(attribute);
    if (code === resetOf(code)) this.#reset(code);
    else this.#put(code, sequenceOf(attribute));
  }

  /** What brings back the attributes that the code `reset` takes away. */
  reopen(reset: number): string {
    let sequences = "";
    for (let at = 0; at < this.#count; at++) {
      if (reset === 0 || this.#keys[at]! % SECOND === reset) sequences += this.#sequences[at];
    }
    return sequences;
  }

  /** What turns a plain terminal into this state. */
  open(): string {
    return this.reopen(0) + this.#link;
  }

  /** What undoes this state, and leaves alone any other that surrounds it. */
  close(): string {
    let sequences = "";
    for (let at = 0; at < this.#count; at++) {
      const key = this.#keys[at]!;
      const isShared = key >= SECOND && this.#indexOf(key - SECOND) < this.#count;
      if (!isShared) sequences = (resets[key % SECOND] ??= sequenceOf(key % SECOND)) + sequences;
    }
    return this.#link ? END_OF_LINK + sequences : sequences;
  }

  #applyUnusual(sequence: string): boolean {
    const attributes = attributesOf(sequence);
    if (attributes) {
      for (const attribute of attributes) this.set(attribute);
      return true;
    }
    const link = readLink(sequence);
    if (link === undefined) return false;
    this.#link = link === END_OF_LINK ? "" : link;
    return true;
  }

  /** The count, if there is none. */
  #indexOf(key: number): number {
    let at = 0;
    while (at < this.#count && this.#keys[at] !== key) at++;
    return at;
  }

  #put(code: number, sequence: string): void {
    const key = resetOf(code) + (code === 2 || code === 20 ? SECOND : 0);
    const at = this.#indexOf(key);
    this.#keys[at] = key;
    this.#sequences[at] = sequence;
    if (at === this.#count) this.#count++;
  }

  #reset(code: number): void {
    let kept = 0;
    for (let at = 0; at < this.#count && code !== 0; at++) {
      if (this.#keys[at]! % SECOND === code) continue;
      this.#keys[kept] = this.#keys[at]!;
      this.#sequences[kept++] = this.#sequences[at]!;
    }
    this.#count = kept;
  }
}
