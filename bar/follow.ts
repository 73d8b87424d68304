// Reads another process's stream, and shows its bars and its output in a group of ours.

import { reject } from "../internal/check.ts";
import { Bar, type BarOptions, formatOf, modelOf } from "./bar.ts";
import { BarLog, sanitizeKeepingTabs } from "./format/bar_log.ts";
import { type Loose, mergeOptions } from "./model/types.ts";
import type { Group } from "./render/group.ts";
import { type BarLine, LINE_START, LONGEST_LINE, parseBarLine } from "./render/json.ts";

interface LineListener {
  onBar(line: BarLine): void;
  /** A line that is too long to hold comes in parts. */
  onOutput(line: string, isPart: boolean): void;
}

/** More characters than `LINE_START` matches. */
const START_LENGTH = 16;

/** Where the last bar's line may start, or -1. */
function lastStartIn(text: string): number {
  return Math.max(text.search(LINE_START), text.lastIndexOf('{"konsoru"'), text.lastIndexOf('{ "konsoru"'));
}

/**
 * Splits what another process writes into the lines of its bars and its own output. The result does not depend on how
 * the text is cut into pieces.
 */
class LineReader {
  readonly #listener: LineListener;
  /** The text since the last line break. */
  #buffer = "";
  /** Output that a bar's line has interrupted. It is joined with its rest. */
  #unfinished = "";

  constructor(listener: LineListener) {
    this.#listener = listener;
  }

  feed(text: string): void {
    for (let start = 0, end = -1; start < text.length;) {
      if (end < start) end = (text.indexOf("\n", start) + 1 || text.length + 1) - 1;
      const room = LONGEST_LINE - this.#buffer.length;
      const isTooLong = end - start > room;
      this.#buffer += text.slice(start, isTooLong ? start + room : end);
      start = isTooLong ? start + room : end + 1;
      if (isTooLong) this.#cut();
      else if (end < text.length) this.#takeLine();
    }
  }

  end(): void {
    if (this.#buffer) this.#takeLine();
    if (this.#unfinished) this.#output("");
  }

  #takeLine(): void {
    const text = this.#buffer;
    this.#buffer = "";
    const first = text.search(LINE_START);
    const isBarLine = first >= 0 && (this.#takeBarLine(text, first) || this.#takeBarLine(text, lastStartIn(text)));
    if (!isBarLine) this.#output(text.endsWith("\r") ? text.slice(0, -1) : text);
  }

  #takeBarLine(text: string, start: number): boolean {
    const line = parseBarLine(text.slice(start));
    if (!line) return false;
    this.#unfinished += text.slice(0, start);
    if (line.log !== undefined) this.#output(line.log);
    else {
      if (this.#unfinished.length > LONGEST_LINE) this.#output("", true);
      this.#listener.onBar(line);
    }
    return true;
  }

  /** Gives up the start of a full buffer, but keeps what may be the start of a bar's line. */
  #cut(): void {
    const text = this.#buffer;
    const last = lastStartIn(text);
    let cut = last > LONGEST_LINE / 2 ? last : text.length - START_LENGTH;
    if (text.codePointAt(cut - 1)! > 0xffff) cut--;
    this.#buffer = text.slice(cut);
    this.#output(text.slice(0, cut), true);
  }

  #output(rest: string, isPart = false): void {
    const line = this.#unfinished + rest;
    this.#unfinished = "";
    this.#listener.onOutput(line, isPart);
  }
}

const MOST_BARS = 10_000;
const DEEPEST = 100;
/** Ended bars that are remembered, so that a late line for one does not start it again. */
const MOST_ENDED = 1000;

type Key = string | number | undefined;

function keyOf(id: number | null | undefined, { sender }: BarLine): Key {
  return sender === undefined ? id ?? undefined : `${id} ${sender}`;
}

/** Whether an option would change. */
function differs(value: unknown, old: unknown): boolean {
  if (value === undefined || value === old) return false;
  return typeof value !== "object" || JSON.stringify(value) !== JSON.stringify(old);
}

interface Followed {
  readonly bar: Bar;
  readonly depth: number;
  key: Key;
  resumed: number;
  /** Whether its last line named no state, so that it is done only by having reached its total. */
  isImplied: boolean;
}

/** A line with no `current` changes only what it names, so that a script can end a bar with a short one. */
function optionsOf({ label, message, current, total, unit }: BarLine): Loose<BarOptions> {
  const isWhole = current !== undefined;
  return { label, message: message ?? (isWhole ? "" : undefined), total: total ?? (isWhole ? null : total), unit };
}

function stateOf({ state, current = -1, total, removed }: BarLine): BarLine["state"] {
  return state ?? (current >= (total ?? Infinity) ? "done" : removed ? "aborted" : undefined);
}

/** Keeps a bar of ours in step with each bar that another process reports. */
class FollowedBars {
  readonly #group: Group;
  readonly #options: BarOptions;
  readonly #warn: (text: string) => void;
  readonly #unended = new Map<Key, Followed>();
  readonly #ended = new Map<Key, Followed>();

  constructor(group: Group, options: BarOptions, warn: (text: string) => void) {
    this.#group = group;
    this.#options = options;
    this.#warn = warn;
  }

  apply(line: BarLine): void {
    const key = keyOf(line.id, line);
    const known = this.#find(key);
    const earlier = known ? undefined : this.#find(keyOf(line.replaces, line));
    // The sender may only have dropped its row, but our bar was then removed for good.
    const replaced = earlier && !modelOf(earlier.bar).isRemoved ? earlier : undefined;
    const followed = known ?? replaced ?? this.#add(key, line);
    if (!followed) return;
    const { bar } = followed;
    const model = modelOf(bar);
    const state = stateOf(line);
    // Other lines for a bar that has ended may just be late.
    const replacesEnding = replaced || (followed.isImplied && (state === "aborted" || line.total! > bar.total!));
    if (replacesEnding) this.#replaceEnding(followed, key, line, state);
    if (!model.hasEnded || replacesEnding || (state === "done" && !line.removed)) this.#update(followed, line, state);
    if (line.removed && model.hasEnded) bar.remove();
  }

  /** Takes up a bar under its new key, and runs it again unless the line only changes how it has ended. */
  #replaceEnding(followed: Followed, key: Key, line: BarLine, state: BarLine["state"]): void {
    const { bar } = followed;
    const model = modelOf(bar);
    const { current = bar.current } = line;
    if (!model.hasEndedByItself || current < bar.current) {
      if (model.hasEnded) bar.reset();
      followed.resumed = 0;
    } else if (state !== "aborted" || current > bar.current) model.extend(() => model.options.autoFinish = false);
    this.#unended.delete(followed.key);
    this.#ended.delete(followed.key);
    (model.hasEnded ? this.#ended : this.#unended).set(followed.key = key, followed);
  }

  /** The stream is over. */
  abortAll(reason: unknown): void {
    const bars = Array.from(this.#unended.values(), ({ bar }) => bar);
    for (const bar of bars) if (bar.state === "waiting") modelOf(bar).stop();
    for (const bar of bars) if (!modelOf(bar).hasEnded) bar.abort(reason);
  }

  #find(key: Key): Followed | undefined {
    return this.#unended.get(key) ?? this.#ended.get(key);
  }

  #add(key: Key, line: BarLine): Followed | undefined {
    const state = stateOf(line);
    if (this.#unended.size >= MOST_BARS && state !== "done" && state !== "aborted") {
      return void this.#warn(`more than ${MOST_BARS} bars run at once; the rest are shown only when they end`);
    }
    // A parent has to be known already, so there can be no circle.
    let parent = this.#find(keyOf(line.parent, line));
    if (parent && parent.depth >= DEEPEST) {
      this.#warn(`bars are nested more than ${DEEPEST} deep; the deeper ones are shown at the top`);
      parent = undefined;
    }
    const options = mergeOptions<BarOptions>(this.#options, {
      ...optionsOf(line),
      total: line.total ?? null,
      current: line.current ?? 0,
      parent: parent?.bar,
      waiting: state === "waiting",
      autoFinish: false,
    });
    const bar = new Bar(options, this.#group);
    const model = modelOf(bar);
    // What was done before the first line adds nothing to the speed, but only what was resumed is drawn as that.
    model.meter.resumed = Math.min(line.resumed ?? 0, model.meter.current);
    const followed = { bar, depth: (parent?.depth ?? 0) + 1, key, resumed: line.resumed ?? 0, isImplied: false };
    this.#unended.set(key, followed);
    model.isRemote = true;
    model.onEnding = () => this.#markEnded(followed);
    if (model.hasEnded) this.#markEnded(followed);
    return followed;
  }

  #markEnded(followed: Followed): void {
    this.#unended.delete(followed.key);
    this.#ended.set(followed.key, followed);
    if (this.#ended.size > MOST_ENDED) this.#ended.delete(this.#ended.keys().next().value!);
  }

  #update(followed: Followed, line: BarLine, state: BarLine["state"]): void {
    const { bar } = followed;
    const model = modelOf(bar);
    const { options } = model;
    const { tail } = line;
    const wanted = optionsOf(line);
    wanted.tail = this.#options.tail ?? tail?.length;
    wanted.hidden = this.#options.hidden ?? line.hidden ?? (options.hidden ? false : undefined);
    if (line.removed) wanted.whenDone = "remove";
    // A new message for a bar that has ended comes with its new ending, so that both are shown at once.
    if (model.hasEnded) wanted.total = wanted.message = undefined;
    let changes: Record<string, unknown> | undefined;
    for (const name in wanted) {
      const value = wanted[name as keyof BarOptions];
      if (differs(value, options[name as keyof BarOptions])) (changes ??= {})[name] = value;
    }
    // The sender's count of a parent already has its children in it.
    model.countsItself ||= line.current !== undefined;
    if (tail) formatOf(bar).log = new BarLog(tail);
    if (changes) bar.update(changes);

    if (state === "running" || (state === "paused" && bar.state === "waiting")) bar.resume();
    if (line.current !== undefined && !model.hasEnded) this.#move(followed, line.current, line.resumed ?? 0);
    if (state === "paused") bar.pause();
    const message = line.message || undefined;
    if (state === "aborted" && line.removed && line.outcome !== "failure") bar.remove();
    else if (state === "aborted") model.end("fail", { outcome: line.outcome ?? "failure", reason: message, message });
    else if (state === "done") {
      const { outcome = model.outcome ?? "success" } = line;
      model.end("complete", { outcome, message, fills: line.current === undefined && outcome !== "skipped" });
    }
    followed.isImplied = line.state === undefined && model.hasEndedByItself;
  }

  #move(followed: Followed, current: number, resumed: number): void {
    const { meter } = modelOf(followed.bar);
    const jump = Math.min(resumed - followed.resumed, current - meter.current);
    followed.resumed = resumed;
    if (meter.state === "waiting") return void (current === meter.current || followed.bar.update({ current }));
    if (jump > 0) meter.moveTo(meter.current + jump, false);
    followed.bar.set(current);
  }
}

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
  const lines: string[] = [];
  let length = 0;
  const warned = new Set<string>();

  function flush(): void {
    if (lines.length > 0) group.log(lines.splice(0).join("\n"), { isUntrusted: true });
    length = 0;
  }

  function print(line: string, isPart = false): void {
    if (isPart) warn(`a line has more than ${LONGEST_LINE} characters; such lines are shown in parts`);
    lines.push(sanitizeKeepingTabs(line));
    if ((length += line.length + 1) > BATCH) flush();
  }

  function warn(text: string): void {
    if (warned.has(text)) return;
    warned.add(text);
    print(`In the followed stream, ${text}.`);
  }

  const bars = new FollowedBars(group, options, warn);
  const reader = new LineReader({ onBar: (line) => (flush(), bars.apply(line)), onOutput: print });
  const decoder = new TextDecoder();
  // A summing parent would otherwise end with the first bar of a sender that runs one at a time.
  const release = options.parent && modelOf(options.parent).holdOpen();
  let failure: { reason: unknown } | undefined;
  try {
    for await (const chunk of chunks) {
      if (typeof chunk !== "string" && !ArrayBuffer.isView(chunk)) {
        reject(FOLLOW, "each chunk", "bytes or a string", chunk);
      }
      reader.feed(typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true }));
      flush();
    }
  } catch (error) {
    failure = { reason: error };
    throw error;
  } finally {
    reader.feed(decoder.decode());
    reader.end();
    flush();
    bars.abortAll(failure ? failure.reason : "ended early");
    if (release?.()) {
      // A sender with no bar may have crashed as well as had nothing to do, so that is no success.
      if (failure) options.parent!.abort(failure.reason);
      else modelOf(options.parent!).end("complete", { outcome: "skipped" });
    }
  }
}
