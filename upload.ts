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

import { TRACK_CHECKS, type TrackOptions } from "./bar/progress.ts";
import { labelOfAddress } from "./bar/response.ts";
import { firstHop, REQUEST_CHECKS } from "./download/request.ts";
import { withBar } from "./download/transfer_bar.ts";
import { checkInteger, checkOptions, type Checks, checkString, reject } from "./internal/check.ts";
import { type RequestBody, toRequestBody } from "./upload/body.ts";
import { send, toUploadError } from "./upload/send.ts";

/** How to send, and the options of the bar. */
export interface UploadOptions extends TrackOptions {
  /** The default is `"POST"`. */
  method?: string;
  /** Sent with every request, but credentials do not follow a redirect to another origin. */
  headers?: Headers | Readonly<Record<string, string>> | readonly (readonly [string, string])[];
  /** The number of bytes in a stream. It is sent as `Content-Length`, and a stream of another length fails. */
  size?: number;
  /**
   * The number of retries after a cut, a stall or a status such as 503. The default is 0, since a request may not be safe
   * to repeat. A stream cannot be sent again, so it takes only 0.
   */
  retries?: number;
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

/**
 * Sends a body, with a bar that counts what the socket has taken and ends with the server's answer. Like `fetch`, it
 * follows redirects and resolves with the `Response` whatever its status; outside 2xx the bar fails.
 *
 * A wrong argument throws. A broken connection rejects with an error whose `code` names the cause, and an abort of the
 * signal or of the bar with its reason. Nothing is sent twice unless a redirect or `retries` asks for it.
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
    | URLSearchParams
    | ArrayBuffer
    | ArrayBufferView
    | string
    | ReadableStream<Uint8Array>
    | ReadableStream<string>
    | AsyncIterable<Uint8Array | string>,
  options: UploadOptions = {},
): Promise<Response> {
  checkOptions("upload", options, UPLOAD_CHECKS);
  const { method = "POST", headers, size, retries = 0, timeout = DEFAULT_TIMEOUT, ...barOptions } = options;
  const hop = firstHop("upload", url, headers);
  const content = describeBody(hop.headers, toRequestBody(body), size);
  if (content.cancel && retries > 0) reject("upload", "retries", "0 for a stream", retries, RangeError);
  const total = content.size === undefined ? {} : { total: content.size };
  return withBar(content.name || labelOfAddress(hop.url.href), { ...barOptions, ...total }, async (bar, signal) => {
    const settings = { method: method.toUpperCase(), retries, timeout, bar, signal, answerSignal: options.signal };
    const response = await send(hop, content, settings).finally(() => content.cancel?.(signal.reason));
    // A total that the caller gave was only a guess.
    if (response.ok && bar.total !== undefined) bar.update({ total: bar.current });
    if (response.ok) bar.finish();
    return response;
  }, (error) => toUploadError(hop.url, error));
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
  if (body.type && (body.isForm || !headers.has("content-type"))) headers.set("content-type", body.type);
  if (!headers.has("accept-encoding")) headers.set("accept-encoding", "identity");
  return { ...body, size };
}
