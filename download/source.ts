// The far end: an address, and the requests that are made of it.

import { describe } from "../internal/check.ts";
import { extentOf, isEncoded, unescapeBytes } from "../internal/headers.ts";
import { Fault } from "./error.ts";
import { Exchange } from "./exchange.ts";

/** RFC 7617, from the percent-encoded parts of an address. */
function basicCredentials({ username, password }: URL): string {
  return `Basic ${btoa(unescapeBytes(`${username}:${password}`))}`;
}

/** Milliseconds. A date is measured against the server's own clock, since ours may be off. */
function retryAfter({ headers }: Response): number | undefined {
  const value = headers.get("retry-after")?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  const wait = Date.parse(value) - (Date.parse(headers.get("date") ?? "") || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

export function refusal(response: Response): Fault {
  const { status, statusText } = response;
  const isPassing = status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505);
  const words = /^[A-Za-z' -]{1,40}$/.test(statusText) ? ` ${statusText}` : "";
  return new Fault(`the server answered ${status}${words}`, { status, isPassing, wait: retryAfter(response) });
}

export function hasWholeBody({ status }: Response): boolean {
  return status === 200 || status === 203;
}

/** The size of the whole file, if the response tells it. */
export function sizeOf(response: Response): number | undefined {
  const isRange = /^bytes[ =]+\d+-\d+\/\d+$/i.test(response.headers.get("content-range") ?? "");
  return hasWholeBody(response) || (response.status === 206 && isRange) ? extentOf(response).total : undefined;
}

/** A 206 that we can place in the file. */
export function checkRange(response: Response): Fault | undefined {
  if (sizeOf(response) !== undefined) return undefined;
  const range = describe(response.headers.get("content-range") ?? "");
  return new Fault(`the server sent a part that cannot be placed (${isEncoded(response) ? "compressed" : range})`);
}

export class Source {
  /** Without query or credentials: fit for messages and for the record. */
  readonly address: string;
  readonly signal: AbortSignal | undefined;
  readonly #url: string;
  readonly #headers: Headers;
  readonly #timeout: number;

  constructor(url: URL, { headers, signal, timeout }: { headers: Headers; signal?: AbortSignal; timeout: number }) {
    // Node's fetch refuses an address with credentials.
    if ((url.username || url.password) && !headers.has("authorization")) {
      headers.set("authorization", basicCredentials(url));
    }
    // Sizes and ranges have to be those of the bytes on disk.
    headers.set("accept-encoding", "identity");
    this.address = url.origin + url.pathname;
    this.signal = signal;
    this.#url = this.address + url.search;
    this.#headers = headers;
    this.#timeout = timeout;
  }

  /** Makes a request, and lets go of its connection once `use` is done. */
  async ask<T>(
    method: "GET" | "HEAD",
    more: Record<string, string>,
    use: (response: Response, exchange: Exchange) => T | Promise<T>,
  ): Promise<T> {
    this.signal?.throwIfAborted();
    const headers = new Headers(this.#headers);
    for (const [name, value] of Object.entries(more)) headers.set(name, value);
    const exchange = new Exchange(this.#timeout, this.signal);
    try {
      return await use(await exchange.send(this.#url, { method, headers }), exchange);
    } finally {
      exchange.close();
    }
  }

  /** The size by HEAD, or by a GET of one byte. A failure is no answer, unless the server asks for patience. */
  async size(method: "GET" | "HEAD"): Promise<number | undefined> {
    try {
      return await this.ask(method, method === "GET" ? { range: "bytes=0-0" } : {}, (response) => {
        if (!response.ok) throw refusal(response);
        return sizeOf(response);
      });
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const { status, isPassing, wait } = error.details;
      if (status === 429 || (isPassing && wait !== undefined)) throw error;
    }
  }
}
