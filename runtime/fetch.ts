// When the runtime's `fetch` has to be used, and how to make it send a stream well.

import { builtin, realTimers } from "./builtins.ts";
import { runtime } from "./current.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** Whether node:http would go around a mock, a proxy or a setting that `fetch` has. */
export function needsFetch(url: URL, headers: Headers): boolean {
  const { isFetchOwn, proxyFrom, fetchSendsHost } = runtime().http;
  if (!isFetchOwn() || (fetchSendsHost && headers.has("host"))) return true;
  return proxyFrom === "variables" ? mayHaveProxy(url) : !isDispatcherPlain();
}

/** Whether Node's `fetch` has no proxy or TLS settings of the program's. */
function isDispatcherPlain(): boolean {
  return [1, 2].every((version) => {
    const dispatcher: object | undefined = Reflect.get(globalThis, Symbol.for(`undici.globalDispatcher.${version}`));
    if (!dispatcher) return true;
    const key = Object.getOwnPropertySymbols(dispatcher).find(({ description }) => description === "options");
    // From undici 8 on, version 1 is a wrapper around version 2.
    return /^(Agent|Dispatcher1Wrapper)$/.test(dispatcher.constructor.name) &&
      !(key && Reflect.get(dispatcher, key)?.connect);
  });
}

/** Whether the variables may name a proxy for this address. It errs toward yes, since `fetch` has the last word. */
function mayHaveProxy({ protocol, hostname }: URL): boolean {
  const { env, mayReadEnv } = runtime();
  const spellings = (name: string) => [name, name.toUpperCase()];
  const proxies = [`${protocol.slice(0, -1)}_proxy`, "all_proxy"].flatMap(spellings);
  if (![...proxies, ...spellings("no_proxy")].every(mayReadEnv)) return true;
  if (!proxies.some((name) => env(name))) return false;
  // The runtimes agree only on a plain host or domain, and not on which spelling of the variable wins.
  const lists = spellings("no_proxy").flatMap((name) => env(name) ?? []);
  const isDomain = /[a-z]$/.test(hostname);
  const covers = (entry: string) => entry === hostname || (isDomain && hostname.endsWith(entry.replace(/^\.?/, ".")));
  return lists.length === 0 || !lists.every((list) => list.split(",").some((entry) => covers(entry.trim())));
}

type StreamInit = RequestInit & { body: ReadableStream<Uint8Array>; headers: Record<string, string> };

/** The body of a request, as `fetch` takes it. */
export class UploadStream {
  readonly #stream: ReadableStream<Uint8Array>;
  /** Resolves once `fetch` will take no more. */
  readonly ended: Promise<void>;
  #end!: () => void;
  #isWhole = false;

  constructor(chunks: AsyncIterator<Uint8Array>, headers: Headers, signal: AbortSignal) {
    this.ended = new Promise((resolve) => this.#end = resolve);
    let left = Number(headers.get("content-length") ?? Infinity);
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>) => {
      const { done, value } = await chunks.next();
      if (!done) {
        left -= value.length;
        // `fetch` need not ask again once it has all the bytes that were announced.
        if (left === 0) await chunks.next();
        controller.enqueue(value);
        if (left > 0) return;
      }
      this.#isWhole = true;
      this.#end();
      controller.close();
    };
    function start(controller: ReadableStreamDefaultController<Uint8Array>): void {
      // After the answer has come, such a `fetch` ignores the signal, and would wait for the rest of the body for ever.
      if (runtime().http.fetchSendsAfterAnswer) signal.addEventListener("abort", () => controller.error(signal.reason));
    }
    this.#stream = new ReadableStream({ start, pull, cancel: this.#end }, { highWaterMark: 0 });
  }

  async send(fetch: Fetch, url: string, given: Omit<StreamInit, "body">): Promise<Response> {
    const init = { ...given, body: this.#stream, duplex: "half" };
    const { fetchStreamFault } = runtime().http;
    if (!fetchStreamFault) return await fetch(url, init);
    if (fetchStreamFault === "dropsUnsent") return await fetchInOnePiece(fetch, url, init);
    // A server may have closed an idle connection while the program was busy. These runtimes would not send a stream a
    // second time, and take a few turns of the event loop to notice.
    for (let turn = 0; turn < 4; turn++) await realTimers().setTimeout(1);
    return await (fetchStreamFault === "keepsCopy" ? fetchWithoutCopy : fetchWithLength)(fetch, url, init);
  }

  /** A server that echoes the request stops reading unless we read its answer too. */
  readAhead({ body: answer, url }: Response): ReadableStream<Uint8Array> | null {
    if (this.#isWhole) return answer;
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({}, {}, { highWaterMark: Infinity });
    const onAnswered = async () => {
      // An answer with no address is a mock's, which need not read the body.
      if (!url && !this.#stream.locked) await this.#stream.pipeTo(new WritableStream());
      if (!runtime().http.fetchSendsAfterAnswer) this.#end();
    };
    (answer?.pipeTo(writable) ?? Promise.resolve()).then(onAnswered).catch(this.#end);
    return answer && readable;
  }
}

/** Bytes that a socket takes at once, or nearly, so that the bar is no further ahead than with a stream. */
const ONE_PIECE = 1_048_576;

/** Bun's `fetch` drops what it has not yet sent of a stream once the answer has come, which for a small body is all. */
async function fetchInOnePiece(fetch: Fetch, url: string, init: StreamInit): Promise<Response> {
  const isSmall = Number(init.headers["content-length"]) <= ONE_PIECE && runtime().http.isFetchOwn();
  return await fetch(url, isSmall ? { ...init, body: await new Response(init.body).arrayBuffer() } : init);
}

/** Deno's `fetch` drops a `Content-Length`, but it sends the size of a `Blob`, which it reads through `stream()`. */
function fetchWithLength(fetch: Fetch, url: string, init: StreamInit): Promise<Response> {
  const size = Number(init.headers["content-length"]);
  const blob = Object.defineProperties(new Blob(), { size: { value: size }, stream: { value: () => init.body } });
  // A wrapper may read a `Blob` in other ways, and so may another version of Deno.
  const isSafe = size >= 0 && runtime().http.isFetchOwn() && new Response(blob).body === init.body;
  return fetch(url, isSafe ? { ...init, body: blob } : init);
}

/** What undici publishes when the head of a response arrives. */
interface HeadMessage {
  request: { origin: string; path: string; method: string };
  response: { statusCode: number; headers: { toString(encoding?: "latin1"): string }[] };
}

type Channels = Record<"subscribe" | "unsubscribe", (name: string, listener: (message: HeadMessage) => void) => void>;

/** Bytes of which a second copy does no harm. */
const SMALL_BODY = 16_777_216;

/**
 * Node's `fetch` keeps a copy of all that it sends, unless a redirect is to be an error (nodejs/undici#4058). That error
 * does not say where the redirect leads, but the diagnostics channel does.
 */
async function fetchWithoutCopy(fetch: Fetch, url: string, init: StreamInit): Promise<Response> {
  if (Number(init.headers["content-length"]) <= SMALL_BODY) return await fetch(url, init);
  const { subscribe, unsubscribe } = builtin<Channels>("node:diagnostics_channel");
  let redirect: ResponseInit | undefined;
  function onHead({ request, response: { statusCode: status, headers } }: HeadMessage): void {
    // A proxy may be sent the whole address as the path.
    const isOurs = request.method === init.method && [request.origin + request.path, request.path].includes(url);
    const at = isOurs ? headers.findIndex((each, index) => index % 2 === 0 && /^location$/i.test(String(each))) : -1;
    if (at >= 0) redirect = { status, headers: { location: headers[at + 1]!.toString("latin1") } };
  }
  subscribe("undici:request:headers", onHead);
  try {
    return await fetch(url, { ...init, redirect: "error" });
  } catch (error) {
    if (redirect && /redirect/.test(String(Object(error).cause))) return new Response(null, redirect);
    throw error;
  } finally {
    unsubscribe("undici:request:headers", onHead);
  }
}
