// What a body's bytes are: compressed for the transfer, a compressed file, or a web page in place of the file.
//
// A server may compress a file though it was asked not to, and then we undo that. Or its `Content-Encoding` may only be
// saying that `p.tar.gz` is a gzip file, which has to stay one.

import { describe } from "../internal/check.ts";
import type { RawResponse } from "../runtime/http.ts";
import { type Decoder, type Decompress, decompressorFor, gunzipStart } from "../runtime/zlib.ts";
import { digestIn, Verifier } from "./checksum.ts";
import { reasonOf, TransferError } from "./errors.ts";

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
const GZIP_START = 4096;

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;
}

export async function joinBytes(chunks: Uint8Array[]): Promise<Uint8Array> {
  return new Uint8Array(await new Blob(chunks as BlobPart[]).arrayBuffer());
}

/** The first bytes, until there are enough or no more, and a reader that begins with them again. */
export async function peek(
  read: Read,
  isEnough: (first: Uint8Array) => boolean,
): Promise<{ first: Uint8Array; read: Read }> {
  let first: Uint8Array = new Uint8Array();
  for (let chunk; !isEnough(first) && (chunk = await read());) first = await joinBytes([first, chunk]);
  const held = first.length > 0 ? [first] : [];
  return { first, read: async () => held.pop() ?? await read() };
}

/** What is inside the start of a gzip stream. Other bytes are given back as they are. */
function unzipStart(bytes: Uint8Array): Uint8Array {
  return isGzip(bytes) ? gunzipStart(bytes.subarray(0, GZIP_START)) : bytes;
}

function decoded(decompress: Decompress, read: Read, digest: string | undefined): Read {
  const verifier = new Verifier(digest);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk; (chunk = await read());) {
      verifier.update(chunk);
      yield chunk;
    }
    const mismatch = verifier.finish();
    if (mismatch) throw mismatch;
  }
  let output: AsyncIterator<Uint8Array, undefined> | undefined;
  return async () => {
    try {
      return (await (output ??= decompress(chunks())[Symbol.asyncIterator]()).next()).value;
    } catch (error) {
      if (error instanceof TransferError) throw error;
      throw new TransferError(`the compressed body is cut short or damaged (${reasonOf(error)})`, {
        isTemporary: true,
      });
    }
  };
}

/** `names` are the file's names, here and on the server. `isWhole` is false for a HEAD, a part or a refusal. */
export async function openBody(raw: RawResponse, names: readonly string[], isWhole: boolean): Promise<Body> {
  const { status, headers, read } = raw;
  // No runtime undoes any other transfer coding, and we have asked for none.
  const transfer = headers.get("transfer-encoding") ?? "";
  if (status < 300 && /[^\s,]/.test(transfer.replace(/\b(chunked|identity)\b/gi, ""))) {
    throw new TransferError(`the server uses the transfer coding ${describe(transfer)}, which is not supported`);
  }
  const coding = headers.get("content-encoding")?.trim().toLowerCase().replace(/^x-/, "") ?? "";
  if (!COMPRESSION.test(coding)) return { isAsSent: true, read };
  const isPacked = [...names, headers.get("content-type") ?? ""].some((name) => PACKED.get(coding)?.test(name));
  if (!isWhole) return { isAsSent: isPacked && (status !== 206 || raw.decoded !== "yes"), read };

  const { first, read: again } = await peek(
    read,
    (first) => first.length >= GZIP_START || unzipStart(first).length >= 3,
  );
  const isDecoded = raw.decoded === "yes" || (raw.decoded === "maybe" && coding === "gzip" && !isGzip(first));
  if (first.length === 0 && (!isDecoded || headers.get("content-length") === "0")) return { isAsSent: true, read };
  // A server that compresses everything puts a second layer around a gzip file.
  const isWrapped = coding === "gzip" && isGzip(isDecoded ? first : unzipStart(first)) &&
    !names.some((name) => /\.t?gz\.gz$/i.test(name));
  if (isPacked && !isWrapped) {
    if (!isDecoded) return { isAsSent: true, read: again };
    throw new TransferError(`the fetch function in use unpacks this ${coding} file, so it cannot be saved as it is`);
  }
  const decoder = DECODERS.get(coding);
  if (decoder && isDecoded) return { isAsSent: false, read: again };
  // Some servers leave out the zlib header, whose first byte names method 8.
  const isBare = decoder === "Inflate" && (first[0]! & 0x0f) !== 8;
  const decompress = decoder && decompressorFor(isBare ? "InflateRaw" : decoder);
  if (decompress) return { isAsSent: false, read: decoded(decompress, again, digestIn(headers)) };
  throw new TransferError(`the server compressed the file as ${describe(coding)}, which is not supported`);
}

/** A `document` starts as only HTML does. A `fragment` starts with a tag of HTML, as Markdown may too. */
type Content = "document" | "fragment" | "text" | "binary" | "unknown";

/** Bytes within which a page is expected to reach its first tag. */
export const PAGE_START = 1_048_576;
/** Bytes of other text that may come before the tags of a response that is labelled as HTML. */
const TEXT_START = 1024;

/** Space, comments, and instructions such as `<?xml ?>`. One that has not ended takes all the rest. */
const PROLOG = /\s+|<!--[^]*?(?:-->|$)|<\?[^>]*>?/y;
const HTML_TAG = /<(!doctype\s+)?html[\s>]/i;
const FRAGMENT_TAGS =
  "a article aside b base br center div font footer form h1 h2 h3 h4 header hr i iframe img li link " +
  "main meta nav noscript ol p pre script section span strong style table title tr ul";
/** The names of files that may start with a tag, and yet are no pages. */
const NOT_A_PAGE = /\.(md|mdx|markdown|txt|xml|vue|svelte)$/i;

/** What some first bytes are, and the start of their text after its prolog. */
function sniff(start: Uint8Array): { content: Content; text: string } {
  const bytes = unzipStart(start).subarray(0, PAGE_START);
  const mark = (bytes[0]! << 8) | bytes[1]!;
  const all = new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(bytes);
  let end = PROLOG.lastIndex = 0;
  while (PROLOG.test(all)) end = PROLOG.lastIndex;
  const text = all.slice(end, end + TEXT_START);
  return { content: contentOf(text, all.slice(0, end).includes("<?xml")), text };
}

function contentOf(text: string, isXml: boolean): Content {
  // Nothing yet, or a tag or a byte order mark that is cut off.
  if (/^(<!doctype\s*\w*|<[!\w-]*|\ufffd?)$/i.test(text)) return "unknown";
  const tag = /^<(?:!doctype\s+)?(\w+)[\s/>]/i.exec(text)?.[1]?.toLowerCase() ?? "";
  if (tag === "html" || (!isXml && (tag === "head" || tag === "body"))) return "document";
  if (!isXml && FRAGMENT_TAGS.split(" ").includes(tag)) return "fragment";
  return /[\0-\x08\x0e-\x1a]/.test(text) ? "binary" : "text";
}

function isLabelledHtml(headers: Headers): boolean {
  return /^\s*(text\/html|application\/xhtml)\b/i.test(headers.get("content-type") ?? "");
}

/** Whether these first bytes of a response are enough for {@linkcode isPageInPlaceOf}. */
export function showsContent(first: Uint8Array, headers: Headers): boolean {
  const { content, text } = sniff(first);
  const needsMore = content === "unknown" ||
    (content === "text" && isLabelledHtml(headers) && text.length < TEXT_START);
  return !needsMore || first.length >= (isGzip(first) ? GZIP_START : PAGE_START);
}

/**
 * Whether a response that starts with `first` is a web page, while the file `name` that starts with `old` is not. A
 * hotel's network, or a server whose session has expired, answers any request with a 200 and a sign-in form.
 */
export function isPageInPlaceOf(first: Uint8Array, headers: Headers, old: Uint8Array, name: string): boolean {
  // A partial file may end before it shows what it is.
  const isSameStart = first.subarray(0, old.length).every((byte, index) => byte === old[index]);
  if (isSameStart && (first.length > 0 || old.length === 0)) return false;
  const [sent, held] = [sniff(first), sniff(old)];
  const wasPage = held.content === "document" || (held.content === "fragment" && !NOT_A_PAGE.test(name)) ||
    (held.content !== "binary" && /\.[sx]?html?$/i.test(name));
  if (wasPage || sent.content === "binary") return false;
  if (sent.content === "document" || (sent.content === "fragment" && held.content === "binary")) return true;
  // The label is not enough, since some servers call every file HTML.
  const isTextAsBefore = sent.content === "text" && held.content !== "binary" &&
    (HTML_TAG.test(held.text) || !HTML_TAG.test(sent.text));
  return isLabelledHtml(headers) && !isTextAsBefore;
}
