import { checkOptions } from "../internal/check.ts";
import type { Bar } from "./bar.ts";
import type { TrackOptions } from "./progress.ts";
import { STREAM_CHECKS, StreamBar } from "./stream_bar.ts";

/** Options for {@linkcode ProgressStream}. */
export interface ProgressStreamOptions extends TrackOptions {
  /** Gives the label, the total and, for a 206, the start. Options that you give yourself come first. */
  response?: Pick<Response, "headers" | "status" | "url">;
  /** A bar to count on and to end, in place of a new one. */
  bar?: Bar;
}

function transformerFor<Chunk>(bar: StreamBar): Transformer<Chunk, Chunk> & { cancel(reason: unknown): void } {
  return {
    transform(chunk, controller) {
      bar.count(chunk);
      controller.enqueue(chunk);
    },
    flush: () => bar.end(),
    cancel: (reason) => bar.cancel(reason),
  };
}

let callsCancel: boolean | undefined;

/** Chromium, and Bun up to 1.3, never call a transformer's `cancel`. */
function probeCancel(): boolean {
  let isCalled = false;
  new TransformStream({ cancel: () => void (isCalled = true) } as Transformer).readable.cancel().catch(() => {});
  return isCalled;
}

/** The same chunks, through a stream that hears of a cancel from its reader and of an error from its source. */
function watched<Chunk>(readable: ReadableStream<Chunk>, bar: StreamBar): ReadableStream<Chunk> {
  const reader = readable.getReader();
  return new ReadableStream<Chunk>({
    start(controller) {
      reader.closed.catch((error) => {
        bar.cancel(error);
        controller.error(error);
      });
    },
    async pull(controller) {
      const { done, value } = await reader.read();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel(reason) {
      bar.cancel(reason);
      return reader.cancel(reason);
    },
  }, { highWaterMark: 0 });
}

/**
 * Shows a bar for the bytes that pass through it, and hands on each chunk as it is. The end of the stream finishes the
 * bar. An error, a cancel or an end short of the total aborts it at its true count; it never fails the stream itself.
 *
 * ```ts no-run
 * import { ProgressStream } from "@konsoru/core";
 * const response = await fetch("https://example.com/file.zip");
 * await response.body!.pipeThrough(new ProgressStream({ response })).pipeTo(new WritableStream());
 * ```
 */
export class ProgressStream<Chunk = Uint8Array> extends TransformStream<Chunk, Chunk> {
  /** The bar that it advances. */
  readonly bar: Bar;

  /** Shows the bar at once. */
  constructor(options: ProgressStreamOptions = {}) {
    checkOptions("create progress stream", options, STREAM_CHECKS);
    const bar = new StreamBar(options);
    super(transformerFor(bar));
    this.bar = bar.bar;
    if (!(callsCancel ??= probeCancel())) {
      Object.defineProperty(this, "readable", { value: watched(this.readable, bar) });
    }
  }
}
