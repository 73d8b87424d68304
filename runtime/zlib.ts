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
  pipeline<Target>(source: object, target: Target, done: () => void): Target;
}

/** It fails if `chunks` does, or if the compressed stream is damaged or ends too soon. */
export type Decompress = (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

/** A function for one body, or `undefined` if this runtime has no such decoder. */
export function decompressorFor(decoder: Decoder): Decompress | undefined {
  if (decoder !== "BrotliDecompress" || !runtime().http.acceptsCutBrotli) {
    const { Readable, pipeline } = builtin<Streams>("node:stream");
    const create = builtin<Zlib>("node:zlib")[`create${decoder}`];
    // A failure reaches the reader of the output.
    return (chunks) => pipeline(Readable.from(chunks, { objectMode: false }), create(), () => {});
  }
  try {
    const brotli = new DecompressionStream("brotli" as CompressionFormat);
    const streams = ReadableStream as unknown as { from(chunks: unknown): ReadableStream<BufferSource> };
    return (chunks) => streams.from(chunks).pipeThrough(brotli);
  } catch {
    return undefined;
  }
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
