// The public functions, and their options.

import { TRACK_CHECKS, type TrackOptions } from "../bar/progress.ts";
import { labelOfAddress } from "../bar/response.ts";
import { publicPartOf, withoutSecrets } from "../internal/address.ts";
import { checkBoolean, checkFunction, checkOptions, type Checks, describe, reject } from "../internal/check.ts";
import { isWindows } from "../runtime/current.ts";
import { pathOfUrl, paths } from "../runtime/files.ts";
import { joinBytes } from "./body.ts";
import { checkChecksum } from "./checksum.ts";
import { toDownloadError } from "./errors.ts";
import { checkHeaders, firstHop, REQUEST_CHECKS, statusError } from "./request.ts";
import { withRetries } from "./retry.ts";
import { hasWholeBody, type HttpResponse, Source } from "./source.ts";
import { withStore } from "./store.ts";
import { type DownloadResult, Transfer } from "./transfer.ts";
import { withBar } from "./transfer_bar.ts";

/** How to fetch, and the options of the bar. */
export interface DownloadOptions extends TrackOptions {
  /** Stops the download, which rejects with the signal's reason and can be resumed. */
  signal?: AbortSignal;
  /** Sent with every request. `Range`, `If-Range` and `Accept-Encoding` are the download's own. */
  headers?: Headers | Readonly<Record<string, string>> | readonly (readonly [string, string])[];
  /** The number of retries. The count starts again whenever a retry gets new bytes. The default is 5. */
  retries?: number;
  /** Milliseconds of silence after which a try has failed. The default is 15,000; `Infinity` waits for ever. */
  timeout?: number;
  /** What the file must hash to: `sha256:`, `sha512:`, `sha1:` or `md5:`, and then hexadecimal digits. */
  checksum?: string;
  /** Fetch the whole file, whatever is on disk. */
  force?: boolean;
  /** Sends each request: for a proxy, cookies or a client certificate. It has to pass `init` on. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

const SOURCE_CHECKS: Checks<Omit<ProbeOptions, "follow" | "read">> = /* @__PURE__ */ (() => ({
  ...REQUEST_CHECKS,
  headers(action, name, value) {
    const headers = checkHeaders(action, name, value);
    const own = ["range", "if-range"].find((each) => headers.has(each));
    if (own) reject(action, name, "free of Range and If-Range", own);
  },
  fetch: checkFunction,
}))();

const DOWNLOAD_CHECKS: Checks<DownloadOptions> = /* @__PURE__ */ (() => ({
  ...TRACK_CHECKS,
  ...SOURCE_CHECKS,
  checksum: checkChecksum,
  force: checkBoolean,
}))();

/**
 * Saves an address as a file, with a bar. It skips a file that is there and up to date, goes on from a partial one,
 * and retries a transfer that breaks or stalls. The file at `path` is only ever replaced by a whole one.
 *
 * A wrong argument throws. A failure rejects with a {@linkcode DownloadError}, and an abort of the signal or
 * of the bar with its reason.
 *
 * ```ts no-run
 * import { download } from "@konsoru/core/download";
 * const { status, bytes, size } = await download("https://example.com/big.iso", "images/big.iso", { retries: 10 });
 * ```
 */
export function download(
  url: string | URL,
  path: string | URL,
  options: DownloadOptions = {},
): Promise<DownloadResult> {
  checkOptions("download", options, DOWNLOAD_CHECKS);
  const { headers, retries, timeout, fetch, checksum, force = false, ...barOptions } = options;
  const [hop, target] = [firstHop("download", url, headers), checkPath(path)];
  const address = publicPartOf(hop.url);
  return withBar(labelOfAddress(address), barOptions, async (bar, signal) => {
    const source = new Source(hop, { signal, timeout, fetch, name: target });
    const result = await withStore(target, { address, signal }, (store) => {
      const transfer = new Transfer(source, store, { bar, signal, checksum: checksum?.toLowerCase(), force });
      return withRetries(transfer, { retries, signal, bar });
    });
    // A total that the caller gave was only a guess.
    if (bar.total !== undefined) bar.update({ total: result.size });
    if (result.status === "skipped") bar.finish(bar.snapshot().message || "skipped", { outcome: "skipped" });
    else bar.finish();
    return result;
  }, (error) => toDownloadError("download", hop.url, error));
}

/** Windows would say only that there is no such file. After a colon, it would write a hidden stream of another file. */
function checkWindowsPath(path: string): void {
  const character = /[<>:"|?*\0-\x1f]/.exec(path.replace(/^([\\/]{2}[?.][\\/])?([a-z]:)?/i, ""))?.[0];
  if (character) reject("download", "path", `free of ${describe(character)}, which Windows forbids`, path);
}

/** The absolute path, so that a change of directory cannot move a download under way. */
function checkPath(path: unknown): string {
  const text = path instanceof URL && path.protocol === "file:" ? pathOfUrl(path) : path;
  if (typeof text !== "string") {
    reject("download", "path", "a string or a file: URL", path instanceof URL ? withoutSecrets(path.href) : path);
  }
  const name = text.split("/").at(-1)!.split(paths().sep).at(-1)!;
  if (/^\.{0,2}$/.test(name) || text.includes("\0")) reject("download", "path", "the name of a file", text);
  if (isWindows()) checkWindowsPath(text);
  return paths().resolve(text);
}

/** How to ask. `signal`, `headers`, `retries`, `timeout` and `fetch` are as for `download`. */
export interface ProbeOptions extends Pick<DownloadOptions, "signal" | "headers" | "retries" | "timeout" | "fetch"> {
  /** Whether to follow a redirect to this address. If not, the probe fails with the redirect's status. */
  follow?: (url: URL) => boolean;
  /** Whether to read a body with these headers into memory. With this option the request is a GET. */
  read?: (headers: Headers) => boolean;
}

const PROBE_CHECKS: Checks<ProbeOptions> =
  /* @__PURE__ */ (() => ({ ...SOURCE_CHECKS, follow: checkFunction, read: checkFunction }))();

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

/**
 * Asks what is at an address, and saves nothing. Redirects, credentials, retries and errors are those of `download`.
 *
 * ```ts no-run
 * import { probe } from "@konsoru/core/download";
 * const { size, url } = await probe("https://example.com/latest");
 * ```
 */
export function probe(url: string | URL, options: ProbeOptions = {}): Promise<ProbeResult> {
  checkOptions("probe", options, PROBE_CHECKS);
  const { headers, retries, timeout, signal, fetch, follow, read } = options;
  const hop = firstHop("probe", url, headers);
  const source = new Source(hop, { signal, timeout, fetch, follow });
  const attempt = async () => read ? await readIfWanted(source, read) : probeResultOf(await source.measure());
  return withRetries({ progress: 0, attempt }, { retries, signal }).catch((error: unknown) => {
    signal?.throwIfAborted();
    throw toDownloadError("probe", hop.url, error);
  });
}

function probeResultOf({ file, headers }: HttpResponse, body?: Uint8Array): ProbeResult {
  return { url: file.url, headers, size: body?.length ?? file.size, body };
}

function readIfWanted(source: Source, isWanted: (headers: Headers) => boolean): Promise<ProbeResult> {
  return source.request("GET", () => ({ "accept-encoding": "gzip" }), async (response) => {
    if (!hasWholeBody(response)) throw statusError(response);
    if (!isWanted(response.headers)) return probeResultOf(response);
    const chunks: Uint8Array[] = [];
    for (let chunk; (chunk = await response.read());) chunks.push(chunk);
    return probeResultOf(response, await joinBytes(chunks));
  });
}
