// What the decoders take and give. Each gives `undefined` while it needs more bytes.

import type { InputEvent } from "./events.ts";

/** Something too long for one event, whose rest is still to come. */
export type Continuation = "paste" | "sequence" | "string";

export interface Source {
  bytes: Uint8Array;
  /** After a `"silence"`, only a paste may go on. */
  follows: "more" | "silence" | "nothing";
  /** The index up to which an earlier try found no end of the paste or string. It keeps the time linear. */
  searched: number;
  expectsCursor: boolean;
  /** Whether the kitty protocol is on, which adds the lock keys to the modifiers. */
  expectsLocks: boolean;
}

export interface Decoded {
  event: InputEvent;
  /** The index after its bytes. */
  end: number;
  continues?: Continuation | undefined;
}

export const ESC = 0x1b;

export function sourceOf(bytes: Uint8Array): Source {
  return { bytes, follows: "more", searched: 0, expectsCursor: false, expectsLocks: false };
}

export function isDigit(byte = 0): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function unknown({ bytes }: Source, start: number, end: number, continues?: Continuation): Decoded {
  // A copy, which Buffer's `slice` would not make.
  return { event: { type: "unknown", bytes: new Uint8Array(bytes.subarray(start, end)) }, end, continues };
}

export function orUnknown(event: InputEvent | undefined, source: Source, start: number, end: number): Decoded {
  return event ? { event, end } : unknown(source, start, end);
}

let decoder: TextDecoder | undefined;

export function textOf(bytes: Uint8Array): string {
  return (decoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes);
}
