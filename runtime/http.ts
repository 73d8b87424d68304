// One HTTP request and its response; redirects are left to the caller. node:http is used unless that would go around a
// proxy or a mock, because it hands over the bytes as they were sent, has no time limit, and reports every cut. Node's
// `fetch` always decodes, it and Bun's take a reset for the end, and Deno's sends no length for a stream.

import { builtin, type Emitter, errorCode, realTimers } from "./builtins.ts";
import { runtime } from "./current.ts";
import { type Fetch, needsFetch, UploadStream } from "./fetch.ts";

export interface HttpRequest {
  readonly url: URL;
  /** The path and query to send. `fetch` can send only those of `url`, which has more characters escaped. */
  readonly target: string;
  readonly method: string;
  readonly headers: Headers;
  /** The next chunk is asked for once the system has taken the last. */
  readonly body?: AsyncIterableIterator<Uint8Array> | undefined;
  /** Drops the connection. */
  readonly signal: AbortSignal;
}

export interface RawResponse extends Pick<Response, "status" | "statusText" | "headers"> {
  /** The final address, if a program's own `fetch` has followed redirects though it was asked not to. */
  readonly redirectedTo?: string | undefined;
  /** Whether the body has its `Content-Encoding` undone. With `"maybe"`, only its bytes can tell. */
  readonly decoded: "yes" | "no" | "maybe";
  /** Whether a chunked body that lacks its last chunk is sure to fail. */
  readonly checksChunks: boolean;
  /** A response can come early. This resolves once no more of the request will be sent. */
  readonly sendingEnded?: Promise<unknown> | undefined;
  /** The next chunk of the body, or `undefined` at its end. */
  read(): Promise<Uint8Array | undefined>;
}

/** `ownFetch` is the caller's function, if any. */
export function sendRequest(request: HttpRequest, ownFetch?: Fetch): Promise<RawResponse> {
  const { url, target, headers, body } = request;
  const { prefersFetch, uploadsByFetch } = runtime().http;
  const isFetchBetter = body ? uploadsByFetch : prefersFetch && target === url.pathname + url.search;
  const usesFetch = ownFetch || isFetchBetter || needsFetch(url, headers);
  return usesFetch ? sendByFetch(ownFetch ?? fetch, request) : sendByNodeHttp(request);
}

async function sendByFetch(send: Fetch, { url, method, headers, body, signal }: HttpRequest): Promise<RawResponse> {
  const { fetchOptions, fetchDecodes, fetchChecksChunks } = runtime().http;
  // Unlike `Headers`, a plain object survives being spread by a wrapper.
  const init = { method, headers: Object.fromEntries(headers), signal, redirect: "manual", ...fetchOptions } as const;
  const upload = body && new UploadStream(body, headers, signal);
  const response = await (upload ? upload.send(send, url.href, init) : send(url.href, init));
  if (typeof response?.headers?.get !== "function") throw new TypeError("fetch did not resolve to a Response");
  const reader = (upload && response.ok ? upload.readAhead(response) : response.body)?.getReader();
  // The signal is not enough: Deno ignores it once the response is collected, and a wrapper may not pass it on.
  const cancel = () => void reader?.cancel().catch(() => {});
  if (signal.aborted) cancel();
  else signal.addEventListener("abort", cancel);
  return {
    status: response.status,
    statusText: response.statusText,
    headers: response.headers,
    redirectedTo: response.redirected ? response.url : undefined,
    // A response with no address was made by the program.
    decoded: fetchDecodes && response.url ? "yes" : "maybe",
    checksChunks: fetchChecksChunks,
    sendingEnded: upload?.ended,
    read: async () => (await reader?.read())?.value,
  };
}

interface Socket extends Emitter<{ end: void }>, Record<"unref" | "destroy", () => unknown> {
  readonly destroyed: boolean;
  _handle?: { getpeername?(address: object): number | undefined } | null;
}

interface IncomingMessage extends Emitter<{ data: Uint8Array; end: void; error: Error }> {
  readonly statusCode: number;
  readonly statusMessage: string;
  readonly rawHeaders: readonly string[];
  readonly complete: boolean;
  readonly socket: Socket | null;
  pause(): unknown;
  resume(): unknown;
}

interface ClientRequest extends Emitter<{ response: IncomingMessage; socket: Socket; error: Error; close: void }> {
  readonly reusedSocket: boolean;
  maxHeadersCount: number;
  shouldKeepAlive: boolean;
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(): unknown;
  destroy(): unknown;
}

/** Bytes. Node's own limit of 16 KiB is too little for some sites' cookies and policies. */
const MAX_HEADER_SIZE = 262_144;
/** Bytes that may wait for their reader. It is more than a chunk of Bun's, or each would pause the socket. */
const READ_AHEAD = 1_048_576;
/** Bytes after which a body is worth `keepFreedMemory`. */
const LARGE_BODY = 8_388_608;

function openRequest({ url, target, method, body, ...given }: HttpRequest): ClientRequest {
  const { userAgent, nodeHttpOptions } = runtime().http;
  const headers: Record<string, string> = { accept: "*/*", "user-agent": userAgent() };
  // A server that is told "close" does so as soon as it has answered, though it may want the rest of the body.
  if (body) headers.connection = "keep-alive";
  // As in `fetch`. A Host of the caller's would also become the name that the certificate is checked for.
  for (const [name, value] of given.headers) if (name !== "host") headers[name] = value;
  // Only for these methods does node:http choose chunks by itself.
  if (body && !headers["content-length"] && !/^(POST|PUT|PATCH)$/.test(method)) {
    headers["transfer-encoding"] = "chunked";
  }
  const http = builtin<{ request(url: string, options: object): ClientRequest }>(`node:${url.protocol.slice(0, -1)}`);
  const options = { path: target, method, headers, maxHeaderSize: MAX_HEADER_SIZE, ...nodeHttpOptions };
  for (;;) {
    const request = http.request(url.origin, options);
    // No limit. Those past the default of 1,000 are dropped in silence, even a `Content-Encoding`.
    request.maxHeadersCount = 0;
    if (!body || !request.reusedSocket) return request;
    // The server may have closed an idle connection while the program was busy, and a body is not safe to send twice.
    request.on("error", () => {}).destroy();
  }
}

async function sendByNodeHttp(given: HttpRequest): Promise<RawResponse> {
  const { body, signal } = given;
  const request = openRequest(given);
  signal.addEventListener("abort", () => request.destroy());
  let queue: BodyQueue | undefined;
  let isSending = true;
  const message = await new Promise<IncomingMessage & { sendingEnded: Promise<unknown> }>((resolve, reject) => {
    const fail = (error: Error) => queue ? queue.fail(error) : reject(error);
    const sendingEnded = writeBody(request, body).catch(fail).finally(() => isSending = false);
    request.on("error", fail);
    request.on("response", (message) => {
      if (body) {
        // Else an early answer that says "close" would cut the body, though the server may read on.
        request.shouldKeepAlive = true;
        // An answer that nobody reads must not keep the program alive. A read does, by the timer of its timeout.
        message.socket?.unref?.();
      }
      // A server that echoes the request stops reading unless we read too.
      queue = queueBody(message, () => isSending ? Infinity : READ_AHEAD);
      resolve(Object.assign(message, { sendingEnded }));
    });
  }).catch((error: unknown) => {
    const wasClosedIdle = request.reusedSocket && ["ECONNRESET", "EPIPE"].includes(errorCode(error) ?? "");
    if (!wasClosedIdle || body || signal.aborted) throw error;
  });
  if (!message) return await sendByNodeHttp(given);
  const { statusCode: status, statusMessage: statusText, rawHeaders, sendingEnded } = message;
  const headers = new Headers();
  for (let at = 0; at < rawHeaders.length; at += 2) headers.append(rawHeaders[at]!, rawHeaders[at + 1]!);
  return { status, statusText, headers, decoded: "no", checksChunks: true, sendingEnded, read: queue!.read };
}

async function writeBody(request: ClientRequest, body: HttpRequest["body"]): Promise<void> {
  if (!body) return void request.end();
  request.on("socket", (socket) => {
    delayWriteErrors(socket, request);
    // No upload would use it again.
    request.on("close", () => socket.destroy());
  });
  const closed = new Promise((resolve) => request.on("close", resolve));
  async function write(): Promise<void> {
    for await (const chunk of body!) {
      // Writes that succeed at once would never let the program run, or an early response be read.
      await realTimers().setImmediate();
      if (await new Promise((resolve) => request.write(chunk, resolve))) return;
    }
    request.end();
  }
  await Promise.race([write(), closed]);
}

/**
 * A server may refuse a body and close at once. The next write then fails, which destroys the socket with the refusal
 * unread. So the failure is held back until what the server has sent has been read.
 */
function delayWriteErrors(socket: Socket, request: ClientRequest): void {
  let answer: IncomingMessage | undefined;
  request.on("response", (message) => answer = message);
  // A busy program may take many turns of its event loop to read.
  async function waitForReads(): Promise<void> {
    for (let turn = 0; turn < 200 && !socket.destroyed && !answer?.complete; turn++) await realTimers().setTimeout(10);
  }
  for (const name of ["_write", "_writev"]) {
    const write: ((...values: unknown[]) => void) | undefined = Reflect.get(socket, name);
    if (!write) continue;
    Reflect.set(socket, name, (...values: unknown[]) => {
      const done = values.pop() as (error: unknown) => void;
      const onWritten = (error: unknown) => error ? waitForReads().then(() => done(error)) : done(error);
      write.call(socket, ...values, onWritten);
    });
  }
}

let keepsFreedMemory = false;

/**
 * Node frees its chunks some 32 MB at a time. glibc hands that memory back to the system and then faults it in again,
 * which can halve the speed. It stops doing so once it has freed one block of about that size (mallopt(3), on the
 * dynamic mmap threshold). The block is never touched, and so takes no memory.
 */
function keepFreedMemory(): void {
  keepsFreedMemory = true;
  builtin<{ Buffer: { allocUnsafeSlow(size: number): unknown } }>("node:buffer").Buffer.allocUnsafeSlow(31 << 20);
}

type BodyQueue = Pick<RawResponse, "read"> & { fail(error: Error): void };

/** Unlike a stream, it hands over all that came before a failure, so that those bytes need not be fetched again. */
function queueBody(message: IncomingMessage, readAhead: () => number): BodyQueue {
  const { socket } = message;
  /** The chunks, and then an error, or `undefined` for a proper end. */
  const queue: (Uint8Array | Error | undefined)[] = [];
  let [received, taken] = [0, 0];
  let wake: (() => void) | undefined;

  function add(item: Uint8Array | Error | undefined): void {
    queue.push(item);
    wake?.();
  }

  async function read(): Promise<Uint8Array | undefined> {
    if (queue.length === 0) message.resume();
    if (queue.length === 0) await new Promise<void>((resolve) => wake = resolve);
    const item = queue.shift();
    if (item && !ArrayBuffer.isView(item)) throw item;
    taken += item?.length ?? 0;
    return item;
  }

  // What happens to the connection after a whole body does not matter.
  const fail = (error: Error) => message.complete || add(error);
  const onCut = () =>
    fail(Object.assign(new Error("the connection broke before the end of the body"), { code: "ECONNRESET" }));
  // Node takes a reset that comes right behind some data for a proper end. Only after a reset is the peer unknown.
  const onSocketEnd = () => (socket!._handle?.getpeername?.({}) ?? 0) < 0 && onCut();
  socket?.prependListener("end", onSocketEnd);
  message.on("error", onCut);
  message.on("data", (chunk) => {
    received += chunk.length;
    if (received - taken > readAhead()) message.pause();
    if (received > LARGE_BODY && !keepsFreedMemory) keepFreedMemory();
    add(chunk);
  });
  message.on("end", () => {
    socket?.off("end", onSocketEnd);
    add(undefined);
  });
  return { read, fail };
}
