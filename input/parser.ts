// Turns a stream of a terminal's bytes into events, however the bytes are split into chunks.

import { type Check, checkInteger, checkOptions, reject } from "../internal/check.ts";
import type { Undo } from "../internal/hooks.ts";
import { LazyTransformStream as TransformStream } from "../internal/transform_stream.ts";
import { LONGEST_DELAY } from "../runtime/timers.ts";
import {
  type Continuation,
  decode,
  decodeCsiRest,
  type Decoded,
  decodePaste,
  decodeString,
  ESC,
  type Source,
  sourceOf,
} from "./decode.ts";
import type { InputEvent } from "./events.ts";
import { characterKey } from "./keys.ts";

/**
 * A timeout for input. After the event loop was blocked, that input may be ready but unread: a second timer lets it in.
 */
export function startInputTimeout(milliseconds: number, expire: () => void): Undo {
  let timer = setTimeout(() => timer = setTimeout(expire), milliseconds);
  return () => clearTimeout(timer);
}

export const DEFAULT_ESCAPE_TIMEOUT = 50;

export const checkTimeout: Check = (action, name, value) => checkInteger(action, name, value, 0, LONGEST_DELAY);

/** Receives an event and its bytes. The bytes are valid only during the call. */
type Emit = (event: InputEvent, bytes: Uint8Array, start: number, end: number) => void;

const NOTHING = /* @__PURE__ */ new Uint8Array();

/** Keeps the bytes that are not yet a whole event, and knows whether a pause would make them one. */
export class Decoder {
  /** Its `expectsCursor` and `expectsLocks` are for the caller to set. */
  readonly source: Source = sourceOf(NOTHING);
  readonly #emit: Emit;
  /** The bytes that wait are at its start. It doubles as it fills. */
  #buffer = NOTHING;
  #length = 0;
  #continues: Continuation | undefined;
  #cancelTimeout: Undo | undefined;

  constructor(emit: Emit) {
    this.#emit = emit;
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
    const { source } = this;
    const wasEmpty = this.#length === 0;
    if (!wasEmpty) this.#append(bytes);
    source.bytes = wasEmpty ? bytes : this.pending;
    source.follows = follows;

    let start = 0;
    for (let decoded; (start = this.#emitPlainKeys(start)) < source.bytes.length; start = decoded.end) {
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
    this.cancel();
    this.feed(NOTHING, follows);
  }

  /** Takes a pause of this many milliseconds as the end of a key, and then calls `onSilence`. */
  waitForSilence(milliseconds: number, onSilence?: () => void): void {
    this.cancel();
    if (!this.awaitsSilence) return;
    this.#cancelTimeout = startInputTimeout(milliseconds, () => {
      this.settle("silence");
      onSilence?.();
    });
  }

  cancel(): void {
    this.#cancelTimeout?.();
  }

  /** Most input is plain typing, each byte of which is a key. Returns the index of the first that may not be. */
  #emitPlainKeys(at: number): number {
    if (this.#continues !== undefined) return at;
    const { bytes } = this.source;
    for (; at < bytes.length && bytes[at]! < 0x80 && bytes[at] !== ESC; at++) {
      this.#emit(characterKey(bytes[at]!), bytes, at, at + 1);
    }
    return at;
  }

  #next(start: number): Decoded | undefined {
    const { source } = this;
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

function toBytes(bytes: Uint8Array | string): Uint8Array {
  if (typeof bytes === "string") return new TextEncoder().encode(bytes);
  return ArrayBuffer.isView(bytes) ? bytes : reject("parse input", "bytes", "a Uint8Array or a string", bytes);
}

/**
 * The first event in `bytes` and the bytes that it takes, or `undefined` while more are needed. A lone ESC needs more.
 *
 * ```ts
 * import { parseSequence } from "@konsoru/core";
 * parseSequence("\x1b[Ax")?.length; // 3
 * ```
 */
export function parseSequence(bytes: Uint8Array | string): { event: InputEvent; length: number } | undefined {
  const source = sourceOf(toBytes(bytes));
  const decoded = source.bytes.length > 0 ? decode(source, 0) : undefined;
  return decoded && { event: decoded.event, length: decoded.end };
}

/**
 * Turns a terminal's bytes into events, the same ones however the bytes are split. It has no timer.
 *
 * ```ts
 * import { InputParser } from "@konsoru/core";
 * const parser = new InputParser();
 * parser.feed("\x1b").length; // 0
 * parser.flush().length; // 1
 * ```
 */
export class InputParser {
  /** Set this after asking for the cursor's position, to read `CSI 1 ; n R` as the report and not as F3. */
  expectsCursor = false;
  #events: InputEvent[] = [];
  readonly #decoder = new Decoder((event) => {
    if (this.expectsCursor && event.type === "cursor") this.#decoder.source.expectsCursor = this.expectsCursor = false;
    // Quicker than `push`.
    this.#events[this.#events.length] = event;
  });

  /** The events that these bytes complete. A string counts as UTF-8. */
  feed(bytes: Uint8Array | string): InputEvent[] {
    this.#decoder.source.expectsCursor = this.expectsCursor;
    this.#decoder.feed(toBytes(bytes));
    return this.#take();
  }

  /** Call this after a short silence: what waits is taken as it stands, so ESC becomes Escape. A paste goes on. */
  flush(): InputEvent[] {
    this.#decoder.settle("silence");
    return this.#take();
  }

  /** Call this when no more bytes will come. It flushes, and ends an open paste too. */
  end(): InputEvent[] {
    this.#decoder.settle("nothing");
    return this.#take();
  }

  #take(): InputEvent[] {
    const events = this.#events;
    this.#events = [];
    return events;
  }
}

function transformerFor(timeout: number): Transformer<Uint8Array, InputEvent> & { cancel(): void } {
  let decoder: Decoder;
  return {
    start(controller) {
      decoder = new Decoder((event) => {
        // A runtime that does not call `cancel` leaves the timer to find a stream that is closed.
        try {
          controller.enqueue(event);
        } catch {
          decoder.cancel();
        }
      });
    },
    transform(bytes) {
      decoder.feed(toBytes(bytes));
      decoder.waitForSilence(timeout);
    },
    flush: () => decoder.settle("nothing"),
    cancel: () => decoder.cancel(),
  };
}

/**
 * Turns a stream of a terminal's bytes into events, as for a socket. For stdin, use `readInput`.
 *
 * ```ts
 * import { InputStream } from "@konsoru/core";
 * const events = new Response("a\x1b[A").body!.pipeThrough(new InputStream());
 * await events.pipeTo(new WritableStream({ write: (event) => console.log(event.type) }));
 * ```
 */
export class InputStream extends TransformStream<Uint8Array, InputEvent> {
  /** `escapeTimeout` is the milliseconds of silence after which ESC is the Escape key; 50 by default. */
  constructor(options: { escapeTimeout?: number } = {}) {
    checkOptions("create input stream", options, { escapeTimeout: checkTimeout });
    // With room for no event, bytes would wait unread behind a slow reader, and pass for silence.
    super(transformerFor(options.escapeTimeout ?? DEFAULT_ESCAPE_TIMEOUT), undefined, { highWaterMark: 1 << 16 });
  }
}
