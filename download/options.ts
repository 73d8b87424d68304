import {
  checkBoolean,
  checkFunction,
  checkLimit,
  type Checks,
  checkSignal,
  checkString,
  describe,
  reject,
} from "../internal/check.ts";
import { BAR_CHECKS } from "../bar/bar.ts";
import { checkProgress, type TrackOptions } from "../bar/progress.ts";
import { isWindows, pathOfUrl, paths } from "../runtime/files.ts";
import { isHttp } from "./address.ts";
import { DIGITS, isChecksum } from "./checksum.ts";
import { withoutSecrets } from "./error.ts";

/** How to fetch, and the options of the bar. */
export interface DownloadOptions extends TrackOptions {
  /** Stops the download, which rejects with the signal's reason and can be resumed. */
  signal?: AbortSignal;
  /** Sent with every request. `Range`, `If-Range` and `Accept-Encoding` are the download's own. */
  headers?: Headers | Readonly<Record<string, string>> | readonly (readonly [string, string])[];
  /** How often to try again while no try gets further than those before it. The default is 5. */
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

/** What a download did. */
export interface DownloadResult {
  /** `"resumed"` if it kept bytes from before the call, and `"skipped"` if the file was there already. */
  status: "new" | "resumed" | "skipped";
  /** The bytes of the file that this call received. Each counts once, even if it had to be sent twice. */
  bytes: number;
  /** The size of the file. */
  size: number;
  /** The address that the redirects led to. It has no credentials, but it does have its query. */
  url: string;
  /** The headers of the last response about the file. */
  headers: Headers;
}

export const ACTION = "download";

/** The options that say how requests are made. */
type RequestOptions = Pick<DownloadOptions, "signal" | "headers" | "retries" | "timeout" | "fetch">;

export const REQUEST_CHECKS: Checks<RequestOptions> = {
  signal: checkSignal,
  // See checkHeaders.
  headers: () => {},
  retries: (action, name, retries) => checkLimit(action, name, retries, 0),
  timeout: (action, name, timeout) => checkLimit(action, name, timeout, 1),
  fetch: checkFunction,
};

export const DOWNLOAD_CHECKS: Checks<DownloadOptions> = {
  ...BAR_CHECKS,
  ...REQUEST_CHECKS,
  progress: checkProgress,
  checksum: checkChecksum,
  force: checkBoolean,
};

function checkChecksum(action: string, name: string, value: unknown): void {
  if (isChecksum(checkString(action, name, value).toLowerCase())) return;
  const forms = [...DIGITS].map(([algorithm, digits]) => `${algorithm}:<${digits} hex digits>`);
  reject(action, name, `one of ${forms.join(", ")}`, value);
}

export function checkUrl(action: string, url: unknown): URL {
  if (typeof url !== "string" && !(url instanceof URL)) reject(action, "url", "a string or a URL", url);
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined;
  if (parsed && isHttp(parsed)) return parsed;
  // A password with a stray slash is one reason why an address does not parse.
  reject(action, "url", "an http: or https: address", withoutSecrets(String(url).replace(/(?<=\/\/).*@/s, "")));
}

/** Windows would say only that there is no such file. After a colon, it would write a hidden stream of another file. */
function checkWindowsPath(path: string): void {
  const character = /[<>:"|?*\0-\x1f]/.exec(path.replace(/^([\\/]{2}[?.][\\/])?([a-z]:)?/i, ""))?.[0];
  if (character) reject(ACTION, "path", `free of ${describe(character)}, which Windows forbids`, path);
}

/** The absolute path, so that a change of directory cannot move a download under way. */
export function checkPath(path: unknown): string {
  const text = path instanceof URL && path.protocol === "file:" ? pathOfUrl(path) : path;
  if (typeof text !== "string") {
    reject(ACTION, "path", "a string or a file: URL", path instanceof URL ? withoutSecrets(path.href) : path);
  }
  const name = text.split("/").at(-1)!.split(paths().sep).at(-1)!;
  if (/^\.{0,2}$/.test(name) || text.includes("\0")) reject(ACTION, "path", "the name of a file", text);
  if (isWindows()) checkWindowsPath(text);
  return paths().resolve(text);
}

/** The runtime's own error would show the value, which may be a token. */
export function checkHeaders(action: string, given: DownloadOptions["headers"]): Headers {
  let headers: Headers;
  try {
    headers = new Headers(given as HeadersInit | undefined);
  } catch {
    throw new TypeError(`Cannot ${action}: headers must be names and values that HTTP allows`);
  }
  for (const name of ["range", "if-range"]) {
    if (headers.has(name)) reject(action, "headers", "free of Range and If-Range", name);
  }
  return headers;
}
