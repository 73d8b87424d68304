import { checkChoice, checkString } from "../internal/check.ts";
import { wrapFor } from "../ansi/sequences.ts";
import { runtime } from "../runtime/current.ts";
import { detectMultiplexer } from "./detect.ts";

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
