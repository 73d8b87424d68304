import { checkOptions, reject } from "../internal/check.ts";
import { ProgressStream, type ProgressStreamOptions } from "./stream.ts";
import { STREAM_CHECKS, StreamBar } from "./stream_bar.ts";

const ACTION = "track response";

/** Gives a new response what its constructor cannot, and its clones too. */
function resemble(copy: Response, original: Response): Response {
  const { url, redirected, type, status, statusText, ok } = original;
  const { clone } = copy;
  const members = { url, redirected, type, status, statusText, ok, clone: () => resemble(clone.call(copy), original) };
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
  return resemble(new Response(tracked, { status, headers: response.headers }), response);
}
