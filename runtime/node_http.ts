// Requests through node:http, which hands over the bytes as they were sent, has no time limit, and reports every cut.

import { builtin } from "./builtins.ts";
import type { Question, Reply } from "./transport.ts";

interface Socket {
  prependListener(event: "end", listener: () => void): unknown;
  off(event: "end", listener: () => void): unknown;
  _handle?: { getpeername?(address: object): number | undefined } | null;
}

interface IncomingMessage {
  readonly statusCode: number;
  readonly statusMessage: string;
  readonly rawHeaders: readonly string[];
  readonly complete: boolean;
  readonly socket: Socket | null;
  on(event: "data", listener: (chunk: Uint8Array) => void): unknown;
  on(event: "end" | "error", listener: () => void): unknown;
  pause(): unknown;
  resume(): unknown;
}

interface ClientRequest {
  on(event: "response", listener: (message: IncomingMessage) => void): unknown;
  on(event: "error", listener: (error: Error) => void): unknown;
  end(): unknown;
  destroy(): unknown;
}

interface Http {
  request(url: string, options: { method: string; headers: Record<string, string> }): ClientRequest;
}

/** Bytes that may wait for their reader. It is more than a chunk of Bun's, or each would pause the socket. */
const READ_AHEAD = 1 << 20;

/** Bytes after which a body is worth `keepFreedMemory`. */
const LARGE_BODY = 1 << 23;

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

function cutError(): Error {
  return Object.assign(new Error("the connection broke before the end of the body"), { code: "ECONNRESET" });
}

/** Node takes a reset that comes right behind some data for a proper end. Only after a reset is the peer unknown. */
function wasReset(socket: Socket): boolean {
  return (socket._handle?.getpeername?.({}) ?? 0) < 0;
}

/** Unlike a stream, it hands over all that came before a failure, so that those bytes need not be fetched again. */
class BodyQueue {
  readonly #message: IncomingMessage;
  readonly #chunks: Uint8Array[] = [];
  #received = 0;
  #taken = 0;
  #hasEnded = false;
  #failure: Error | undefined;
  #wake: (() => void) | undefined;

  constructor(message: IncomingMessage) {
    const { socket } = message;
    const onSocketEnd = () => wasReset(socket!) && this.fail(cutError());
    this.#message = message;
    socket?.prependListener("end", onSocketEnd);
    message.on("error", () => this.fail(cutError()));
    message.on("data", (chunk) => {
      this.#chunks.push(chunk);
      this.#received += chunk.length;
      if (this.#received - this.#taken > READ_AHEAD) message.pause();
      if (this.#received > LARGE_BODY && !keepsFreedMemory) keepFreedMemory();
      this.#wake?.();
    });
    message.on("end", () => {
      socket?.off("end", onSocketEnd);
      this.#hasEnded = true;
      this.#wake?.();
    });
  }

  /** What happens to the connection after a whole body does not matter. */
  fail(error: Error): void {
    if (this.#message.complete) return;
    this.#failure ??= error;
    this.#wake?.();
  }

  async read(): Promise<Uint8Array | undefined> {
    while (this.#chunks.length === 0) {
      if (this.#failure) throw this.#failure;
      if (this.#hasEnded) return undefined;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#message.resume();
      });
    }
    const chunk = this.#chunks.shift()!;
    this.#taken += chunk.length;
    return chunk;
  }
}

function headersOf({ rawHeaders }: IncomingMessage): Headers {
  const headers = new Headers();
  for (let index = 0; index < rawHeaders.length; index += 2) headers.append(rawHeaders[index]!, rawHeaders[index + 1]!);
  return headers;
}

/** `userAgent` is what the runtime's `fetch` would send. Some servers refuse a request that has none. */
export async function sendByNodeHttp(url: URL, question: Question, userAgent: string): Promise<Reply> {
  const headers: Record<string, string> = { accept: "*/*", "user-agent": userAgent };
  // As in `fetch`. A Host of the caller's would also become the name that the certificate is checked for.
  for (const [name, value] of question.headers) if (name !== "host") headers[name] = value;
  const http = builtin<Http>(url.protocol === "https:" ? "node:https" : "node:http");
  const request = http.request(url.href, { method: question.method, headers });
  question.signal.addEventListener("abort", () => request.destroy());
  const [message, body] = await new Promise<[IncomingMessage, BodyQueue]>((resolve, reject) => {
    let queue: BodyQueue | undefined;
    request.on("error", (error) => queue ? queue.fail(error) : reject(error));
    request.on("response", (message) => resolve([message, queue = new BodyQueue(message)]));
    request.end();
  });
  return {
    status: message.statusCode,
    statusText: message.statusMessage,
    headers: headersOf(message),
    decoded: "no",
    checksChunks: true,
    read: () => body.read(),
  };
}
