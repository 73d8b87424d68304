import { END_OF_LINK, readLink } from "./hyperlink.ts";
import { attributesOf, codeOf, resetOf, sequenceOf } from "./sgr.ts";

/** Faint and fraktur share a reset with bold and italic, yet do not replace them, so they are filed this far apart. */
const SECOND = 100;

/** The styles and the link that are in force at some point of a text. */
export class Pen {
  /** Attributes, by the code that resets them. */
  #attributes = new Map<number, string>();
  #link = "";

  /** Follows a sequence. Returns whether it was a style or a link. */
  apply(sequence: string): boolean {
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

  set(attribute: string): void {
    const code = codeOf(attribute);
    const reset = resetOf(code);
    if (code === 0) {
      this.#attributes.clear();
    } else if (code === reset) {
      this.#attributes.delete(reset);
      this.#attributes.delete(reset + SECOND);
    } else {
      this.#attributes.set(code === 2 || code === 20 ? reset + SECOND : reset, attribute);
    }
  }

  /** What brings back the attributes that the code `reset` takes away. */
  reopen(reset: number): string {
    let sequences = "";
    for (const [key, attribute] of this.#attributes) {
      if (reset === 0 || key % SECOND === reset) sequences += sequenceOf(attribute);
    }
    return sequences;
  }

  /** What turns a plain terminal into this state. */
  open(): string {
    return this.#attributes.size === 0 ? this.#link : this.reopen(0) + this.#link;
  }

  /** What undoes this state, and leaves alone any other that surrounds it. */
  close(): string {
    let sequences = "";
    for (const key of this.#attributes.keys()) {
      if (key < SECOND || !this.#attributes.has(key - SECOND)) sequences = sequenceOf(key % SECOND) + sequences;
    }
    return this.#link ? END_OF_LINK + sequences : sequences;
  }
}
