// The tries of an upload, and the `Response` that it resolves with.

import type { Bar } from "../bar/bar.ts";
import { openBody } from "../download/body.ts";
import { reasonOf, TransferError } from "../download/errors.ts";
import { type FinalResponse, type Hop, request, statusError } from "../download/request.ts";
import { withRetries } from "../download/retry.ts";
import { moveBarTo } from "../download/transfer_bar.ts";
import { withoutSecrets } from "../internal/address.ts";
import { type RequestBody, withExactSize } from "./body.ts";

/** Bytes that are handed to the socket, and counted, at a time. */
const STEP_SIZE = 65_536;
/** Bytes of an early refusal that are read unasked. */
const REFUSAL_BUFFER = 1_048_576;
const WITHOUT_BODY = [204, 205, 304];

interface Settings {
  readonly method: string;
  readonly retries: number;
  readonly timeout: number;
  readonly bar: Bar;
  readonly signal: AbortSignal;
  /** The caller's own signal. Only this can stop the body of the answer, which outlives the bar. */
  readonly answerSignal: AbortSignal | undefined;
}

/** Resolves with the last answer. One outside 2xx fails the bar. */
export async function send(first: Hop, content: RequestBody, settings: Settings): Promise<Response> {
  const { method, retries, timeout, bar, signal, answerSignal } = settings;
  /** Where the result is, once a redirect has said that the body is dealt with. A retry must not send that again. */
  let result: Hop | undefined;
  let refusal: Response | undefined;

  function checkRedirect(hop: Hop, { status }: { status: number }, keepsBody: boolean): void {
    if (!keepsBody) result = hop;
    if (!keepsBody || !content.cancel) return;
    const reason = `the server redirects to ${withoutSecrets(hop.url.href)}, and a stream cannot be sent again`;
    throw new TransferError(reason, { status });
  }

  async function attempt(): Promise<Response> {
    void refusal?.body?.cancel().catch(() => {});
    refusal = undefined;
    const response = await request(result ?? first, {
      ...result ? { method: "GET" } : { method, body: () => countedChunks(content, bar) },
      timeout,
      signal,
      checkRedirect,
      use: (final) => toResponse({ ...final, redirected: final.redirected || result !== undefined }, answerSignal),
    });
    if (response.ok) return response;
    throw statusError(refusal = response);
  }

  try {
    return await withRetries({ progress: 0, attempt }, { retries, signal, bar });
  } catch (error) {
    if (!refusal) throw error;
    bar.abort(reasonOf(error));
    return refusal;
  }
}

/** An error of the caller's own body, or the reason of an abort, is passed on as it is. */
export function toUploadError(url: URL, error: unknown): unknown {
  if (!(error instanceof TransferError)) return error;
  const { code, status } = error.details;
  return Object.assign(new Error(`Cannot upload to ${withoutSecrets(url.href)}: ${reasonOf(error)}`), { code, status });
}

async function* countedChunks(body: RequestBody, bar: Bar): AsyncGenerator<Uint8Array> {
  moveBarTo(bar, 0);
  for await (const chunk of body.size === undefined ? body.chunks() : withExactSize(body.chunks(), body.size)) {
    for (let start = 0; start < chunk.length; start += STEP_SIZE) {
      const step = chunk.subarray(start, start + STEP_SIZE);
      yield step;
      bar.advance(step.length);
    }
  }
}

let dropped: FinalizationRegistry<FinalResponse["exchange"]> | undefined;

/** As with `fetch`, an answer that the program has dropped unread gives up its connection. */
function closeWhenDropped(stream: object, exchange: FinalResponse["exchange"]): void {
  (dropped ??= new FinalizationRegistry((each) => each.close())).register(stream, exchange);
}

/** The exchange stays open until the response's body has ended, or is cancelled. */
async function toResponse(final: FinalResponse, signal: AbortSignal | undefined): Promise<Response> {
  const { status, statusText, headers, url, redirected, exchange } = final;
  if (status < 200) throw statusError(final);
  exchange.stopSending();
  const hasBody = !WITHOUT_BODY.includes(status);
  const { read } = await openBody(final, [], hasBody);
  exchange.handOver(signal);

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const chunk = await read().catch((error: unknown) => {
      exchange.close();
      throw toUploadError(url, error);
    });
    if (chunk) return controller.enqueue(chunk);
    exchange.close();
    controller.close();
  }

  // A read keeps the program alive, so none is made unasked. But so does a write that the server will never take, and
  // that can be dropped only once the answer has been read.
  const highWaterMark = exchange.isSent && hasBody ? 0 : REFUSAL_BUFFER;
  const size = (chunk: Uint8Array) => chunk.length;
  const stream = new ReadableStream({ pull, cancel: () => exchange.close() }, { highWaterMark, size });
  closeWhenDropped(stream, exchange);
  // The constructor refuses some statuses and reason phrases that servers send, and takes no address.
  const response = new Response(hasBody ? stream : null, { status: Math.min(status, 599), headers });
  return withValues(response, { status, statusText, url: url.href, redirected });
}

function withValues(response: Response, values: Partial<Response>): Response {
  const clone = () => withValues(Response.prototype.clone.call(response), values);
  for (const [name, value] of Object.entries({ ...values, clone })) Object.defineProperty(response, name, { value });
  return response;
}
