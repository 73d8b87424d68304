// What `Content-Encoding` means for the bytes that are saved. A server may compress a file for the journey though it
// was asked not to, and then we undo that. Or it may only be saying that `p.tar.gz` is a gzip file, which has to stay
// one.

import { describe } from "../internal/check.ts";
import type { Reply } from "../runtime/transport.ts";
import { canDecode, type Decoder, decompress, gunzipStart } from "../runtime/zlib.ts";
import { digestIn, Verifier } from "./checksum.ts";
import { Fault, reasonOf } from "./error.ts";

type Read = () => Promise<Uint8Array | undefined>;

export interface Body {
  /** Whether these are the bytes that the lengths, ranges and digests in the headers speak of. */
  readonly isAsSent: boolean;
  readonly read: Read;
}

/** Any other word, such as "UTF-8" or "none", is a server's mistake and changes no byte. */
const COMPRESSION = /gzip|deflate|compress|zstd|\b(br|dcb|dcz)\b/;
const DECODERS = new Map<string, Decoder>([["gzip", "Gunzip"], ["deflate", "Inflate"], ["br", "BrotliDecompress"]]);
/** The names and media types of files that are compressed by nature. */
const PACKED = new Map([
  ["gzip", /\.(gz|gzip|tgz|taz|svgz|emz|wmz)$|^application\/(x-)?(gzip|gunzip|tgz|gtar-compressed|compressed-tar)\b/i],
  ["compress", /\.(z|taz)$|^application\/x-compress\b/i],
  ["deflate", /\.(zz|zlib)$|^application\/zlib\b/i],
  ["br", /\.br$|^application\/(x-)?brotli\b/i],
  ["zstd", /\.t?zst$|^application\/zstd\b/i],
]);
/** A gzip stream has yielded its first bytes by this many. */
const LONGEST_PEEK = 4096;

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;
}

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let position = 0;
  for (const chunk of chunks) {
    joined.set(chunk, position);
    position += chunk.length;
  }
  return joined;
}

/** The first bytes, enough to tell what they are, and a reader that begins with them again. */
async function peek(read: Read): Promise<{ first: Uint8Array; read: Read }> {
  let first: Uint8Array = new Uint8Array();
  const isEnough = () => first.length >= LONGEST_PEEK || (isGzip(first) ? gunzipStart(first) : first).length >= 3;
  for (let chunk; !isEnough() && (chunk = await read());) first = joinBytes([first, chunk]);
  const held = first.length > 0 ? [first] : [];
  return { first: first.subarray(0, LONGEST_PEEK), read: async () => held.pop() ?? await read() };
}

function decoded(decoder: Decoder, read: Read, digest: string | undefined): Read {
  const verifier = new Verifier(digest);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk; (chunk = await read());) {
      verifier.update(chunk);
      yield chunk;
    }
    const fault = verifier.finish();
    if (fault) throw fault;
  }
  let output: AsyncIterator<Uint8Array, undefined> | undefined;
  return async () => {
    try {
      return (await (output ??= decompress(decoder, chunks())).next()).value;
    } catch (error) {
      if (error instanceof Fault) throw error;
      throw new Fault(`the compressed body is cut short or damaged (${reasonOf(error)})`, { isPassing: true });
    }
  };
}

/**
 * `names` are all that the file is called, here and on the server. `isWhole` is false for a HEAD, a part or a refusal.
 */
export async function openBody(reply: Reply, read: Read, names: readonly string[], isWhole: boolean): Promise<Body> {
  const { headers } = reply;
  const coding = headers.get("content-encoding")?.trim().toLowerCase().replace(/^x-/, "") ?? "";
  if (!COMPRESSION.test(coding)) return { isAsSent: true, read };
  const isPacked = [...names, headers.get("content-type") ?? ""].some((name) => PACKED.get(coding)?.test(name));
  if (!isWhole) return { isAsSent: isPacked && (reply.status !== 206 || reply.decoded !== "yes"), read };

  const { first, read: again } = await peek(read);
  const isDecoded = reply.decoded === "yes" || (reply.decoded === "maybe" && coding === "gzip" && !isGzip(first));
  if (first.length === 0 && (!isDecoded || headers.get("content-length") === "0")) return { isAsSent: true, read };
  // A server that compresses everything puts a second layer around a gzip file.
  const isWrapped = coding === "gzip" && isGzip(isDecoded ? first : gunzipStart(first)) &&
    !names.some((name) => /\.t?gz\.gz$/i.test(name));
  if (isPacked && !isWrapped) {
    if (!isDecoded) return { isAsSent: true, read: again };
    throw new Fault(`the fetch function in use unpacks this ${coding} file, so it cannot be saved as it is`);
  }
  const decoder = DECODERS.get(coding);
  if (!decoder || (!isDecoded && !canDecode(decoder))) {
    throw new Fault(`the server compressed the file as ${describe(coding)}, which is not supported`);
  }
  if (isDecoded) return { isAsSent: false, read: again };
  // Some servers leave out the zlib header, whose first byte names method 8.
  const isBare = decoder === "Inflate" && (first[0]! & 0x0f) !== 8;
  return { isAsSent: false, read: decoded(isBare ? "InflateRaw" : decoder, again, digestIn(headers)) };
}
