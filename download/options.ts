import { checkLimit, type Checks, reject } from "../internal/check.ts";
import { BAR_CHECKS } from "../bar/bar.ts";
import { checkProgress, type TrackOptions } from "../bar/progress.ts";
import { pathOfUrl, paths } from "../runtime/files.ts";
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
}

/** What a download did. */
export interface DownloadResult {
  /** `"resumed"` if it kept bytes from before the call, and `"skipped"` if the file was there at the right size. */
  status: "new" | "resumed" | "skipped";
  /** The bytes of the file that this call received. Each counts once, even if it had to be sent twice. */
  bytes: number;
  /** The size of the file. */
  size: number;
}

export const ACTION = "download";

export const DOWNLOAD_CHECKS: Checks<DownloadOptions> = {
  ...BAR_CHECKS,
  progress: checkProgress,
  // See checkHeaders.
  headers: () => {},
  retries: (action, name, retries) => checkLimit(action, name, retries, 0),
  timeout: (action, name, timeout) => checkLimit(action, name, timeout, 1),
};

export function checkUrl(url: unknown): URL {
  if (typeof url !== "string" && !(url instanceof URL)) reject(ACTION, "url", "a string or a URL", url);
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined;
  if (parsed?.protocol === "http:" || parsed?.protocol === "https:") return parsed;
  // A password with a stray slash is one reason why an address does not parse.
  reject(ACTION, "url", "an http: or https: address", withoutSecrets(String(url).replace(/(?<=\/\/).*@/s, "")));
}

/** The absolute path, so that a change of directory cannot move a download under way. */
export function checkPath(path: unknown): string {
  const text = path instanceof URL && path.protocol === "file:" ? pathOfUrl(path) : path;
  if (typeof text !== "string") {
    reject(ACTION, "path", "a string or a file: URL", path instanceof URL ? withoutSecrets(path.href) : path);
  }
  const name = text.split("/").at(-1)!.split(paths().sep).at(-1)!;
  if (/^\.{0,2}$/.test(name) || text.includes("\0")) reject(ACTION, "path", "the name of a file", text);
  return paths().resolve(text);
}

/** The runtime's own error would show the value, which may be a token. */
export function checkHeaders(given: DownloadOptions["headers"]): Headers {
  let headers: Headers;
  try {
    headers = new Headers(given as HeadersInit | undefined);
  } catch {
    throw new TypeError(`Cannot ${ACTION}: headers must be names and values that HTTP allows`);
  }
  for (const name of ["range", "if-range"]) {
    if (headers.has(name)) reject(ACTION, "headers", "free of Range and If-Range", name);
  }
  return headers;
}
