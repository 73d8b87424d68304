// Reads another process's stream, and shows its bars and its output in a group of ours.

import { reject } from "../internal/check.ts";
import { type BarOptions, modelOf } from "./bar.ts";
import { FollowedBars } from "./followed_bars.ts";
import { sanitizeKeepingTabs } from "./format/line_format.ts";
import { LineReader } from "./line_reader.ts";
import { abortFor, type End } from "./model/ending.ts";
import type { Group } from "./render/group.ts";
import { LONGEST_LINE } from "./render/json_line.ts";

export const FOLLOW = "follow stream";

type Chunk = Uint8Array | string;

/** Characters of output that are printed in one write. */
const BATCH = 16_384;

/** Throws unless the stream can be read. Not every browser can iterate a `ReadableStream`. */
export function chunksOf(stream: ReadableStream<Chunk> | AsyncIterable<Chunk>): AsyncIterable<Chunk> {
  const { getReader, locked, [Symbol.asyncIterator]: iterate } = Object(stream);
  if (locked === true) throw new TypeError(`Cannot ${FOLLOW}: it is being read already`);
  if (typeof iterate === "function") return stream as AsyncIterable<Chunk>;
  if (typeof getReader !== "function") reject(FOLLOW, "stream", "a ReadableStream or an async iterable", stream);
  const reader = (stream as ReadableStream<Chunk>).getReader();
  return { [Symbol.asyncIterator]: () => ({ next: () => reader.read() as Promise<IteratorResult<Chunk>> }) };
}

export async function follow(chunks: AsyncIterable<Chunk>, group: Group, options: BarOptions): Promise<void> {
  let lines: string[] = [];
  let length = 0;
  const warned = new Set<string>();

  function flush(): void {
    if (lines.length > 0) group.log(lines.join("\n"));
    [lines, length] = [[], 0];
  }

  function print(line: string): void {
    lines.push(sanitizeKeepingTabs(line));
    if ((length += line.length + 1) > BATCH) flush();
  }

  function warn(text: string): void {
    if (warned.has(text)) return;
    warned.add(text);
    print(`In the followed stream, ${text}.`);
  }

  const bars = new FollowedBars(group, options, warn);
  const reader = new LineReader({
    onBar: (line) => (flush(), bars.apply(line)),
    onOutput: print,
    onLongLine: () => warn(`a line has more than ${LONGEST_LINE} characters; such lines are shown in parts`),
  });
  const decoder = new TextDecoder();
  // A summing parent would otherwise end with the first bar of a sender that runs one at a time.
  const release = options.parent && modelOf(options.parent).holdOpen();
  let reason: unknown = "ended early";
  // A sender with no bar may have crashed as well as had nothing to do.
  let end: End = { outcome: "skipped", isAutomatic: true };
  try {
    for await (const chunk of chunks) {
      if (typeof chunk !== "string" && !ArrayBuffer.isView(chunk)) {
        reject(FOLLOW, "each chunk", "bytes or a string", chunk);
      }
      reader.feed(typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true }));
      flush();
    }
  } catch (error) {
    end = abortFor(error);
    throw reason = error;
  } finally {
    reader.feed(decoder.decode());
    reader.end();
    flush();
    bars.abortAll(reason);
    release?.(end);
  }
}
