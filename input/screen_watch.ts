// Hears the program switch between the main and the alternate screen.

import { runtime } from "../runtime/current.ts";
import type { Interceptor, Undo } from "../runtime/runtime.ts";
import { SequenceJoiner } from "../terminal/sequence_joiner.ts";
import { ownWrites } from "../terminal/standard.ts";

/** The three modes of the alternate screen, among any others, and the full reset. */
const SWITCH = /^(?:(?:\x1b\[|\x9b)\?(?:\d*;)*(?:47|1047|1049)(?:;\d*)*[hl]|\x1bc)$/;

/** The bytes that the last UTF-8 character still lacks, if it lacked `missing` before these. */
function missingAfter(bytes: Uint8Array, missing: number): number {
  for (const byte of bytes.subarray(-4)) {
    missing = byte >= 0xf0 ? 3 : byte >= 0xe0 ? 2 : byte >= 0xc0 ? 1 : byte >= 0x80 ? Math.max(0, missing - 1) : 0;
  }
  return missing;
}

/**
 * Calls `listener` with true before a write that may switch screens, and with false after it. The listener may write:
 * where the program's writes split a sequence or a character, it is called only before the first and after the last.
 */
export function watchScreenSwitches(listener: (isSwitching: boolean) => void): Undo {
  const joiner = new SequenceJoiner();
  const decoder = new TextDecoder();
  let missing = 0;
  let isSwitching = false;
  let isWriting = false;

  const watcher: Interceptor = (write, data, values = []) => {
    if (isWriting) return write();
    const shown = data ?? `${values.filter((value) => typeof value === "string").join(" ")}\n`;
    const isText = typeof shown === "string";
    let switches = false;
    joiner.walk(isText ? shown : decoder.decode(shown), () => {}, (sequence) => switches ||= SWITCH.test(sequence));
    missing = isText ? 0 : missingAfter(shown, missing);
    const isSplit = joiner.isInsideSequence || missing > 0;
    isWriting = true;
    try {
      if (!isSwitching && (switches || isSplit)) listener(isSwitching = true);
      return write();
    } finally {
      if (isSwitching && !isSplit) listener(isSwitching = false);
      isWriting = false;
    }
  };

  const unintercept = runtime().intercept(watcher);
  ownWrites().watcher = watcher;
  return () => {
    unintercept();
    if (ownWrites().watcher === watcher) ownWrites().watcher = undefined;
  };
}
