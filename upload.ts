/**
 * An upload with a bar. On Deno it needs `--allow-net`.
 *
 * ```ts no-run
 * import { upload } from "@konsoru/core/upload";
 * const response = await upload("https://example.com/notes", new File(["Hello"], "notes.txt"));
 * ```
 *
 * @module
 */

import type { Bar } from "./bar/bar.ts";
import { TRACK_CHECKS, type TrackOptions } from "./bar/progress.ts";
import { labelOfAddress } from "./bar/response.ts";
import { openBody } from "./download/body.ts";
import { reasonOf, TransferError } from "./download/errors.ts";
import { type FinalResponse, firstHop, request, REQUEST_CHECKS, statusError } from "./download/request.ts";
import { moveBarTo, withBar } from "./download/transfer_bar.ts";
import { withoutSecrets } from "./internal/address.ts";
import { checkInteger, checkOptions, type Checks, checkString, reject } from "./internal/check.ts";
import { type RequestBody, toRequestBody, withExactSize } from "./upload/body.ts";

/** How to send, and the options of the bar. */
export interface UploadOptions extends TrackOptions {
  /** The default is `"POST"`. */
  method?: string;
  /** Sent with every request, but credentials do not follow a redirect to another origin. */
  headers?: Headers | Readonly<Record<string, string>> | readonly (readonly [string, string])[];
  /** The number of bytes in a stream. It is sent as `Content-Length`, and a stream of another length fails. */
  size?: number;
  /** Stops the upload, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Milliseconds for which the socket may take and give nothing. The default is 120,000; `Infinity` waits for ever. */
  timeout?: number;
}

const UPLOAD_CHECKS: Checks<UploadOptions> = /* @__PURE__ */ (() => ({
  ...TRACK_CHECKS,
  method(action, name, value) {
    const isValid = /^(?!(GET|HEAD|CONNECT|TRACE)$)[\w-]+$/i.test(checkString(action, name, value));
    if (!isValid) reject(action, name, "an HTTP method that takes a body", value);
  },
  ...REQUEST_CHECKS,
  size: (action, name, value) => checkInteger(action, name, value, 0),
}))();

/** Longer than a download's: after the last byte, the server may still have megabytes to read, and a file to store. */
const DEFAULT_TIMEOUT = 120_000;
/** Bytes that are handed to the socket, and counted, at a time. */
const STEP_SIZE = 65_536;
/** Bytes of a response that are read unasked, so that a caller who ignores it leaves nothing open. */
const RESPONSE_BUFFER = { highWaterMark: 1_048_576, size: (chunk: Uint8Array) => chunk.length };
const WITHOUT_BODY = [204, 205, 304];

/**
 * Sends a body, with a bar that counts what the socket has taken and ends with the server's answer. Like `fetch`, it
 * follows redirects and resolves with the `Response` whatever its status; outside 2xx the bar fails.
 *
 * A wrong argument throws. A broken connection rejects with an error whose `code` names the cause, and an abort of the
 * signal or of the bar with its reason. Nothing is sent twice unless a redirect asks for it.
 *
 * ```ts no-run
 * import { openAsBlob } from "node:fs";
 * import { upload } from "@konsoru/core/upload";
 * const response = await upload("https://example.com/video.mp4", await openAsBlob("video.mp4"), { method: "PUT" });
 * if (!response.ok) throw new Error(await response.text());
 * ```
 */
export function upload(
  url: string | URL,
  body:
    | Blob
    | FormData
    | ArrayBuffer
    | ArrayBufferView
    | string
    | ReadableStream<Uint8Array>
    | ReadableStream<string>
    | AsyncIterable<Uint8Array | string>,
  options: UploadOptions = {},
): Promise<Response> {
  checkOptions("upload", options, UPLOAD_CHECKS);
  const { method = "POST", headers, size, timeout = DEFAULT_TIMEOUT, ...barOptions } = options;
  const hop = firstHop("upload", url, headers);
  const content = describeBody(hop.headers, toRequestBody(body), size);
  const total = content.size === undefined ? {} : { total: content.size };
  return withBar(content.name || labelOfAddress(hop.url.href), { ...barOptions, ...total }, async (bar, signal) => {
    const response = await request(hop, {
      method: method.toUpperCase(),
      timeout,
      signal,
      body: () => countedChunks(content, bar),
      use: (final) => toResponse(final, options.signal),
      checkRedirect(url, { status }, keepsBody) {
        if (!keepsBody || !content.cancel) return;
        const reason = `the server redirects to ${withoutSecrets(url.href)}, and a stream cannot be sent again`;
        throw new TransferError(reason, { status });
      },
    }).finally(() => content.cancel?.(signal.reason));
    // A total that the caller gave was only a guess.
    if (response.ok && bar.total !== undefined) bar.update({ total: bar.current });
    if (response.ok) bar.finish();
    else bar.abort(statusError(response).message);
    return response;
  }, (error) => toUploadError(hop.url, error));
}

/** An error of the caller's own body, or the reason of an abort, is passed on as it is. */
function toUploadError(url: URL, error: unknown): unknown {
  if (!(error instanceof TransferError)) return error;
  const { code, status } = error.details;
  return Object.assign(new Error(`Cannot upload to ${withoutSecrets(url.href)}: ${reasonOf(error)}`), { code, status });
}

/** Sets the headers that tell of the body, and gives the body with the size that the caller has stated. */
function describeBody(headers: Headers, body: RequestBody, givenSize: number | undefined): RequestBody {
  const length = headers.get("content-length");
  const size = body.size ?? givenSize ?? (length && /^\d{1,15}$/.test(length) ? Number(length) : undefined);
  if (givenSize !== undefined && givenSize !== size) {
    reject("upload", "size", `the body's size of ${size}`, givenSize, RangeError);
  }
  if (length !== null && length !== String(size)) {
    reject("upload", "Content-Length", "the body's size", length, RangeError);
  }
  headers.delete("transfer-encoding");
  if (size !== undefined) headers.set("content-length", String(size));
  // Only we know a form's boundary.
  if (body.type && (!headers.has("content-type") || body.type.includes("boundary="))) {
    headers.set("content-type", body.type);
  }
  if (!headers.has("accept-encoding")) headers.set("accept-encoding", "identity");
  return { ...body, size };
}

async function* countedChunks(body: RequestBody, bar: Bar): AsyncGenerator<Uint8Array> {
  moveBarTo(bar, 0);
  for await (const chunk of body.size === undefined ? body.chunks() : withExactSize(body.chunks(), body.size)) {
    for (let start = 0; start < chunk.length; start += STEP_SIZE) {
      const step = chunk.subarray(start, start + STEP_SIZE);
      yield step;
      bar.advance(step.length);
    }
  }
}

/**
 * The exchange stays open until the response's body has ended, or is cancelled. Only the caller's own signal can stop
 * that body, which outlives the bar.
 */
async function toResponse(final: FinalResponse, signal: AbortSignal | undefined): Promise<Response> {
  const { status, statusText, headers, url, redirected, exchange } = final;
  if (status < 200 || status > 599) throw statusError(final);
  exchange.stopSending();
  exchange.abortOn(signal);
  const { read } = await openBody(final, [], true);

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const chunk = await read().catch((error: unknown) => {
      exchange.close();
      throw toUploadError(url, error);
    });
    if (chunk) return controller.enqueue(chunk);
    exchange.close();
    controller.close();
  }

  const stream = new ReadableStream({ pull, cancel: () => exchange.close() }, RESPONSE_BUFFER);
  const response = new Response(WITHOUT_BODY.includes(status) ? null : stream, { status, statusText, headers });
  return Object.defineProperties(response, { url: { value: url.href }, redirected: { value: redirected } });
}
