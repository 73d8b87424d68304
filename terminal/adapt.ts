// Fits text to where it goes: outputs that stand in front of another output or of a stream, and `passThrough`.

import { wrapFor } from "../ansi/sequences.ts";
import { checkBoolean, checkChoice, checkFunction, checkOptions, checkString } from "../internal/check.ts";
import { isStandardStream } from "../runtime/builtins.ts";
import { runtime } from "../runtime/current.ts";
import { checkLevel, lowerSequence, type StyleTraits } from "../style/colors.ts";
import { detectColorLevel, detectMultiplexer, detectStyleTraits, detectUnicode, isDumb } from "./detect.ts";
import { SequenceJoiner } from "./open_line.ts";
import { checkOutput, type Output, type OutputOptions, usableSize } from "./output.ts";
import { assignedLevelOf, stderr, stdout, streamNameOf } from "./standard.ts";

/** What {@linkcode toOutput} needs of a Node writable stream. */
export interface NodeWritable {
  /** Takes text. */
  write(text: string, callback?: (error?: Error | null) => void): unknown;
  /** True for a terminal. */
  isTTY?: boolean;
  /** A terminal's width. */
  columns?: number;
  /** A terminal's height. */
  rows?: number;
  /** False once the stream has ended or failed. */
  writable?: boolean;
  /** How much it has yet to send. */
  writableLength?: number;
  /** Adds a listener. */
  once?(event: "error", listener: () => void): unknown;
}

const OPTIONS = { colorLevel: checkLevel, unicode: checkBoolean };
const underlying = new WeakMap<Output, Output>();
/** The streams of `toOutput`, which like the standard ones are judged by the environment. */
const streams = new WeakSet<Output>();

const writables = new WeakMap<Output, NodeWritable>();

/** Whether a stream has yet to send what it was given. */
export function isBacklogged(output: Output): boolean {
  return Boolean(writables.get(output)?.writableLength);
}

/** The output that text written to `output` ends up on. */
export function destinationOf(output: Output): Output {
  return underlying.get(output) ?? output;
}

/** Whether the cursor can be moved there. */
export function obeysEscapes(output: Output): boolean {
  return output.isTerminal && !(streamNameOf(destinationOf(output)) && isDumb(runtime()));
}

/** What an output does with styles. Of a user's own output, only the colour level is known. */
export function styleTraitsOf(output: Output): StyleTraits {
  const destination = destinationOf(output);
  if (assignedLevelOf(destination) === 0) return {};
  return streamNameOf(destination) || streams.has(destination) ? detectStyleTraits(runtime(), output.isTerminal) : {};
}

function inFrontOf(output: Output, options: OutputOptions, write: (text: string) => void): Output {
  const unicode = options.unicode ?? output.unicode;
  const { rewraps } = output;
  const front: Output = {
    write,
    size: () => output.size(),
    isTerminal: output.isTerminal,
    get colorLevel() {
      return options.colorLevel ?? output.colorLevel;
    },
    ...unicode !== undefined && { unicode },
    ...rewraps !== undefined && { rewraps },
  };
  underlying.set(front, destinationOf(output));
  return front;
}

/**
 * An output that takes any styled text. It lowers colours to the level of `output`, where 0 drops every style, and off
 * a terminal drops all other sequences too. Under `NO_COLOR` a terminal keeps all but the colours. A sequence may be
 * split between writes.
 *
 * ```ts
 * import { safeOutput, stdout } from "@konsoru/core";
 * safeOutput(stdout).write("\x1b[38;2;255;136;0morange where it can be\x1b[39m\n");
 * ```
 */
export function safeOutput(output: Output, options: OutputOptions = {}): Output {
  checkOutput("wrap output", "output", output);
  checkOptions("wrap output", options, OPTIONS);
  const keepsEscapes = obeysEscapes(output);
  const traits = options.colorLevel === 0 ? {} : styleTraitsOf(output);
  const { colorLevel = output.colorLevel } = options;
  const joiner = new SequenceJoiner();
  const safe = inFrontOf(output, { ...options, colorLevel }, (text) => {
    let kept = "";
    joiner.walk(
      checkString("write to output", "text", text),
      (run) => kept += run,
      (sequence) => kept += lowerSequence(sequence, colorLevel, traits) ?? (keepsEscapes ? sequence : ""),
    );
    if (kept) output.write(kept);
  });
  return safe;
}

/**
 * Any Node writable stream as an output. If the stream fails or ends, later writes are dropped.
 *
 * ```ts
 * import { PassThrough } from "node:stream";
 * import { Progress, toOutput } from "@konsoru/core";
 * const progress = new Progress({ output: toOutput(new PassThrough()) });
 * ```
 */
export function toOutput(stream: NodeWritable, options: OutputOptions = {}): Output {
  checkFunction("wrap stream", "stream.write", stream?.write);
  checkOptions("wrap stream", options, OPTIONS);
  const standard = [stdout, stderr].find((output) => isStandardStream(stream, streamNameOf(output)!));
  if (standard) return inFrontOf(standard, options, (text) => standard.write(text));

  const isTerminal = stream.isTTY === true;
  let hasFailed = false;
  function onWritten(error?: Error | null): void {
    // The stream emits this error next, and one that nobody hears ends the process.
    if (error && !hasFailed) stream.once?.("error", () => {});
    hasFailed ||= Boolean(error);
  }
  const output: Output = {
    write: (text) => void (hasFailed || stream.writable === false || stream.write(text, onWritten)),
    size: () => isTerminal ? usableSize(stream) : undefined,
    isTerminal,
    colorLevel: options.colorLevel ?? detectColorLevel(runtime(), isTerminal),
    unicode: options.unicode ?? detectUnicode(runtime()),
  };
  if (options.colorLevel === undefined) streams.add(output);
  writables.set(output, stream);
  return output;
}

function isNodeWritable(value: unknown): value is NodeWritable {
  const { write, size, colorLevel } = Object(value);
  return typeof write === "function" && size === undefined && colorLevel === undefined;
}

/** One output for each stream, so that all who draw on it share its owner. */
const outputs = new WeakMap<NodeWritable, Output>();

/** For an option that takes an output or a Node stream. */
export function checkDestination(action: string, name: string, value: unknown): void {
  if (!isNodeWritable(value)) checkOutput(action, name, value);
}

export function asOutput(given: Output | NodeWritable): Output {
  if (!isNodeWritable(given)) return given;
  if (!outputs.has(given)) outputs.set(given, toOutput(given));
  return outputs.get(given)!;
}

/**
 * Wraps sequences so that tmux or GNU screen hands them to the terminal that it runs in. By default they are wrapped
 * for the multiplexer that this process runs in, and come back as they are where there is none. tmux 3.3 and later need
 * `set -g allow-passthrough on`. tmux's extension of DCS: `DCS tmux; sequence ST`, with each ESC doubled.
 *
 * ```ts
 * import { passThrough, screen, stdout } from "@konsoru/core";
 * if (stdout.isTerminal) stdout.write(passThrough(screen.setClipboard("copied")));
 * ```
 */
export function passThrough(sequence: string, multiplexer?: "tmux" | "screen"): string {
  checkString("pass through", "sequence", sequence);
  const chosen = multiplexer === undefined
    ? detectMultiplexer(runtime())
    : checkChoice("pass through", "multiplexer", multiplexer, ["tmux", "screen"]);
  return chosen ? wrapFor(chosen, sequence) : sequence;
}
