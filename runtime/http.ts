// One HTTP request and its response; redirects are left to the caller. node:http is used unless that would go around a
// proxy or a mock, because it hands over the bytes as they were sent, has no time limit, and reports every cut. Node's
// `fetch` always decodes, it and Bun's take a reset for the end, and Deno's sends no length for a stream.

import { builtin, type Emitter } from "./builtins.ts";
import { runtime } from "./current.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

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
  readonly sendingEnded?: Promise<unknown>;
  /** The next chunk of the body, or `undefined` at its end. */
  read(): Promise<Uint8Array | undefined>;
}

/** `ownFetch` is the caller's function, if any. */
export function sendRequest(request: HttpRequest, ownFetch?: Fetch): Promise<RawResponse> {
  const { http, mayReadEnv } = runtime();
  const { url, target, headers, body } = request;
  // To keep the spelling of an address is not worth going around a proxy that we cannot see.
  const needsNodeHttp = body || (target !== url.pathname + url.search && mayReadEnv("HTTPS_PROXY"));
  const usesFetch = ownFetch || http.needsFetch(url, headers) || (http.prefersFetch && !needsNodeHttp);
  return usesFetch ? sendByFetch(ownFetch ?? fetch, request) : sendByNodeHttp(request);
}

async function sendByFetch(send: Fetch, { url, method, headers, body, signal }: HttpRequest): Promise<RawResponse> {
  const { fetchOptions, fetchDecodes, fetchChecksChunks } = runtime().http;
  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const { done, value } = await body!.next();
    if (done) controller.close();
    else controller.enqueue(value);
  }
  const stream = body && { body: new ReadableStream({ pull }, { highWaterMark: 0 }), duplex: "half" };
  // Unlike `Headers`, a plain object survives being spread by a wrapper.
  const init = { method, headers: Object.fromEntries(headers), signal, ...stream, ...fetchOptions };
  const response = await send(url.href, { ...init, redirect: "manual" });
  if (typeof response?.headers?.get !== "function") throw new TypeError("fetch did not resolve to a Response");
  const reader = response.body?.getReader();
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
    read: async () => (await reader?.read())?.value,
  };
}

interface Socket extends Emitter<{ end: void }> {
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
  maxHeadersCount: number;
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
/** Milliseconds. */
const WRITE_ERROR_DELAY = 100;

async function sendByNodeHttp({ url, target, method, body, signal, ...given }: HttpRequest): Promise<RawResponse> {
  const headers: Record<string, string> = { accept: "*/*", "user-agent": runtime().http.userAgent() };
  // As in `fetch`. A Host of the caller's would also become the name that the certificate is checked for.
  for (const [name, value] of given.headers) if (name !== "host") headers[name] = value;
  // Only for these methods does node:http choose chunks by itself.
  if (body && !headers["content-length"] && !/^(POST|PUT|PATCH)$/.test(method)) {
    headers["transfer-encoding"] = "chunked";
  }
  const http = builtin<{ request(url: string, options: object): ClientRequest }>(`node:${url.protocol.slice(0, -1)}`);
  // With no `ca` at all, Deno would prompt if NODE_EXTRA_CA_CERTS is set. `null` means the usual ones.
  const request = http.request(url.origin, { path: target, method, headers, maxHeaderSize: MAX_HEADER_SIZE, ca: null });
  // No limit. Those past the default of 1,000 are dropped in silence, even a `Content-Encoding`.
  request.maxHeadersCount = 0;
  signal.addEventListener("abort", () => request.destroy());
  let queue: BodyQueue | undefined;
  let isSending = true;
  const message = await new Promise<IncomingMessage & { sendingEnded: Promise<unknown> }>((resolve, reject) => {
    const fail = (error: Error) => queue ? queue.fail(error) : reject(error);
    const sendingEnded = writeBody(request, body).catch(fail).finally(() => isSending = false);
    request.on("error", fail);
    request.on("response", (message) => {
      // A server that echoes the request stops reading unless we read too.
      queue = queueBody(message, () => isSending ? Infinity : READ_AHEAD);
      resolve(Object.assign(message, { sendingEnded }));
    });
  });
  const { statusCode: status, statusMessage: statusText, rawHeaders, sendingEnded } = message;
  const received = new Headers();
  for (let at = 0; at < rawHeaders.length; at += 2) received.append(rawHeaders[at]!, rawHeaders[at + 1]!);
  return { status, statusText, headers: received, decoded: "no", checksChunks: true, sendingEnded, read: queue!.read };
}

async function writeBody(request: ClientRequest, body: HttpRequest["body"]): Promise<void> {
  if (!body) return void request.end();
  // Older versions of Deno, such as 2.6, keep a failed write here, and then throw it where nobody can catch it.
  Object.defineProperty(request, "_requestSendError", { set() {} });
  request.on("socket", (socket) => delayWriteErrors(socket, request));
  const { setImmediate } = builtin<{ setImmediate(run: (value: void) => void): unknown }>("node:timers");
  const closed = new Promise((resolve) => request.on("close", resolve));
  async function write(): Promise<void> {
    for await (const chunk of body!) {
      // Writes that succeed at once would never let the program run, or an early response be read.
      await new Promise((resolve) => setImmediate(resolve));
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
  for (const name of ["_write", "_writev"]) {
    const write: ((...values: unknown[]) => void) | undefined = Reflect.get(socket, name);
    if (!write) continue;
    Reflect.set(socket, name, (...values: unknown[]) => {
      const done = values.pop() as (error: unknown) => void;
      const onWritten = (error: unknown) => error ? setTimeout(done, WRITE_ERROR_DELAY, error) : done(error);
      write.call(socket, ...values, onWritten);
    });
    request.on("close", () => Reflect.deleteProperty(socket, name));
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
