/**
 * Progress bars for Node streams, on any of the three runtimes.
 *
 * ```ts no-run
 * import { createReadStream, createWriteStream } from "node:fs";
 * import { pipeline } from "node:stream/promises";
 * import { progressTransform } from "@konsoru/core/node";
 * await pipeline(createReadStream("a.iso"), progressTransform({ label: "copy" }), createWriteStream("b.iso"));
 * ```
 *
 * @module
 */

import type { Bar } from "./bar/bar.ts";
import type { NodeResponse } from "./bar/response.ts";
import { type ProgressStreamOptions, STREAM_CHECKS, StreamBar, streamOptionsOf } from "./bar/stream.ts";
import { checkOptions } from "./internal/check.ts";
import { type Transform, watchedTransform } from "./runtime/node_stream.ts";

export type { NodeResponse };

/** The options of `ProgressStream`, with more kinds of response. */
export interface ProgressTransformOptions extends Omit<ProgressStreamOptions, "response"> {
  /**
   * Gives the label and the total: an `IncomingMessage`, whose bytes are not decoded, or a response of axios or
   * `fetch`.
   */
  response?: NodeResponse;
}

/**
 * A `Transform` that shows a bar for the bytes that pass through it, for `.pipe` and `pipeline`. Its end finishes the
 * bar. An error on either side, or an end short of the total, aborts the bar at its true count.
 */
export function progressTransform(options?: ProgressTransformOptions): Transform & { readonly bar: Bar };
/** A response alone stands for `{ response }`. */
export function progressTransform(response: NodeResponse): Transform & { readonly bar: Bar };
export function progressTransform(given: object = {}): Transform & { readonly bar: Bar } {
  const options: ProgressTransformOptions = streamOptionsOf(given);
  checkOptions("create progress transform", options, STREAM_CHECKS);
  const streamBar = new StreamBar(options);
  return Object.assign(watchedTransform(streamBar), { bar: streamBar.bar });
}
