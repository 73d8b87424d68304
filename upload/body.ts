// Turns what the caller gives into chunks of bytes, with their size and type.

import { TransferError } from "../download/errors.ts";
import { describe, reject } from "../internal/check.ts";

export interface RequestBody {
  readonly size?: number | undefined;
  readonly type?: string | undefined;
  /** Whether the type has a boundary that only we know, so that no header of the caller's can be right. */
  readonly isForm?: boolean;
  /** The name of the file, if it has one. */
  readonly name?: string | undefined;
  chunks(): AsyncIterable<Uint8Array>;
  /** Tells a stream that no more will be read. Any other body can be read again. */
  cancel?(reason: unknown): void;
}

/** Bytes that are read from a `Blob` at a time. Its `stream()` may give it all as one chunk. */
const SLICE_SIZE = 1_048_576;

function encode(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

function bytesOf(value: unknown): Uint8Array | undefined {
  if (typeof value === "string") return encode(value);
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}

async function* slicesOf(blob: Blob): AsyncGenerator<Uint8Array> {
  // A missing file of Bun's has a size of 0, and fails only when it is read whole.
  if (blob.size === 0) yield new Uint8Array(await blob.arrayBuffer());
  for (let start = 0; start < blob.size; start += SLICE_SIZE) {
    yield new Uint8Array(await blob.slice(start, start + SLICE_SIZE).arrayBuffer());
  }
}

function fromParts(parts: readonly (Blob | Uint8Array)[], type?: string, name?: string): RequestBody {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (const part of parts) yield* part instanceof Blob ? slicesOf(part) : [part];
  }
  const size = parts.reduce((sum, part) => sum + (part instanceof Blob ? part.size : part.length), 0);
  return { size, type, name, chunks };
}

/** A file of Bun's has its whole path for a name. */
function nameOf(blob: Blob): string | undefined {
  return (blob as Partial<File>).name?.split(/[\\/]/).at(-1);
}

/** As the HTML standard encodes multipart/form-data. `Response` could do it, but tells no size. */
function fromForm(form: FormData): RequestBody {
  const boundary = `konsoru-${crypto.randomUUID()}`;
  const withCrLf = (text: string) => text.replace(/\r\n?|\n/g, "\r\n");
  const quote = (text: string) => `"${text.replace(/[\r\n"]/g, encodeURIComponent)}"`;
  const parts = [...form].flatMap(([name, value]) => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(withCrLf(name))}`;
    if (typeof value === "string") return [encode(`${head}\r\n\r\n${withCrLf(value)}\r\n`)];
    const type = value.type || "application/octet-stream";
    return [
      encode(`${head}; filename=${quote(value.name ?? "blob")}\r\nContent-Type: ${type}\r\n\r\n`),
      value,
      encode("\r\n"),
    ];
  });
  const [file, ...others] = parts.filter((part) => part instanceof Blob);
  const name = file && others.length === 0 ? nameOf(file) : undefined;
  const body = fromParts([...parts, encode(`--${boundary}--\r\n`)], `multipart/form-data; boundary=${boundary}`, name);
  return { ...body, isForm: true };
}

/** Whether anything has read from a stream. Of a Web stream, only `Response` tells that. */
function wasRead(stream: object): boolean {
  if (!(stream instanceof ReadableStream)) return Reflect.get(stream, "readableDidRead") === true;
  try {
    new Response(stream);
    return false;
  } catch {
    return true;
  }
}

async function* encodeChunks(chunks: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  // A character may be split between two strings, so a first half waits for the next chunk.
  let half = "";
  for await (const chunk of chunks) {
    if (typeof chunk === "string") {
      const text = half + chunk;
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
      yield encode(text.slice(0, text.length - half.length));
      continue;
    }
    const bytes = bytesOf(chunk);
    if (!bytes) throw new TransferError(`the body's chunks must be bytes or strings, received ${describe(chunk)}`);
    if (half) yield encode(half);
    half = "";
    yield bytes;
  }
  if (half) yield encode(half);
}

function fromStream(stream: ReadableStream<unknown> | AsyncIterable<unknown>): RequestBody {
  let reader: ReadableStreamDefaultReader<unknown> | undefined;
  let iterator: AsyncIterator<unknown> | undefined;
  const next = () =>
    "getReader" in stream
      ? (reader ??= stream.getReader()).read()
      : (iterator ??= stream[Symbol.asyncIterator]()).next();

  async function* values(): AsyncGenerator<unknown> {
    const hadBeenRead = wasRead(stream);
    let result = await next();
    // A retry with the same stream would replace the server's file with an empty one.
    if (result.done && hadBeenRead) throw new TransferError("the stream has been read to its end already");
    for (; !result.done; result = await next()) yield result.value;
  }

  // An iterator's `return` waits for a read that is under way, so a stream is stopped by its own means.
  async function cancel(reason: unknown): Promise<void> {
    if ("getReader" in stream) return await (reader ?? stream).cancel(reason);
    (stream as { destroy?(): void }).destroy?.();
    await iterator?.return?.();
  }

  return { chunks: () => encodeChunks(values()), cancel: (reason) => void cancel(reason).catch(() => {}) };
}

/** Throws if the value is no body. */
export function toRequestBody(value: unknown): RequestBody {
  const bytes = bytesOf(value);
  if (bytes) return fromParts([bytes], typeof value === "string" ? "text/plain;charset=UTF-8" : undefined);
  if (value instanceof URLSearchParams) {
    return fromParts([encode(String(value))], "application/x-www-form-urlencoded;charset=UTF-8");
  }
  if (value instanceof FormData) return fromForm(value);
  if (value instanceof Blob) {
    // A file of Bun's has no size if it is a pipe.
    return Number.isFinite(value.size) ? fromParts([value], value.type, nameOf(value)) : fromStream(value.stream());
  }
  const stream = Object(value);
  if (stream.locked) reject("upload", "body", "a stream that nothing else is reading", value);
  if (stream.getReader || stream[Symbol.asyncIterator]) return fromStream(stream);
  reject("upload", "body", "a Blob, FormData, bytes, a string or a stream", value);
}

/**
 * Throws unless the chunks add up to `size`. The last is held back until that is sure, so that the server never takes
 * the start of a longer body for a whole request.
 */
export async function* withExactSize(chunks: AsyncIterable<Uint8Array>, size: number): AsyncGenerator<Uint8Array> {
  let count = 0;
  let last: Uint8Array | undefined;
  for await (const chunk of chunks) {
    count += chunk.length;
    if (count > size) throw new TransferError(`the body is longer than its size of ${size} bytes`);
    // A source may fill the same buffer again.
    if (count === size) last ??= new Uint8Array(chunk);
    else yield chunk;
  }
  if (count < size) throw new TransferError(`the body ended after ${count} of its ${size} bytes`);
  if (last) yield last;
}
