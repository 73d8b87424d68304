import { checkOptions, type Checks, reject } from "../internal/check.ts";
import { extentOf, type ResponseInfo } from "../internal/headers.ts";
import { type Bar, BAR_CHECKS, type BarOptions, checkBar, modelOf } from "./bar.ts";
import { labelOfResponse } from "./label.ts";
import { mergeOptions } from "./options.ts";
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

function optionsFrom(response: ResponseInfo | undefined): BarOptions {
  if (!response) return {};
  const { start, total } = extentOf(response);
  const message = response.status >= 400 ? `HTTP ${response.status}` : undefined;
  return { label: labelOfResponse(response) || undefined, message, total, current: start || undefined };
}

function barFor({ response, bar, progress, ...own }: ProgressStreamOptions): Bar {
  const found = optionsFrom(response);
  if (!bar) {
    return startBar({
      ...mergeOptions<BarOptions>({ unit: byteUnitOf(progress), autoFinish: false, ...found }, own),
      progress,
    });
  }
  const { label = found.label, total = found.total, unit = "bytes" } = modelOf(bar).options;
  return bar.update(
    mergeOptions<BarOptions>({ label, total, unit, current: bar.current === 0 ? found.current : undefined }, own),
  );
}

/** Counts UTF-8 bytes, also of a pair of surrogates that is split between two strings. */
function utf8Counter(): (text: string) => number {
  let isAfterHigh = false;
  return (text) => {
    let bytes = 0;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      bytes += code < 0x80 || (isAfterHigh && (code & 0xfc00) === 0xdc00) ? 1 : code < 0x800 ? 2 : 3;
      isAfterHigh = (code & 0xfc00) === 0xd800;
    }
    return bytes;
  };
}

function transformerFor<Chunk>(bar: Bar): Transformer<Chunk, Chunk> & { cancel(reason: unknown): void } {
  const utf8Length = utf8Counter();
  return {
    transform(chunk, controller) {
      const bytes = typeof chunk === "string" ? utf8Length(chunk) : (chunk as ArrayBufferView | undefined)?.byteLength;
      if (Number.isFinite(bytes)) bar.advance(bytes);
      controller.enqueue(chunk);
    },
    flush() {
      if (bar.current < (bar.total ?? 0)) bar.abort("ended early");
      else bar.finish();
    },
    cancel: (reason) => bar.abort(reason),
  };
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
  }
}
