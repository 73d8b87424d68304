// The far end: an address, and the requests that are made of it.

import { decodePercent, offeredName } from "../internal/headers.ts";
import { transportFor } from "../runtime/http.ts";
import type { Question, Reply, Transport } from "../runtime/transport.ts";
import { type Hop, hopTo, isSigned, redirect, routeOf } from "./address.ts";
import { type Answer, hasWholeBody, refusal, sizeOf } from "./answer.ts";
import { openBody } from "./body.ts";
import { Fault } from "./error.ts";
import { Exchange } from "./exchange.ts";
import type { DownloadOptions } from "./options.ts";

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;

interface Settings {
  readonly headers: Headers;
  readonly signal: AbortSignal | undefined;
  readonly timeout: number | undefined;
  readonly fetch: DownloadOptions["fetch"];
  /** What the file is to be called here. */
  readonly name?: string;
  readonly follow?: ((url: URL) => boolean) | undefined;
}

export class Source {
  readonly signal: AbortSignal | undefined;
  readonly #first: Hop;
  readonly #transport: Transport;
  readonly #settings: Settings;

  constructor(url: URL, settings: Settings) {
    this.signal = settings.signal;
    this.#first = hopTo(url, settings.headers);
    // Sizes and ranges have to be those of the bytes on disk.
    this.#first.headers.set("accept-encoding", "identity");
    this.#transport = transportFor(settings.fetch);
    this.#settings = settings;
  }

  get url(): string {
    return this.#first.url.href;
  }

  /** Makes a request, follows its redirects, and lets go of the connection once `use` is done. */
  async ask<T>(
    method: Question["method"],
    more: Record<string, string>,
    use: (answer: Answer) => T | Promise<T>,
  ): Promise<T> {
    const { timeout = 15_000, follow } = this.#settings;
    let hop = hopTo(this.#first.url, this.#first.headers);
    for (const [name, value] of Object.entries(more)) hop.headers.set(name, value);
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      this.signal?.throwIfAborted();
      const exchange = new Exchange(timeout, this.signal);
      try {
        const reply = await exchange.send(this.#transport, hop, method);
        if (reply.redirectedTo) hop = redirect(hop, reply.redirectedTo);
        const location = REDIRECTS.includes(reply.status) && reply.headers.get("location");
        if (!location) return await use(await this.#answer(method, hop.url, reply, exchange));
        hop = redirect(hop, location);
        if (follow && !follow(new URL(hop.url))) throw refusal(reply);
      } finally {
        exchange.close();
      }
    }
    throw new Fault("too many redirects");
  }

  /** The headers of the file without its body: by HEAD, or by a GET of one byte, which an empty file does not have. */
  describe(method: Question["method"]): Promise<Answer> {
    return this.ask(method, method === "GET" ? { range: "bytes=0-0" } : {}, (answer) => {
      if (hasWholeBody(answer) || (method === "GET" && [206, 416].includes(answer.status))) return answer;
      throw refusal(answer);
    });
  }

  /** An answer that tells the size, if any does. Some servers answer every HEAD with a length of 0. */
  async measure(): Promise<Answer> {
    const head = await this.ifAnswered(this.describe("HEAD"));
    const size = head && sizeOf(head);
    if (head && size) return head;
    if (head && size === undefined) return await this.ifAnswered(this.describe("GET")) ?? head;
    const part = await this.describe("GET");
    return head && part.status === 416 ? head : part;
  }

  /** For a request that we can do without: a failure is no answer, unless the server asks for patience. */
  async ifAnswered(request: Promise<Answer>): Promise<Answer | undefined> {
    try {
      return await request;
    } catch (error) {
      this.signal?.throwIfAborted();
      if (!(error instanceof Fault)) throw error;
      const { status, isPassing, wait } = error.details;
      if (status === 429 || (isPassing && wait !== undefined)) throw error;
    }
  }

  async #answer(method: Question["method"], url: URL, reply: Reply, exchange: Exchange): Promise<Answer> {
    const { status, statusText, headers, checksChunks } = reply;
    const route = [this.#first.url, url] as const;
    const names = [
      ...route.map(({ pathname }) => decodePercent(pathname)),
      offeredName({ status, headers, url: url.href }),
      this.#settings.name ?? "",
    ];
    const body = await openBody(reply, () => exchange.read(), names, method === "GET" && hasWholeBody(reply));
    const where = { url: url.href, route: routeOf(...route), isSigned: route.some(isSigned) };
    return { status, statusText, headers, checksChunks, ...where, ...body };
  }
}
