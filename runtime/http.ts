// Chooses how to send a request. Node's `fetch` always decodes a body and gives up after 300 s of silence, and both it
// and Bun's take a reset for the end of a body. So node:http is used, unless that would go around a proxy or a mock.

import { nodeProcess } from "./builtins.ts";
import { sendByNodeHttp } from "./node_http.ts";
import type { Question, Reply, Transport } from "./transport.ts";

type Fetch = (url: string, init: RequestInit) => Promise<Response>;

const isDeno = () => Reflect.has(globalThis, "Deno");
const isBun = () => Reflect.has(globalThis, "Bun");

async function sendByFetch(send: Fetch, url: URL, question: Question): Promise<Reply> {
  // Deno leaves a body alone when `identity` is asked for, and has no time limit.
  const own = isBun() ? { decompress: false, timeout: false } : {};
  // Unlike `Headers`, a plain object survives being spread by a wrapper.
  const headers = Object.fromEntries(question.headers);
  const response = await send(url.href, { ...question, ...own, headers, redirect: "manual" });
  if (typeof response?.headers?.get !== "function") throw new TypeError("fetch did not resolve to a Response");
  const chunks = response.body?.[Symbol.asyncIterator]();
  // A program's own function may not pass the signal on.
  question.signal.addEventListener("abort", () => chunks?.return?.().catch(() => {}));
  const isNode = !isDeno() && !isBun();
  return {
    status: response.status,
    statusText: response.statusText,
    headers: response.headers,
    redirectedTo: response.redirected ? response.url : undefined,
    // A response with no address was made by the program.
    decoded: isNode && response.url ? "yes" : "maybe",
    checksChunks: !isNode,
    read: async () => (await chunks?.next())?.value,
  };
}

/**
 * Whether the program has left Node's `fetch` as it was: not replaced, and with no proxy or TLS settings of its own.
 */
function isNodeFetchPlain(): boolean {
  if (!/undici/i.test(String(fetch))) return false;
  return [1, 2].every((version) => {
    const dispatcher: object | undefined = Reflect.get(globalThis, Symbol.for(`undici.globalDispatcher.${version}`));
    if (!dispatcher) return true;
    const key = Object.getOwnPropertySymbols(dispatcher).find(({ description }) => description === "options");
    // From undici 8 on, version 1 is a wrapper around version 2.
    return /^(Agent|Dispatcher1Wrapper)$/.test(dispatcher.constructor.name) &&
      !(key && Reflect.get(dispatcher, key)?.connect);
  });
}

/** It errs toward yes, since Bun's `fetch` has the last word. */
function mayHaveProxy({ protocol, hostname, host }: URL): boolean {
  const { env } = nodeProcess();
  const read = (name: string) => env[name] || env[name.toUpperCase()] || "";
  if (!read(`${protocol.slice(0, -1)}_proxy`) && !read("all_proxy")) return false;
  return !read("no_proxy").toLowerCase().split(",").map((entry) => entry.trim().replace(/^\./, ""))
    .some((entry) => entry === "*" || entry === host || (entry !== "" && `.${hostname}`.endsWith(`.${entry}`)));
}

/** Only Bun's `fetch` knows its proxies, and sends a `Host` of the caller's. */
function isBunFetchPlain(url: URL, { headers }: Question): boolean {
  return Reflect.has(fetch, "preconnect") && !mayHaveProxy(url) && !headers.has("host");
}

/** `given` is the caller's own `fetch`, if any. */
export function transportFor(given: Fetch | undefined): Transport {
  return (url, question) => {
    const isPlain = !given && !isDeno() && (isBun() ? isBunFetchPlain(url, question) : isNodeFetchPlain());
    if (!isPlain) return sendByFetch(given ?? fetch, url, question);
    return sendByNodeHttp(url, question, isBun() ? Reflect.get(globalThis, "navigator").userAgent : "node");
  };
}
