// Bars for streams: the count that Web and Node streams share, `ProgressStream` and `trackResponse`.

import { checkOptions, type Checks, reject } from "../internal/check.ts";
import type { ResponseInfo } from "../internal/headers.ts";
import { LazyTransformStream as TransformStream } from "../internal/transform_stream.ts";
import { type Bar, type BarOptions, checkBar, endByItself, modelOf } from "./bar.ts";
import { hasEnded, type Loose, mergeOptions } from "./model/types.ts";
import { byteUnitOf, startBar, TRACK_CHECKS, type TrackOptions } from "./progress.ts";
import { isResponse, type NodeResponse, optionsFrom } from "./response.ts";

/** Makes a function that gives the bytes of a chunk, a string as UTF-8, and `undefined` for anything else. */
export function byteCounter(): (chunk: unknown) => number | undefined {
  // A pair of surrogates may be split between two strings.
  let isAfterHigh = false;
  return (chunk) => {
    if (typeof chunk !== "string") {
      const bytes = (chunk as ArrayBufferView | undefined)?.byteLength;
      return Number.isFinite(bytes) ? bytes : undefined;
    }
    let bytes = 0;
    for (let index = 0; index < chunk.length; index++) {
      const code = chunk.charCodeAt(index);
      bytes += code < 0x80 || (isAfterHigh && (code & 0xfc00) === 0xdc00) ? 1 : code < 0x800 ? 2 : 3;
      isAfterHigh = (code & 0xfc00) === 0xd800;
    }
    return bytes;
  };
}

interface StreamBarOptions extends TrackOptions {
  response?: ResponseInfo | NodeResponse;
  bar?: Bar;
}

export const STREAM_CHECKS: Checks<StreamBarOptions> = /* @__PURE__ */ (() => ({
  ...TRACK_CHECKS,
  bar: checkBar,
  response: (action, name, value) =>
    isResponse(value) || reject(action, name, "a Response or an IncomingMessage", value),
}))();

/** Takes a response that was given without its braces as `{ response }`. */
export function streamOptionsOf(given: object): object {
  return isResponse(given) ? { response: given } : given;
}

/** What the last response gave each bar of the user's. After a reset, the next response replaces that. */
const lastFound = new WeakMap<Bar, Loose<BarOptions>>();

export class StreamBar {
  readonly bar: Bar;
  readonly #bytesOf = byteCounter();
  /** The bytes still to come by a header that alone vouches for the total. Past them, it was about other bytes. */
  #expected = Infinity;
  /** axios decodes a body, and keeps the length that it had before. */
  readonly #mayBeDecoded: boolean;
  #isOver = false;

  constructor({ response, bar, progress, ...own }: StreamBarOptions) {
    const found = response ? optionsFrom(response) : {};
    if (bar) {
      const { options, hasEndedByItself } = modelOf(bar);
      const last = lastFound.get(bar);
      const ownOf = <Name extends "label" | "total">(name: Name) =>
        options[name] === last?.[name] ? undefined : options[name];
      // On a bar that has ended by itself, a further stream is more work.
      if (hasEndedByItself) found.total = bar.current + (found.total ?? NaN) - (found.current ?? 0);
      else found.total = ownOf("total") === undefined ? found.total ?? (last && null) : undefined;
      if (bar.current > 0) found.current = undefined;
      lastFound.set(bar, found);
      const { unit = "bytes" } = options;
      this.bar = bar.update(
        mergeOptions<BarOptions>({ ...found, label: ownOf("label") ?? found.label, message: undefined, unit }, own),
      );
    } else {
      this.bar = startBar(
        mergeOptions<TrackOptions>({ unit: byteUnitOf(progress), autoFinish: false, progress, ...found }, own),
      );
    }
    if (own.total === undefined && found.total! >= 0) this.#expected = (found.total ?? Infinity) - this.bar.current;
    this.#mayBeDecoded = response !== undefined && "data" in response;
  }

  count(chunk: unknown): void {
    const bytes = this.#bytesOf(chunk);
    if (bytes === undefined) return;
    if (bytes > this.#expected) this.#dropHeaderTotal();
    this.#expected -= bytes;
    this.bar.advance(bytes);
  }

  end(): void {
    const { bar } = this;
    if (this.#mayBeDecoded && this.#expected > 0) this.#dropHeaderTotal();
    this.#isOver = true;
    if (bar.current < (bar.total ?? 0)) bar.abort("ended early");
    else endByItself(bar);
  }

  /** A reader that just leaves gives no reason, and is no failure. */
  cancel(reason: unknown): void {
    // Late news of this stream must not end a retry that has begun on the same bar.
    if (this.#isOver && !hasEnded(this.bar.state)) return;
    this.#isOver = true;
    if (reason === undefined || reason === null) this.bar[Symbol.dispose]();
    else this.bar.abort(reason);
  }

  #dropHeaderTotal(): void {
    const { bar } = this;
    const isFromHeader = bar.total === bar.current + this.#expected;
    if (isFromHeader && !modelOf(bar)?.options.overflow) bar.update({ total: null });
    this.#expected = Infinity;
  }
}

/** Options for {@linkcode ProgressStream}. */
export interface ProgressStreamOptions extends TrackOptions {
  /** Gives the label, the total and, for a 206, the start. Options that you give yourself come first. */
  response?: Pick<Response, "headers" | "status" | "url">;
  /** A bar to count on and to end, in place of a new one. */
  bar?: Bar;
}

let callsCancel: boolean | undefined;

/** Chromium, and Bun up to 1.3, never call a transformer's `cancel`. */
function probeCancel(): boolean {
  let isCalled = false;
  new TransformStream({ cancel: () => void (isCalled = true) } as Transformer).readable.cancel().catch(() => {});
  return isCalled;
}

/** The same chunks, through a stream that hears of a cancel from its reader and of an error from its source. */
function withCancelHook<Chunk>(readable: ReadableStream<Chunk>, bar: StreamBar): ReadableStream<Chunk> {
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
  constructor(options?: ProgressStreamOptions);
  /** A response alone stands for `{ response }`. */
  constructor(response: Pick<Response, "headers" | "status" | "url">);
  constructor(given: object = {}) {
    const options: ProgressStreamOptions = streamOptionsOf(given);
    checkOptions("create progress stream", options, STREAM_CHECKS);
    const bar = new StreamBar(options);
    const transformer: Transformer<Chunk, Chunk> & { cancel(reason: unknown): void } = {
      transform(chunk, controller) {
        bar.count(chunk);
        controller.enqueue(chunk);
      },
      flush: () => bar.end(),
      cancel: (reason) => bar.cancel(reason),
    };
    super(transformer);
    this.bar = bar.bar;
    if (!(callsCancel ??= probeCancel())) {
      Object.defineProperty(this, "readable", { value: withCancelHook(this.readable, bar) });
    }
  }
}

const ACTION = "track response";

/** Gives a new response what its constructor cannot, and its clones too. */
function copyResponseFields(copy: Response, original: Response): Response {
  const { url, redirected, type, status, statusText, ok } = original;
  const { clone } = copy;
  const members = {
    url,
    redirected,
    type,
    status,
    statusText,
    ok,
    clone: () => copyResponseFields(clone.call(copy), original),
  };
  for (const [name, value] of Object.entries(members)) Object.defineProperty(copy, name, { value, configurable: true });
  return copy;
}

/**
 * The same response, with a bar on its body. The bar moves as the body is read, and ends with it.
 *
 * ```ts no-run
 * import { trackResponse } from "@konsoru/core";
 * const data = await trackResponse(await fetch("https://example.com/big.json")).json();
 * ```
 */
export function trackResponse(response: Response, options: ProgressStreamOptions = {}): Response {
  const body = (response as Response | undefined)?.body;
  if (typeof response?.headers?.get !== "function" || (body !== null && typeof body?.pipeThrough !== "function")) {
    reject(ACTION, "response", "a Response (await it first)", response);
  }
  checkOptions(ACTION, options, STREAM_CHECKS);
  if (response.bodyUsed || body?.locked) throw new TypeError(`Cannot ${ACTION}: its body has been read already`);
  if (!body) {
    // The length of a HEAD response is that of a body which does not come.
    new StreamBar({ response, ...options, total: 0, current: 0 }).end();
    return response;
  }
  // Servers send statuses that the constructor refuses.
  const status = response.status >= 200 && response.status <= 599 && ![204, 205, 304].includes(response.status)
    ? response.status
    : 200;
  const tracked = body.pipeThrough(new ProgressStream({ response, ...options }));
  return copyResponseFields(new Response(tracked, { status, headers: response.headers }), response);
}
