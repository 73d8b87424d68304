// Reads styles (SGR sequences) and links (OSC 8), and tracks which of them are in force.
// An "attribute" is the parameters of one change of style: "1", "4:3" or "38;2;255;128;0".

import { CSI, OSC, ST } from "./controls.ts";

const SGR_SEQUENCE = /^(?:\x1b\[|\x9b)[\d;:]*m$/;

/** The attributes of an SGR sequence, or `undefined` for any other sequence. */
export function attributesOf(sequence: string): string[] | undefined {
  if (!SGR_SEQUENCE.test(sequence)) return undefined;
  const parameters = sequence.slice(sequence[0] === "\x9b" ? 1 : 2, -1).split(";");
  const attributes: string[] = [];
  for (let index = 0; index < parameters.length;) {
    const end = index + attributeLength(Number(parameters[index]), Number(parameters[index + 1]));
    // Terminals disagree on what follows a colour that is cut short, so none of it counts.
    if (end > parameters.length) break;
    attributes.push(parameters.slice(index, end).join(";") || "0");
    index = end;
  }
  return attributes;
}

/** The parameters of an attribute that starts with these two. A colour in an unknown form never ends. */
export function attributeLength(code: number, form: number | undefined): number {
  if (code !== 38 && code !== 48 && code !== 58) return 1;
  return form === 5 ? 3 : form === 2 ? 5 : Infinity;
}

/**
 * A fast path for {@linkcode attributesOf} that makes no string: the code of a sequence that is `ESC [`, one
 * attribute with no colon, and `m`. For any other sequence, -1.
 */
export function soleCode(text: string, start: number, end: number): number {
  if (text.charCodeAt(start + 1) !== 0x5b || text.charCodeAt(start) !== 0x1b || text.charCodeAt(--end) !== 0x6d) {
    return -1;
  }
  let code = 0;
  let semicolons = 0;
  let form = 0;
  for (let index = start + 2; index < end; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit === 0x3b - 0x30) semicolons++;
    else if (digit < 0 || digit > 9 || code > 99 || form > 9) return -1;
    else if (semicolons === 0) code = code * 10 + digit;
    else if (semicolons === 1) form = form * 10 + digit;
  }
  return attributeLength(code, form) === semicolons + 1 ? code : -1;
}

/** The sequence for one attribute. */
export function sequenceOf(attribute: string | number): string {
  return `${CSI}${attribute}m`;
}

/** The first number of an attribute, which says what it changes. */
export function codeOf(attribute: string): number {
  return attribute === "4:0" ? 24 : parseInt(attribute) || 0;
}

/** The code that undoes `code`. A code that undoes others gives itself, and an unknown one gives 0, the full reset. */
export function resetOf(code: number): number {
  if ((code >= 30 && code <= 39) || (code >= 90 && code <= 97)) return 39;
  if ((code >= 40 && code <= 49) || (code >= 100 && code <= 107)) return 49;
  if (code === 1 || code === 2) return 22;
  if (code === 20) return 23;
  if (code === 21) return 24;
  if (code === 6) return 25;
  if (code >= 3 && code <= 9) return code + 20;
  if (code >= 10 && code <= 19) return 10;
  if (code === 26 || code === 50) return 50;
  if (code >= 22 && code <= 29) return code;
  if (code === 51 || code === 52 || code === 54) return 54;
  if (code === 53 || code === 55) return 55;
  if (code === 58 || code === 59) return 59;
  if (code >= 60 && code <= 65) return 65;
  return code >= 73 && code <= 75 ? 75 : 0;
}

const LINK = /^(?:\x1b\]|\x9d)8;([^;]*);([^]*?)(?:\x07|\x9c|\x1b\\)$/;

/** The protocol allows only printable ASCII, so all else is percent-encoded. */
function percentEncode(text: string): string {
  return text.replace(/[^!-~]+/g, (run) => {
    const bytes = Array.from(new TextEncoder().encode(run));
    return bytes.map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("");
  });
}

/** Starts a link; an empty address ends one. */
export function linkTo(url: string, parameters = ""): string {
  return `${OSC}8;${percentEncode(parameters)};${percentEncode(url)}${ST}`;
}

/** The parts of a link sequence, or `undefined` for any other sequence. */
export function linkParts(sequence: string): [parameters: string, url: string] | undefined {
  const match = LINK.exec(sequence);
  return match ? [match[1]!, match[2]!] : undefined;
}

/** A link sequence in its safe form, or `undefined` for any other sequence. */
export function readLink(sequence: string): string | undefined {
  const parts = linkParts(sequence);
  return parts && linkTo(parts[1], parts[1] && parts[0]);
}

export const END_OF_LINK = "\x1b]8;;\x1b\\";

/** Added to the keys of faint and fraktur, which share a reset with bold and italic but do not replace them. */
const SHARED_RESET = 100;

/** The sequence of each reset, by its code. */
const resets: string[] = [];

/** The styles and the link that are in force at some point of a text. */
export class Pen {
  /** For each attribute, in the order of setting: the code that resets it, and the sequence that set it. */
  readonly #keys: number[] = [];
  readonly #sequences: string[] = [];
  #count = 0;
  #link = "";

  /** Updates the state for one complete sequence, which may be a part of `text`. Returns whether it was a style or a link. */
  apply(text: string, start = 0, end: number = text.length): boolean {
    const code = soleCode(text, start, end);
    if (code < 0) return this.#applyParsed(text.slice(start, end));
    if (code === resetOf(code)) this.#reset(code);
    else this.#put(code, text.slice(start, end));
    return true;
  }

  set(attribute: string): void {
    const code = codeOf(attribute);
    if (code === resetOf(code)) this.#reset(code);
    else this.#put(code, sequenceOf(attribute));
  }

  /** The sequences that restore the attributes which the code `reset` turns off. */
  reopen(reset: number): string {
    let sequences = "";
    for (let at = 0; at < this.#count; at++) {
      if (reset === 0 || this.#keys[at]! % SHARED_RESET === reset) sequences += this.#sequences[at];
    }
    return sequences;
  }

  /** The sequences that lead from no style to this state. */
  open(): string {
    return this.reopen(0) + this.#link;
  }

  /** The sequences that undo this state, and keep any other style that is on around it. */
  close(): string {
    let sequences = "";
    for (let at = 0; at < this.#count; at++) {
      const key = this.#keys[at]!;
      const isShared = key >= SHARED_RESET && this.#indexOf(key - SHARED_RESET) < this.#count;
      if (!isShared) sequences = (resets[key % SHARED_RESET] ??= sequenceOf(key % SHARED_RESET)) + sequences;
    }
    return this.#link ? END_OF_LINK + sequences : sequences;
  }

  #applyParsed(sequence: string): boolean {
    const attributes = attributesOf(sequence);
    for (const attribute of attributes ?? []) this.set(attribute);
    const link = readLink(sequence);
    if (link !== undefined) this.#link = link === END_OF_LINK ? "" : link;
    return attributes !== undefined || link !== undefined;
  }

  /** Gives `#count` for a key that is not set. */
  #indexOf(key: number): number {
    let at = 0;
    while (at < this.#count && this.#keys[at] !== key) at++;
    return at;
  }

  #put(code: number, sequence: string): void {
    const key = resetOf(code) + (code === 2 || code === 20 ? SHARED_RESET : 0);
    const at = this.#indexOf(key);
    this.#keys[at] = key;
    this.#sequences[at] = sequence;
    if (at === this.#count) this.#count++;
  }

  #reset(code: number): void {
    let kept = 0;
    for (let at = 0; at < this.#count && code !== 0; at++) {
      if (this.#keys[at]! % SHARED_RESET === code) continue;
      this.#keys[kept] = this.#keys[at]!;
      this.#sequences[kept++] = this.#sequences[at]!;
    }
    this.#count = kept;
  }
}
