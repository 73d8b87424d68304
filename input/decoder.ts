// Decodes a stream of bytes: keeps those that are not yet a whole event, and knows when silence would settle them.

import { decodeCsiRest } from "./csi.ts";
import { decode } from "./decode.ts";
import { type Continuation, type Decoded, ESC, type Source, sourceOf } from "./decoded.ts";
import type { InputEvent } from "./events.ts";
import { characterKey } from "./keys.ts";
import { decodePaste, decodeString } from "./strings.ts";

/** Takes an event and where its bytes are, which holds only during the call. */
export type Emit = (event: InputEvent, bytes: Uint8Array, start: number, end: number) => void;

const NOTHING = new Uint8Array();

export class Decoder {
  readonly #emit: Emit;
  readonly #source = sourceOf(NOTHING);
  /** The bytes that wait are at its start. It doubles as it fills. */
  #buffer = NOTHING;
  #length = 0;
  #continues: Continuation | undefined;

  constructor(emit: Emit) {
    this.#emit = emit;
  }

  get expectsCursor(): boolean {
    return this.#source.expectsCursor;
  }

  set expectsCursor(expects: boolean) {
    this.#source.expectsCursor = expects;
  }

  set expectsLocks(expects: boolean) {
    this.#source.expectsLocks = expects;
  }

  /** Whether it holds something that may be a key by itself. Half a character is not. */
  get awaitsSilence(): boolean {
    return this.#continues !== undefined || (this.#length > 0 && this.#buffer[0] === ESC);
  }

  /** The bytes that are not yet an event. */
  get pending(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  feed(bytes: Uint8Array, follows: Source["follows"] = "more"): void {
    const source = this.#source;
    const wasEmpty = this.#length === 0;
    if (!wasEmpty) this.#append(bytes);
    source.bytes = wasEmpty ? bytes : this.pending;
    source.follows = follows;

    let start = 0;
    for (let decoded; (start = this.#passTyping(start)) < source.bytes.length; start = decoded.end) {
      if (!(decoded = this.#next(start))) break;
      this.#continues = decoded.continues;
      source.searched = 0;
      // The rest of something long can turn out to be nothing.
      if (decoded.end > start) this.#emit(decoded.event, source.bytes, start, decoded.end);
    }
    if (follows === "nothing" || (follows === "silence" && this.#continues !== "paste")) this.#continues = undefined;
    if (wasEmpty || start > 0) {
      source.searched = Math.max(0, source.searched - start);
      this.#buffer = NOTHING;
      this.#length = 0;
      this.#append(source.bytes.subarray(start));
    }
    source.bytes = NOTHING;
  }

  settle(follows: "silence" | "nothing"): void {
    this.feed(NOTHING, follows);
  }

  /** Most input is plain typing, each byte of which is a key. Returns the index of the first that may not be. */
  #passTyping(at: number): number {
    if (this.#continues !== undefined) return at;
    const { bytes } = this.#source;
    for (; at < bytes.length && bytes[at]! < 0x80 && bytes[at] !== ESC; at++) {
      this.#emit(characterKey(bytes[at]!), bytes, at, at + 1);
    }
    return at;
  }

  #next(start: number): Decoded | undefined {
    const source = this.#source;
    if (this.#continues === undefined) return decode(source, start);
    if (this.#continues === "paste") return decodePaste(source, start);
    return this.#continues === "string" ? decodeString(source, start, true) : decodeCsiRest(source, start);
  }

  #append(bytes: Uint8Array): void {
    if (this.#length + bytes.length > this.#buffer.length) {
      const larger = new Uint8Array(Math.max(2 * this.#buffer.length, this.#length + bytes.length));
      larger.set(this.pending);
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, this.#length);
    this.#length += bytes.length;
  }
}
