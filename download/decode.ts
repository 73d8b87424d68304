// Bodies that a server compresses though it was asked not to.

import { describe } from "../internal/check.ts";
import { rawFetchOptions } from "../runtime/files.ts";
import { Fault } from "./error.ts";

const FORMATS = new Map([["gzip", "gzip"], ["x-gzip", "gzip"], ["deflate", "deflate"], ["br", "brotli"]]);
/** Any other word, such as "UTF-8" or "none", is a server's mistake and changes no byte. */
const COMPRESSION = /gzip|deflate|compress|zstd|\b(br|dcb|dcz)\b/;

export function decodedBody({ headers, body }: Response): ReadableStream<Uint8Array> {
  const encoding = headers.get("content-encoding")?.trim().toLowerCase() ?? "";
  if (!COMPRESSION.test(encoding) || headers.get("content-length") === "0") return body!;
  const format = FORMATS.get(encoding);
  if (!format) throw new Fault(`the server compressed the file as ${describe(encoding)}, which is not supported`);
  return rawFetchOptions() ? body!.pipeThrough(new DecompressionStream(format as CompressionFormat)) : body!;
}
