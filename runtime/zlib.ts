// `DecompressionStream` alone will not do: Deno's stops at the second member of a gzip stream, and Node 20's has no
// Brotli.

import { builtin } from "./builtins.ts";
import { runtime } from "./current.ts";

/** What follows "create" in the name of a function of node:zlib. */
export type Decoder = "Gunzip" | "Inflate" | "InflateRaw" | "BrotliDecompress";

interface Zlib extends Record<`create${Decoder}`, () => AsyncIterable<Uint8Array>> {
  gunzipSync(bytes: Uint8Array, options: { finishFlush: number }): Uint8Array;
  constants: { Z_SYNC_FLUSH: number };
}

interface Streams {
  Readable: { from(chunks: AsyncIterable<Uint8Array>, options: { objectMode: false }): object };
  pipeline(source: object, target: object, done: () => void): unknown;
}

/** Deno's node:zlib takes a Brotli stream that is cut for a whole one. Its `DecompressionStream` does not. */
function needsWebDecoder(decoder: Decoder): boolean {
  return decoder === "BrotliDecompress" && runtime().http.acceptsCutBrotli === true;
}

function webBrotli(): DecompressionStream {
  return new DecompressionStream("brotli" as CompressionFormat);
}

export function canDecode(decoder: Decoder): boolean {
  try {
    if (needsWebDecoder(decoder)) webBrotli();
    return true;
  } catch {
    return false;
  }
}

/** It fails if `chunks` does, or if the compressed stream is damaged or ends too soon. */
export function decompress(decoder: Decoder, chunks: AsyncIterable<Uint8Array>): AsyncIterator<Uint8Array, undefined> {
  if (needsWebDecoder(decoder)) {
    const streams = ReadableStream as unknown as { from(chunks: unknown): ReadableStream<BufferSource> };
    return streams.from(chunks).pipeThrough(webBrotli())[Symbol.asyncIterator]();
  }
  const { Readable, pipeline } = builtin<Streams>("node:stream");
  const output = builtin<Zlib>("node:zlib")[`create${decoder}`]();
  // A failure reaches the reader of the output.
  pipeline(Readable.from(chunks, { objectMode: false }), output, () => {});
  return output[Symbol.asyncIterator]();
}

/** As much as the start of a gzip stream yields, which is nothing if it is damaged. */
export function gunzipStart(bytes: Uint8Array): Uint8Array {
  const zlib = builtin<Zlib>("node:zlib");
  try {
    return zlib.gunzipSync(bytes, { finishFlush: zlib.constants.Z_SYNC_FLUSH });
  } catch {
    return new Uint8Array();
  }
}
