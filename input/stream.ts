import { checkOptions } from "../internal/check.ts";
import type { InputEvent } from "./events.ts";
import { toBytes } from "./parser.ts";
import { checkTimeout, DEFAULT_ESCAPE_TIMEOUT, TimedDecoder } from "./timed_decoder.ts";

function transformerFor(timeout: number): Transformer<Uint8Array, InputEvent> & { cancel(): void } {
  let decoder: TimedDecoder;
  return {
    start(controller) {
      decoder = new TimedDecoder((event) => {
        // A runtime that does not call `cancel` leaves the timer to find a stream that is closed.
        try {
          controller.enqueue(event);
        } catch {
          decoder.cancel();
        }
      });
      decoder.timeout = timeout;
    },
    transform(bytes) {
      decoder.feed(toBytes(bytes));
      decoder.waitForSilence();
    },
    flush() {
      decoder.cancel();
      decoder.settle("nothing");
    },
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
