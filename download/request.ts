// What `download`, `probe` and `upload` share: checks, the bar, redirects, and the watch for silence.

import type { Bar, BarOptions } from "../bar/bar.ts";
import { hasEnded, mergeOptions } from "../bar/model/types.ts";
import { byteUnitOf, startBar, type TrackOptions } from "../bar/progress.ts";
import { checkLimit, describe, reject } from "../internal/check.ts";
import { unescapeBytes } from "../internal/headers.ts";
import { onAbort, type Undo, undoAll } from "../internal/hooks.ts";
import { type Fetch, type HttpRequest, type RawResponse, sendRequest } from "../runtime/http.ts";
import { LONGEST_DELAY } from "../runtime/timers.ts";
import { networkError, TransferError, withoutSecrets } from "./errors.ts";

export function checkTimeout(action: string, name: string, value: unknown): void {
  checkLimit(action, name, value, 1);
}

/** The runtime's own error would show the value, which may be a token. */
export function checkHeaders(action: string, name: string, value: unknown): Headers {
  try {
    return new Headers(value as HeadersInit | undefined);
  } catch {
    throw new TypeError(`Cannot ${action}: ${name} must be names and values that HTTP allows`);
  }
}

export interface TransferBar {
  readonly bar: Bar;
  /** Aborts with the bar, or with the caller's signal. */
  readonly signal: AbortSignal;
  readonly unlisten: Undo;
}

/** `known` holds what the caller's options may replace. */
export function startTransferBar(known: BarOptions, { progress, ...given }: TrackOptions): TransferBar {
  const options = mergeOptions<BarOptions>({ unit: byteUnitOf(progress), ...known }, given);
  // The last byte is not the end: a file has yet to be put in place, or the server has yet to answer.
  const bar = startBar({ ...options, current: 0, autoFinish: false, ...(progress && { progress }) });
  // A bar that its parent has finished no longer hears the caller's signal. `AbortSignal.any` would leave a trace of
  // every transfer on a signal that lives long.
  const controller = new AbortController();
  const undos = [given.signal, bar.signal].map((signal) => {
    if (signal?.aborted) controller.abort(signal.reason);
    return onAbort(signal, (reason) => controller.abort(reason));
  });
  return { bar, signal: controller.signal, unlisten: undoAll(undos) };
}

/** Sets the count without adding to the speed. */
export function moveBarTo(bar: Bar, current: number): void {
  // A reset would reopen a bar that someone else has ended.
  if (hasEnded(bar.state)) return;
  if (current < bar.current) bar.reset();
  if (current !== bar.current) bar.update({ current });
}

/** One request on the way through redirects. The address has no credentials and no fragment. */
export type Hop = Pick<HttpRequest, "url" | "target" | "headers">;

export const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const FOR_ONE_ORIGIN = ["authorization", "proxy-authorization", "cookie", "host"];

function parseHttpUrl(text: string, base?: string): URL | undefined {
  const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

/** Without query or credentials: fit for messages and for the record. */
export function publicPartOf({ origin, pathname }: URL): string {
  return origin + pathname;
}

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
  // A password with a stray slash is one reason why an address does not parse.
  if (!url) reject(action, "url", "an http: or https: address", withoutSecrets(text.replace(/(?<=\/\/).*@/s, "")));
  // Of the characters that `URL` escapes, RFC 3986 allows only this one, and some servers refuse the others.
  return hopTo(url, targetOf("'", text), checkHeaders(action, "headers", headers));
}

/** Where a response redirects to, if it does. */
export function locationOf({ status, headers }: RawResponse): string | undefined {
  // `Headers` joins the values of a header that is sent twice.
  return (REDIRECTS.includes(status) && headers.get("location")?.replace(/^(\S+)(, \1)+$/, "$1")) || undefined;
}

export function redirect(from: Hop, location: string): Hop {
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

/** One request and its response. Each step fails on an abort, or if the server is silent for too long. */
export class Exchange {
  readonly #controller = new AbortController();
  readonly #timeout: number;
  readonly #unlisten: Undo;
  #response: RawResponse | undefined;
  #isSent = true;
  #maySend = true;
  #isReceived = false;
  /** Rejects the step that is being waited for, if there is one. */
  #interrupt: ((reason: unknown) => void) | undefined;
  /** It is `Infinity` while we wait for the caller's body: only time spent waiting for the server counts. */
  #silentSince = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(timeout: number, signal: AbortSignal | undefined) {
    signal?.throwIfAborted();
    this.#timeout = timeout;
    this.#unlisten = onAbort(signal, (reason) => this.abort(reason));
  }

  async send(
    hop: Hop,
    method: string,
    via: { fetch?: Fetch | undefined; body?: HttpRequest["body"] },
  ): Promise<RawResponse> {
    this.#isSent = !via.body;
    const request = { ...hop, method, body: via.body && this.#feed(via.body), signal: this.#controller.signal };
    this.#response = await this.#watch(() => sendRequest(request, via.fetch));
    this.#isReceived = method === "HEAD";
    return this.#response;
  }

  /** Goes on sending after an early response. Resolves to whether the whole body was taken. */
  async finishSending(): Promise<boolean> {
    if (!this.#isSent) await this.#watch(async () => await this.#response!.sendingEnded);
    return this.#isSent;
  }

  /** Sends no more of a body that the server has refused. The response can still be read. */
  stopSending(): void {
    this.#maySend = false;
    this.#silentSince = 0;
  }

  /** The next chunk of the response's body, or `undefined` at its end. */
  async read(): Promise<Uint8Array | undefined> {
    const chunk = this.#isReceived ? undefined : await this.#watch(this.#response!.read);
    this.#isReceived = !chunk;
    return chunk;
  }

  /** Fails the step that is under way, and all later ones. */
  abort(reason: unknown): void {
    this.stopSending();
    this.#interrupt?.(reason);
    this.#controller.abort(reason);
  }

  close(): void {
    this.stopSending();
    this.#unlisten();
    clearTimeout(this.#timer);
    // Aborting a finished request would cost its connection.
    if (!this.#isReceived || !this.#isSent) this.#controller.abort();
  }

  /** Passes the request's body on. Each chunk that is taken is a sign of life. */
  async *#feed(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      this.#silentSince = Infinity;
      for await (const chunk of body) {
        if (!this.#maySend) break;
        this.#silentSince = performance.now();
        yield chunk;
        if (!this.#maySend) break;
        this.#silentSince = Infinity;
      }
    } catch (error) {
      if (this.#maySend) this.abort(error);
    }
    // To end here would tell the server that a body in chunks is whole. So it is left open until the connection drops.
    if (!this.#maySend) await new Promise(() => {});
    this.#silentSince = performance.now();
    this.#isSent = true;
  }

  async #watch<T>(step: () => Promise<T>): Promise<T> {
    this.#controller.signal.throwIfAborted();
    if (this.#silentSince < Infinity) this.#silentSince = performance.now();
    try {
      return await new Promise<T>((resolve, reject) => {
        this.#interrupt = reject;
        step().then(resolve, (error) => reject(networkError(error)));
        if (this.#timer === undefined) this.#checkSilence();
      });
    } finally {
      this.#interrupt = undefined;
    }
  }

  /** One timer serves many steps, since setting one for each chunk slows a fast transfer. */
  #checkSilence(): void {
    this.#timer = undefined;
    if (!this.#interrupt) return;
    const left = this.#timeout - Math.max(0, performance.now() - this.#silentSince);
    if (left > 0) return void (this.#timer = setTimeout(() => this.#checkSilence(), Math.min(left, LONGEST_DELAY)));
    const reason = `the server ${this.#isSent ? "sent" : "took"} nothing for ${this.#timeout / 1000}s`;
    this.abort(new TransferError(reason, { code: "ETIMEDOUT", isTemporary: true }));
  }
}
