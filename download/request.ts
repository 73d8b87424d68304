// What `download`, `probe` and `upload` share: checks, redirects, and the timeout.

import { parseHttpUrl, publicPartOf, withoutSecrets } from "../internal/address.ts";
import { type Check, checkLimit, checkSignal, describe, reject } from "../internal/check.ts";
import { unescapeBytes } from "../internal/headers.ts";
import { onAbort, type Undo } from "../internal/hooks.ts";
import type { Fetch } from "../runtime/fetch.ts";
import { type HttpRequest, type RawResponse, sendRequest } from "../runtime/http.ts";
import { LONGEST_DELAY } from "../runtime/timers.ts";
import { networkError, TransferError } from "./errors.ts";

/** The runtime's own error would show the value, which may be a token. */
export function checkHeaders(action: string, name: string, value: unknown): Headers {
  try {
    return new Headers(value as HeadersInit | undefined);
  } catch {
    throw new TypeError(`Cannot ${action}: ${name} must be names and values that HTTP allows`);
  }
}

export const REQUEST_CHECKS: Record<"signal" | "headers" | "timeout" | "retries", Check> = {
  signal: checkSignal,
  headers: checkHeaders,
  timeout: (action, name, value) => checkLimit(action, name, value, 1),
  retries: (action, name, value) => checkLimit(action, name, value, 0),
};

/** One request on the way through redirects. The address has no credentials and no fragment. */
export type Hop = Pick<HttpRequest, "url" | "target" | "headers">;

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const FOR_ONE_ORIGIN = ["authorization", "proxy-authorization", "cookie", "host"];

/**
 * The path and query of an address, where the `kept` characters are escaped only if they were given so. `URL` escapes
 * them always, which breaks a signature.
 */
function targetOf(kept: string, text: string, base?: string): string | undefined {
  const url = parseHttpUrl(text.replaceAll("%", "%25"), base?.replaceAll("%", "%25"));
  return url && (url.pathname + url.search).replace(/%[2-7][\dA-F]/g, (escape) => {
    return `%${kept}`.includes(unescapeBytes(escape)) ? unescapeBytes(escape) : escape;
  });
}

/** Credentials move from the address to a header (RFC 7617), unless there is such a header already. */
function hopTo(url: URL, target: string | undefined, headers: Headers): Hop {
  if ((url.username || url.password) && !headers.has("authorization")) {
    headers.set("authorization", `Basic ${btoa(unescapeBytes(`${url.username}:${url.password}`))}`);
  }
  return { url: new URL(publicPartOf(url) + url.search), target: target ?? url.pathname + url.search, headers };
}

/** Throws if the address is wrong. */
export function firstHop(action: string, address: unknown, headers: unknown): Hop {
  if (typeof address !== "string" && !(address instanceof URL)) reject(action, "url", "a string or a URL", address);
  const text = String(address);
  const url = parseHttpUrl(text);
  if (!url) reject(action, "url", "an http: or https: address", withoutSecrets(text));
  // Of the characters that `URL` escapes, RFC 3986 allows only this one, and some servers refuse the others.
  return hopTo(url, targetOf("'", text), checkHeaders(action, "headers", headers));
}

/** Where a response redirects to, if it does. */
function locationOf({ status, headers }: RawResponse): string | undefined {
  // `Headers` joins the values of a header that is sent twice.
  return (REDIRECTS.includes(status) && headers.get("location")?.replace(/^(\S+)(, \1)+$/, "$1")) || undefined;
}

function redirect(from: Hop, location: string): Hop {
  // A header holds a byte in each character. As in curl, those bytes are sent back unchanged.
  const text = /[^\0-\xff]/.test(location)
    ? location
    : location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const url = parseHttpUrl(text, from.url.href);
  if (!url) {
    const shown = describe(withoutSecrets(text));
    throw new TransferError(`the server redirects to ${shown}, which is no http: or https: address`);
  }
  const headers = new Headers(from.headers);
  if (url.origin !== from.url.origin) FOR_ONE_ORIGIN.forEach((name) => headers.delete(name));
  if (url.username || url.password) headers.delete("authorization");
  return hopTo(url, targetOf("'\"<>^`{}", text, from.url.origin + from.target), headers);
}

/** The three forms of RFC 9110, 5.6.7, and the numeric zones that some servers send. */
const HTTP_DATE = /^[a-z]{3,9},? .*\d\d:\d\d:\d\d (\d{4}|GMT|UTC|[+-]\d{4})$/i;

/** Milliseconds since 1970. */
export function parseDate(text: string | null | undefined): number | undefined {
  const ending = HTTP_DATE.exec(text ?? "")?.[1];
  if (!ending) return undefined;
  // The asctime form ends with its year and names no zone, which `Date` would take for local time.
  const time = Date.parse(/^\d/.test(ending) ? `${text} GMT` : text!);
  return Number.isNaN(time) ? undefined : time;
}

/** The time by the server's clock, which may differ from ours. */
export function serverTime(headers: Headers): number {
  return parseDate(headers.get("date")) ?? Date.now();
}

/** Milliseconds that the server asks us to wait. */
function retryAfter(headers: Headers): number | undefined {
  const value = headers.get("retry-after")?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  const until = parseDate(value);
  return until === undefined ? undefined : Math.max(0, until - serverTime(headers));
}

export function statusError(response: Pick<Response, "status" | "statusText" | "headers">): TransferError {
  const { status, statusText, headers } = response;
  const isTemporary = status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505);
  const words = /^[A-Za-z' -]{1,40}$/.test(statusText) ? ` ${statusText}` : "";
  return new TransferError(`the server answered ${status}${words}`, { status, isTemporary, wait: retryAfter(headers) });
}

export interface RequestOptions<Result> {
  readonly method: string;
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
  readonly fetch?: Fetch | undefined;
  /** Gives the body from its start. */
  readonly body?: () => HttpRequest["body"];
  /** More headers. It is asked after each redirect too, since what is worth asking for depends on who is asked. */
  headersFor?(url: URL): Promise<Record<string, string>>;
  /** Throws if the redirect must not be followed. */
  checkRedirect(next: Hop, response: RawResponse, keepsBody: boolean): void;
  /** Gets the last response, and has to close its exchange unless it throws. */
  use(response: FinalResponse): Promise<Result>;
}

/** The response that the redirects have led to. */
export type FinalResponse = RawResponse & Pick<Response, "redirected"> & { url: URL; exchange: Exchange };

/** Makes a request, and follows its redirects. */
export async function request<Result>(hop: Hop, options: RequestOptions<Result>): Promise<Result> {
  let { method, body }: Partial<typeof options> = options;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const headers = new Headers({ ...Object.fromEntries(hop.headers), ...await options.headersFor?.(hop.url) });
    const exchange = new Exchange(options.timeout, options.signal);
    try {
      const raw = await exchange.send({ ...hop, method, headers, body: body?.() }, options.fetch);
      if (raw.redirectedTo) hop = redirect(hop, raw.redirectedTo);
      const location = locationOf(raw);
      // These say that the body has been dealt with, and where the result is. `fetch` takes a 301 so too, but that would
      // show success for a POST that was only sent on from http: to https:.
      const turnsToGet = body && location && (raw.status === 303 || (raw.status === 302 && method === "POST"));
      if (raw.status < 300 || turnsToGet) await exchange.finishSending();
      const read = () => exchange.read();
      if (!location) return await options.use({ ...raw, read, url: hop.url, redirected: redirects > 0, exchange });
      hop = redirect(hop, location);
      if (turnsToGet) {
        [method, body] = ["GET", undefined];
        for (const name of [...hop.headers.keys()]) if (name.startsWith("content-")) hop.headers.delete(name);
      }
      options.checkRedirect(hop, raw, body !== undefined);
    } catch (error) {
      exchange.close();
      throw error;
    }
    exchange.close();
  }
  throw new TransferError("too many redirects");
}

/** Milliseconds. */
const LATE_TIMER = 100;

/** One request and its response. Each step fails on an abort, or if the server is silent for too long. */
class Exchange {
  /** Whether the whole body of the request has been taken. */
  isSent = true;
  readonly #controller = new AbortController();
  readonly #timeout: number;
  #unlisten: Undo;
  #response: RawResponse | undefined;
  #maySend = true;
  #isReceived = false;
  #isHandedOver = false;
  /** Rejects the step that is being waited for, if there is one. */
  #interrupt: ((reason: unknown) => void) | undefined;
  /** It is `Infinity` while we wait for the caller's body: only time spent waiting for the server counts. */
  #idleSince = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(timeout: number, signal: AbortSignal | undefined) {
    signal?.throwIfAborted();
    this.#timeout = timeout;
    this.#unlisten = onAbort(signal, (reason) => this.#abort(reason));
  }

  /** Leaves the response to the program, which may never read it. `signal` takes the place of the earlier one. */
  handOver(signal: AbortSignal | undefined): void {
    this.#unlisten();
    this.#unlisten = onAbort(signal, (reason) => this.#abort(reason));
    this.#isHandedOver = true;
    if (!this.#interrupt) this.#stopTimer();
  }

  async send({ body, ...head }: Omit<HttpRequest, "signal">, fetch: Fetch | undefined): Promise<RawResponse> {
    this.isSent = !body;
    const request = { ...head, body: body && this.#sendBody(body), signal: this.#controller.signal };
    this.#response = await this.#withTimeout(() => sendRequest(request, fetch));
    this.#isReceived = head.method === "HEAD";
    return this.#response;
  }

  /** Goes on sending after an early response. Throws unless the whole body is taken. */
  async finishSending(): Promise<void> {
    if (!this.isSent) await this.#withTimeout(async () => await this.#response!.sendingEnded);
    if (this.isSent) return;
    const { message, details: { status } } = statusError(this.#response!);
    throw new TransferError(`${message}, but did not take the whole body`, {
      code: "EPIPE",
      status,
      isTemporary: true,
    });
  }

  /** Sends no more of a body that the server has refused. The response can still be read. */
  stopSending(): void {
    this.#maySend = false;
    this.#idleSince = 0;
  }

  /** The next chunk of the response's body, or `undefined` at its end. */
  async read(): Promise<Uint8Array | undefined> {
    const chunk = this.#isReceived ? undefined : await this.#withTimeout(this.#response!.read);
    this.#isReceived = !chunk;
    return chunk;
  }

  /** Fails the step that is under way, and all later ones. */
  #abort(reason: unknown): void {
    this.#interrupt?.(reason);
    this.#controller.abort(reason);
    this.close();
  }

  close(): void {
    this.stopSending();
    this.#unlisten();
    this.#stopTimer();
    // Aborting a finished request would cost its connection.
    if (!this.#isReceived || !this.isSent) this.#controller.abort();
  }

  /** Passes the request's body on. Each chunk that is taken restarts the timeout. */
  async *#sendBody(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      this.#idleSince = Infinity;
      for await (const chunk of body) {
        if (!this.#maySend) break;
        this.#idleSince = performance.now();
        yield chunk;
        if (!this.#maySend) break;
        this.#idleSince = Infinity;
      }
    } catch (error) {
      if (this.#maySend) this.#abort(error);
    }
    // To end here would tell the server that a body in chunks is whole. So it is left open until the connection drops.
    if (!this.#maySend) await new Promise(() => {});
    this.#idleSince = performance.now();
    this.isSent = true;
  }

  async #withTimeout<T>(step: () => Promise<T>): Promise<T> {
    this.#controller.signal.throwIfAborted();
    if (this.#idleSince < Infinity) this.#idleSince = performance.now();
    try {
      return await new Promise<T>((resolve, reject) => {
        this.#interrupt = reject;
        step().then(resolve, (error) => reject(networkError(error)));
        if (this.#timer === undefined) this.#checkTimeout();
      });
    } finally {
      this.#interrupt = undefined;
      if (this.#isHandedOver) this.#stopTimer();
    }
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** One timer serves many steps, since setting one for each chunk slows a fast transfer. */
  #checkTimeout(hasWaitedLonger = false): void {
    this.#timer = undefined;
    if (!this.#interrupt) return;
    const left = this.#timeout - Math.max(0, performance.now() - this.#idleSince);
    // A timer that is late shows that the program was blocked, so what the server sent meanwhile is still unread.
    const isLate = left < -LATE_TIMER && !hasWaitedLonger;
    if (left > 0 || isLate) {
      this.#timer = setTimeout(() => this.#checkTimeout(isLate), isLate ? LATE_TIMER : Math.min(left, LONGEST_DELAY));
      return;
    }
    const reason = `the server ${this.isSent ? "sent" : "took"} nothing for ${this.#timeout / 1000}s`;
    this.#abort(new TransferError(reason, { code: "ETIMEDOUT", isTemporary: true }));
  }
}
