// Chooses how to send a request. Node's `fetch` always decodes a body and gives up after 300 s of silence, and both it
// and Bun's take a reset for the end of a body. So node:http is used, unless that would go around a proxy or a mock.

import { runtime } from "./current.ts";
import { sendByNodeHttp } from "./node_http.ts";
import type { Question, Reply, Transport } from "./transport.ts";

type Fetch = (url: string, init: RequestInit) => Promise<Response>;

async function sendByFetch(send: Fetch, url: URL, question: Question): Promise<Reply> {
  const { fetchOptions, fetchDecodes, fetchChecksChunks } = runtime().http;
  // Unlike `Headers`, a plain object survives being spread by a wrapper.
  const headers = Object.fromEntries(question.headers);
  const response = await send(url.href, { ...question, ...fetchOptions, headers, redirect: "manual" });
  if (typeof response?.headers?.get !== "function") throw new TypeError("fetch did not resolve to a Response");
  const chunks = response.body?.[Symbol.asyncIterator]();
  // A program's own function may not pass the signal on.
  question.signal.addEventListener("abort", () => chunks?.return?.().catch(() => {}));
  return {
    status: response.status,
    statusText: response.statusText,
    headers: response.headers,
    redirectedTo: response.redirected ? response.url : undefined,
    // A response with no address was made by the program.
    decoded: fetchDecodes && response.url ? "yes" : "maybe",
    checksChunks: fetchChecksChunks,
    read: async () => (await chunks?.next())?.value,
  };
}

/** `given` is the caller's own `fetch`, if any. */
export function transportFor(given: Fetch | undefined): Transport {
  return (url, question) => {
    const { http } = runtime();
    if (given || http.prefersFetch || http.needsFetch(url, question.headers)) {
      return sendByFetch(given ?? fetch, url, question);
    }
    return sendByNodeHttp(url, question, http.userAgent());
  };
}
