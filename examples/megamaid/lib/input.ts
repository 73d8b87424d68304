// Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ending.

import { Buffer } from "node:buffer";
import { open } from "node:fs/promises";
import process from "node:process";
import { cannot } from "./failure.ts";
import { waitForSignal } from "./stop.ts";

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

export interface Input {
  readonly name: string;
  /** Every line, as soon as it is whole. They come in batches, since a promise for each would cost most of the time. */
  readonly batches: AsyncIterable<readonly Line[]>;
}

/** What a decoder makes of bytes in another encoding, and of UTF-32. */
const UNREADABLE = /[\0\ufffd]/;

/** These texts start with a mark or with ASCII, which in UTF-16 has a zero byte. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

async function* decode(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let head: Uint8Array = new Uint8Array();
  let decoder: TextDecoder | undefined;
  for await (const chunk of chunks) {
    if (decoder) yield decoder.decode(chunk, { stream: true });
    else if ((head = Buffer.concat([head, chunk])).length >= 2) {
      decoder = new TextDecoder(encodingOf(head));
      yield decoder.decode(head, { stream: true });
    }
  }
  yield decoder?.decode() ?? new TextDecoder().decode(head);
}

async function* split(pieces: AsyncIterable<string>, isStrict: boolean): AsyncGenerator<Line[]> {
  let count = 0;
  let rest = "";
  let followsReturn = false;
  // Files that were joined have a mark at the start of each.
  const toLine = (text: string): Line => ({ number: ++count, text: text.replace(/^\ufeff/, "") });
  for await (const piece of pieces) {
    if (piece === "") continue;
    const fresh = followsReturn ? piece.replace(/^\n/, "") : piece;
    followsReturn = piece.endsWith("\r");
    const end = isStrict ? fresh.search(UNREADABLE) : -1;
    const texts = (end < 0 ? fresh : fresh.slice(0, end)).split(/\r\n?|\n/);
    texts[0] = rest + texts[0];
    rest = texts.pop()!;
    if (texts.length > 0) yield texts.map(toLine);
    if (end >= 0) throw new Error(`line ${count + 1} is not UTF-8 or UTF-16 text; save the file as UTF-8`);
  }
  if (rest !== "") yield [toLine(rest)];
}

async function* fromPipe(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield* chunks;
  await waitForSignal();
}

async function openFile(path: string): Promise<AsyncIterable<Uint8Array>> {
  const file = await open(path);
  const stats = await file.stat();
  if (stats.isDirectory()) throw new Error("it is a folder");
  return stats.isFile() ? file.createReadStream() : fromPipe(file.createReadStream());
}

/** Opens a file, or standard input for `-`. If `isStrict`, what looks like another encoding is an error. */
export async function openInput(path: string, { isStrict = true } = {}): Promise<Input> {
  const name = path === "-" ? "standard input" : path;
  const fail = cannot(`read ${name}`);
  const chunks = path === "-" ? fromPipe(process.stdin) : await openFile(path).catch(fail);
  async function* batches(): AsyncGenerator<Line[]> {
    try {
      yield* split(decode(chunks), isStrict);
    } catch (error) {
      fail(error);
    }
  }
  return { name, batches: batches() };
}

/** A line with anything on it. DOS ends a text file with Ctrl-Z. */
export function isFilled({ text }: Line): boolean {
  return /[^\s\x1a]/.test(text);
}
