import { checkFunction, checkOptions, type Checks } from "../internal/check.ts";
import { publicPartOf } from "./address.ts";
import { type Answer, hasWholeBody, refusal, sizeOf } from "./answer.ts";
import { joinBytes } from "./body.ts";
import { toDownloadError } from "./error.ts";
import { checkHeaders, checkUrl, type DownloadOptions, REQUEST_CHECKS } from "./options.ts";
import { persist } from "./retry.ts";
import { Source } from "./source.ts";

/** How to ask. `signal`, `headers`, `retries`, `timeout` and `fetch` are as for `download`. */
export interface ProbeOptions extends Pick<DownloadOptions, "signal" | "headers" | "retries" | "timeout" | "fetch"> {
  /** Whether to follow a redirect to this address. If not, the probe fails with the redirect's status. */
  follow?: (url: URL) => boolean;
  /** Whether to read a body with these headers into memory. With this option the request is a GET. */
  read?: (headers: Headers) => boolean;
}

/** What is at an address. */
export interface ProbeResult {
  /** The address that the redirects led to. It has no credentials, but it does have its query. */
  url: string;
  /** The headers of the response. */
  headers: Headers;
  /** The size that a download would have, if the server tells it. */
  size: number | undefined;
  /** The body, if `read` asked for it. */
  body: Uint8Array | undefined;
}

const ACTION = "probe";
const CHECKS: Checks<ProbeOptions> = { ...REQUEST_CHECKS, follow: checkFunction, read: checkFunction };

function resultOf(answer: Answer, body?: Uint8Array): ProbeResult {
  return { url: answer.url, headers: answer.headers, size: body?.length ?? sizeOf(answer), body };
}

function readPage(source: Source, isWanted: (headers: Headers) => boolean): Promise<ProbeResult> {
  return source.ask("GET", { "accept-encoding": "gzip" }, async (answer) => {
    if (!hasWholeBody(answer)) throw refusal(answer);
    if (!isWanted(answer.headers)) return resultOf(answer);
    const chunks: Uint8Array[] = [];
    for (let chunk; (chunk = await answer.read());) chunks.push(chunk);
    return resultOf(answer, joinBytes(chunks));
  });
}

/**
 * Asks what is at an address, and saves nothing. Redirects, credentials, retries and errors are those of `download`.
 *
 * ```ts no-run
 * import { probe } from "@konsoru/core/download";
 * const { size, url } = await probe("https://example.com/latest");
 * ```
 */
export function probe(url: string | URL, options: ProbeOptions = {}): Promise<ProbeResult> {
  checkOptions(ACTION, options, CHECKS);
  const { headers, retries, timeout, signal, fetch, follow, read } = options;
  const parsed = checkUrl(ACTION, url);
  const source = new Source(parsed, { headers: checkHeaders(ACTION, headers), signal, timeout, fetch, follow });
  const attempt = async () => read ? await readPage(source, read) : resultOf(await source.measure());
  return persist({ reached: 0, attempt }, { retries, signal }).catch((error: unknown) => {
    signal?.throwIfAborted();
    throw toDownloadError(ACTION, publicPartOf(parsed), error);
  });
}
