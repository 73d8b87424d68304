import { reject } from "../internal/check.ts";
import { decode } from "./decode.ts";
import { sourceOf } from "./decoded.ts";
import { Decoder } from "./decoder.ts";
import type { InputEvent } from "./events.ts";

export function toBytes(bytes: Uint8Array | string): Uint8Array {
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
    if (this.expectsCursor && event.type === "cursor") this.#decoder.expectsCursor = this.expectsCursor = false;
    // Quicker than `push`.
    this.#events[this.#events.length] = event;
  });

  /** The events that these bytes complete. A string counts as UTF-8. */
  feed(bytes: Uint8Array | string): InputEvent[] {
    this.#decoder.expectsCursor = this.expectsCursor;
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
