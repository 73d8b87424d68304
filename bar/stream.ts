import { checkOptions, type Checks, reject } from "../internal/check.ts";
import { extentOf, isEncoded, type ResponseInfo } from "../internal/headers.ts";
import { type Bar, BAR_CHECKS, type BarOptions, checkBar, modelOf } from "./bar.ts";
import { byteCounter } from "./byte_count.ts";
import { labelOfResponse } from "./label.ts";
import { type Loose, mergeOptions } from "./options.ts";
import { byteUnitOf, checkProgress, startBar, type TrackOptions } from "./progress.ts";

/** Options for {@linkcode ProgressStream}. */
export interface ProgressStreamOptions extends TrackOptions {
  /** Gives the label, the total and, for a 206, the start. Options that you give yourself come first. */
  response?: Pick<Response, "headers" | "status" | "url">;
  /** A bar to count on and to end, in place of a new one. */
  bar?: Bar;
}

const CHECKS: Checks<ProgressStreamOptions> = {
  ...BAR_CHECKS,
  progress: checkProgress,
  bar: checkBar,
  response(action, name, value) {
    if (typeof (value as Response | null)?.headers?.get !== "function") reject(action, name, "a Response", value);
  },
};

function optionsFrom(response: ResponseInfo | undefined): Loose<BarOptions> {
  if (!response) return {};
  const { start, total: size } = extentOf(response);
  // The body is whole at the end of its range, which may be short of the end of the file.
  const last = response.status === 206 && !isEncoded(response) &&
    /^bytes[ =]+\d+-(\d+)\//i.exec(response.headers.get("content-range") ?? "");
  const total = last ? Number(last[1]) + 1 : size;
  const message = response.status >= 400 ? `HTTP ${response.status}` : undefined;
  return { label: labelOfResponse(response) || undefined, message, total, current: start || undefined };
}

function barFor({ response, bar, progress, ...own }: ProgressStreamOptions): Bar {
  const found = optionsFrom(response);
  if (!bar) {
    return startBar(
      mergeOptions<TrackOptions>({ unit: byteUnitOf(progress), autoFinish: false, progress, ...found }, own),
    );
  }
  const { label = found.label, total = found.total, unit = "bytes" } = modelOf(bar).options;
  return bar.update(
    mergeOptions<BarOptions>({ label, total, unit, current: bar.current === 0 ? found.current : undefined }, own),
  );
}

/** A reader that just leaves gives no reason, and is no failure. */
function cancel(bar: Bar, reason: unknown): void {
  if (reason === undefined) modelOf(bar).stop();
  else bar.abort(reason);
}

function transformerFor<Chunk>(bar: Bar): Transformer<Chunk, Chunk> & { cancel(reason: unknown): void } {
  const bytesOf = byteCounter();
  return {
    transform(chunk, controller) {
      bar.advance(bytesOf(chunk) ?? 0);
      controller.enqueue(chunk);
    },
    flush() {
      if (bar.current < (bar.total ?? 0)) bar.abort("ended early");
      else modelOf(bar).end({ outcome: "success", isAutomatic: true });
    },
    cancel: (reason) => cancel(bar, reason),
  };
}

let callsCancel: boolean | undefined;

/** Chromium, and Bun up to 1.3, never call a transformer's `cancel`. */
function probeCancel(): boolean {
  let isCalled = false;
  new TransformStream({ cancel: () => isCalled = true } as Transformer).readable.cancel().catch(() => {});
  return isCalled;
}

/** The same chunks, through a stream that hears of a cancel from its reader and of an error from its source. */
function watched<Chunk>(readable: ReadableStream<Chunk>, bar: Bar): ReadableStream<Chunk> {
  const reader = readable.getReader();
  return new ReadableStream<Chunk>({
    start(controller) {
      reader.closed.catch((error) => {
        cancel(bar, error);
        controller.error(error);
      });
    },
    async pull(controller) {
      const { done, value } = await reader.read();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel(reason) {
      cancel(bar, reason);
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
    checkOptions("create progress stream", options, CHECKS);
    const bar = barFor(options);
    super(transformerFor(bar));
    this.bar = bar;
    if (!(callsCancel ??= probeCancel())) {
      Object.defineProperty(this, "readable", { value: watched(this.readable, bar) });
    }
  }
}
