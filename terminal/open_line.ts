// Follows what other code writes to a terminal, in pieces that may end anywhere.

import { CR } from "../ansi/controls.ts";
import { Pen } from "../ansi/pen.ts";
import { scanSequence, TMUX_STRING, walk } from "../ansi/scanner.ts";
import { moveToColumn } from "../cursor.ts";
import { cellsToTabStop, Clusters } from "../text/width.ts";

/** Enough characters to tell which kind a sequence is. */
const HEAD = /* @__PURE__ */ (() => TMUX_STRING.length)();
const LONG = 256;
/** A longer sequence is dropped, to bound memory. */
const LONGEST = 16_777_216;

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

const PLAIN_LINES = /^[^\x1b\x80-\x9f]*\n$/;
const HORIZONTAL_MOVE = /^\x1b\[(?:\d*;(?=\d*[Hf]))?(\d*)([CDEFGHf`])$/;

/** The bytes that the last UTF-8 character still lacks. */
export function missingBytes(bytes: Uint8Array, missingBefore: number): number {
  let missing = bytes.length > 3 ? 0 : missingBefore;
  for (const byte of bytes.subarray(-3)) {
    missing = byte >= 0xf0 ? 3 : byte >= 0xe0 ? 2 : byte >= 0xc0 ? 1 : byte >= 0x80 ? Math.max(0, missing - 1) : 0;
  }
  return missing;
}

/** Follows other code's output, to know where on its last line it left the cursor, and in which style. */
export class OpenLine {
  pen: Pen = new Pen();
  /** False until a line break shows where the cursor is. */
  isKnown = false;
  /** Whether the line has anything on it. */
  isOpen = false;
  /** Cells from the start of the line, across the rows that it has wrapped over. */
  #cell = 0;
  /** The last character, if nothing has moved the cursor since. */
  #last = { text: "", width: 0 };
  #missingBytes = 0;
  #joiner = new SequenceJoiner();
  #decoder: TextDecoder | undefined;

  /** Whether the terminal waits for the rest of a sequence or a character, so that nothing may come between. */
  get isIncomplete(): boolean {
    return this.#joiner.isInsideSequence || this.#missingBytes > 0;
  }

  /** Whether other code is in the middle of a line, which a line that is left for good would cut in two. */
  get isKnownOpen(): boolean {
    return this.isKnown && this.isOpen;
  }

  /** Output that was not followed may have come. */
  forget(): void {
    this.close();
    this.isKnown = false;
    this.pen = new Pen();
    this.#missingBytes = 0;
    this.#joiner = new SequenceJoiner();
    this.#decoder = undefined;
  }

  /** The cursor is at the start of an empty line. */
  close(): void {
    this.isKnown = true;
    this.isOpen = false;
    this.#cell = 0;
  }

  /** `undefined` stands for whole lines, or perhaps nothing. */
  follow(data: string | Uint8Array | undefined, columns: number): void {
    if (data === undefined) {
      this.isKnown &&= !this.isOpen;
      return;
    }
    if (typeof data === "string" && !this.isIncomplete && PLAIN_LINES.test(data)) return this.close();
    this.#missingBytes = typeof data === "string" ? 0 : missingBytes(data, this.#missingBytes);
    this.#joiner.walk(
      typeof data === "string" ? data : (this.#decoder ??= new TextDecoder()).decode(data, { stream: true }),
      (text) => this.#followText(text, columns),
      (sequence) => this.pen.apply(sequence) || this.#followMove(sequence, columns),
    );
  }

  /** Puts the cursor back, from the start of the line's last row. */
  returnToEnd(columns: number): string {
    // After the last column, the cursor waits to wrap. Only writing that character again brings this state back.
    if (this.isAtEdge(columns)) return moveToColumn(Math.max(1, columns - this.#last.width + 1)) + this.#last.text;
    return moveToColumn(this.#cell % columns + 1);
  }

  /** Whether the cursor waits to wrap, after the last column. */
  isAtEdge(columns: number): boolean {
    return this.#last.width > 0 && this.#cell > 0 && this.#cell % columns === 0;
  }

  #moveTo(column: (from: number) => number, columns: number): void {
    const cell = this.isAtEdge(columns) ? this.#cell - 1 : this.#cell;
    this.#cell = cell - cell % columns + Math.max(0, Math.min(columns - 1, column(cell % columns)));
    this.#last = { text: "", width: 0 };
  }

  #followMove(sequence: string, columns: number): void {
    const [, digits, final] = HORIZONTAL_MOVE.exec(sequence) ?? [];
    if (!final) return;
    const count = Number(digits) || 1;
    if (final === "C" || final === "D") this.#moveTo((from) => from + (final === "C" ? count : -count), columns);
    else this.#moveTo(() => final === "G" || final === "`" || sequence.includes(";") ? count - 1 : 0, columns);
    this.isOpen ||= this.#cell > 0;
  }

  #followText(text: string, columns: number): void {
    const start = text.lastIndexOf("\n") + 1;
    if (start > 0) this.close();
    const clusters = new Clusters(text);
    for (clusters.end = start; clusters.next();) {
      const character = text.slice(clusters.start, clusters.end);
      if (character === CR) this.#moveTo(() => 0, columns);
      else if (character === "\b") this.#moveTo((from) => from - 1, columns);
      else if (character === "\t") this.#moveTo((from) => from + cellsToTabStop(from), columns);
      else if (clusters.width > 0) {
        this.#cell = cellAfter(this.#cell, clusters.width, columns);
        this.#last = { text: character, width: clusters.width };
      }
      this.isOpen ||= this.#cell > 0;
    }
  }
}

/** Where a character that is written at `cell` ends. A wide one does not straddle two rows. */
export function cellAfter(cell: number, width: number, columns: number): number {
  const left = columns - cell % columns;
  return cell + width + (width > left && left < columns ? left : 0);
}
