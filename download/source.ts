// The server's side of a download: the requests for an address, and what their responses say about the file.

import { publicPartOf } from "../internal/address.ts";
import { decodePercent, extentOf, offeredName } from "../internal/headers.ts";
import type { Fetch } from "../runtime/fetch.ts";
import type { RawResponse } from "../runtime/http.ts";
import { type Body, openBody } from "./body.ts";
import { digestIn, sha256 } from "./checksum.ts";
import type { Route, ServerFile } from "./decision.ts";
import { TransferError } from "./errors.ts";
import { type FinalResponse, type Hop, parseDate, request, serverTime, statusError } from "./request.ts";

/** The response that the redirects have led to. */
export interface HttpResponse extends Body, Pick<RawResponse, "status" | "statusText" | "headers" | "checksChunks"> {
  /** Its `size` is known only if it is also known where the body lies in the file. */
  readonly file: ServerFile;
  /** Where the body starts in the file. */
  readonly start: number;
}

const DEFAULT_TIMEOUT = 15_000;

/** Query parameters that grant access to a file but do not choose it: those of S3, Google, Azure, CDNs and nginx. */
const SIGNATURES = [
  /^(x-(amz|goog|oss)-.*|key-pair-id|.*access_?(key)?id|policy|jwt|hmac|hdnts|auth_key|md5|exp)$/i,
  /^(s[eprtv]|spr|sk[a-z]{1,3}|(.*[_-])?(sig|sign|signature|token|expires?|expiry)_*)$/i,
];

function withoutSignature(url: URL): { address: string; hasQuery: boolean; isSigned: boolean } {
  const parameters = url.search.slice(1).split("&").filter(Boolean);
  const query = parameters.filter((each) => !SIGNATURES.some((name) => name.test(each.replace(/=.*/s, ""))));
  const address = `${publicPartOf(url)}?${query.join("&")}`;
  return { address, hasQuery: query.length > 0, isSigned: query.length < parameters.length };
}

export function routeOf(first: URL, last = first): Route {
  const [from, to] = [withoutSignature(first), withoutSignature(last)];
  return {
    url: last.href,
    // A hash, since it goes into the record, and a query may be secret.
    route: sha256(`${from.address}\n${to.address}`),
    directRoute: sha256(`${from.address}\n${from.address}`),
    isSigned: from.isSigned || to.isSigned,
    hasQuery: from.hasQuery,
  };
}

export function isStrongTag(text: string): boolean {
  return /^"[!#-~]*"$/.test(text);
}

/** Whether a date has the one form that `If-Range` takes. */
export function isExactDate(text: string): boolean {
  return /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/.test(text);
}

function validatorOf(headers: Headers): string | undefined {
  const [tag, modified] = [headers.get("etag") ?? "", headers.get("last-modified") ?? ""];
  if (isStrongTag(tag)) return tag;
  // A file can change twice within the second that its date names.
  const age = (parseDate(headers.get("date")) ?? 0) - Date.parse(modified);
  return isExactDate(modified) && age >= 1000 ? modified : undefined;
}

export function hasWholeBody({ status }: { readonly status: number }): boolean {
  return status === 200 || status === 203;
}

/** What the headers say of the file, and of the body's place in it. */
function describeFile(raw: RawResponse, route: Route, isAsSent: boolean): Pick<HttpResponse, "file" | "start"> {
  const { status } = raw;
  const time = serverTime(raw.headers);
  // The headers of a compressed body do not speak of the bytes that we save.
  const headers = new Headers(isAsSent ? raw.headers : undefined);
  headers.delete("content-encoding");
  const extent = extentOf(status, headers);
  const isPlaced = hasWholeBody(raw) || (extent.end !== undefined && extent.total !== undefined);
  const { start = 0, total } = isPlaced ? extent : {};
  const size = status === 416 && headers.get("content-range") === "bytes */0" ? 0 : total;
  const [etag, modified] = ["etag", "last-modified"].map((name) => headers.get(name) || undefined);
  const version = { etag, modified, validator: validatorOf(headers), size, digest: digestIn(headers) };
  return { file: { ...route, ...version, time, clockLag: Date.now() - time }, start };
}

interface Settings {
  readonly signal: AbortSignal | undefined;
  readonly timeout: number | undefined;
  readonly fetch: Fetch | undefined;
  readonly follow?: ((url: URL) => boolean) | undefined;
  /** What the file is to be called here. */
  readonly name?: string;
}

export class Source {
  /** The route before any redirect. */
  readonly first: Route;
  readonly #hop: Hop;
  readonly #settings: Settings;

  constructor(hop: Hop, settings: Settings) {
    this.#hop = hop;
    // Sizes and ranges have to be those of the bytes on disk.
    this.#hop.headers.set("accept-encoding", "identity");
    this.#settings = settings;
    this.first = routeOf(hop.url);
  }

  /** Makes a request, follows its redirects, and closes the connection once `use` is done. */
  request<T>(
    method: "GET" | "HEAD",
    headersFor: (route: Route) => Record<string, string> | Promise<Record<string, string>>,
    use: (response: HttpResponse) => T | Promise<T>,
  ): Promise<T> {
    const { timeout = DEFAULT_TIMEOUT, follow } = this.#settings;
    return request(this.#hop, {
      ...this.#settings,
      method,
      timeout,
      headersFor: async (url) => await headersFor(routeOf(this.#hop.url, url)),
      checkRedirect({ url }, raw) {
        if (follow && !follow(new URL(url))) throw statusError(raw);
      },
      use: (response) => this.#open(method, response).then(use).finally(() => response.exchange.close()),
    });
  }

  /** The headers of the file without its body: by HEAD, or by a GET of one byte, which an empty file does not have. */
  describe(method: "GET" | "HEAD"): Promise<HttpResponse> {
    return this.request(method, () => ({ ...(method === "GET" && { range: "bytes=0-0" }) }), (response) => {
      if (hasWholeBody(response) || (method === "GET" && [206, 416].includes(response.status))) return response;
      throw statusError(response);
    });
  }

  /** A response that tells the size, if any does. Some servers answer every HEAD with a length of 0. */
  async measure(): Promise<HttpResponse> {
    const head = await this.ifAnswered(this.describe("HEAD"));
    if (head?.file.size) return head;
    if (head && head.file.size === undefined) return await this.ifAnswered(this.describe("GET")) ?? head;
    const part = await this.describe("GET");
    return head && part.status === 416 ? head : part;
  }

  /** For a request that we can do without: a failure is no answer, unless the server asks us to wait. */
  async ifAnswered<T>(request: Promise<T>): Promise<T | undefined> {
    try {
      return await request;
    } catch (error) {
      this.#settings.signal?.throwIfAborted();
      if (!(error instanceof TransferError)) throw error;
      const { status, isTemporary, wait } = error.details;
      if (status === 429 || (isTemporary && wait !== undefined)) throw error;
    }
  }

  async #open(method: string, raw: FinalResponse): Promise<HttpResponse> {
    const paths = [this.#hop.url, raw.url].map(({ pathname }) => decodePercent(pathname));
    const names = [...paths, offeredName(raw.headers), this.#settings.name ?? ""];
    const body = await openBody(raw, names, method === "GET" && hasWholeBody(raw));
    return { ...raw, ...body, ...describeFile(raw, routeOf(this.#hop.url, raw.url), body.isAsSent) };
  }
}
