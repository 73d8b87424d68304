// The events that no reader has taken yet.

import type { InputEvent } from "./events.ts";
import { isModifierKey } from "./kitty.ts";

const PLAIN_KEYS: Readonly<Record<string, string>> = { Enter: "\r", Tab: "\t", Backspace: "\x7f" };

interface Entry {
  readonly event: InputEvent;
  readonly bytes: Uint8Array;
}

/** Only what was typed or pasted means anything to another reader. */
function isTyped({ event }: Entry): boolean {
  return event.type === "paste" || (event.type === "key" && event.action !== "release" && !isModifierKey(event.key));
}

/** The next reader may not know the protocol that a key came in. */
function plainBytes({ event, bytes }: Entry): Uint8Array {
  if (event.type !== "key" || bytes.length === 1 || event.ctrl || event.alt || event.meta) return bytes;
  const text = event.text || (!event.shift && PLAIN_KEYS[event.key]);
  return text ? new TextEncoder().encode(text) : bytes;
}

export class EventQueue {
  #entries: Entry[] = [];
  #taken = 0;

  get length(): number {
    return this.#entries.length - this.#taken;
  }

  add(event: InputEvent, bytes: Uint8Array = new Uint8Array()): void {
    this.#entries.push({ event, bytes });
  }

  take(): InputEvent | undefined {
    const entry = this.#entries[this.#taken++];
    if (!entry) this.clear();
    return entry?.event;
  }

  clear(): void {
    this.#entries = [];
    this.#taken = 0;
  }

  /** Drops all but what was typed, and returns the bytes of that, followed by `rest`. */
  keepTyped(rest: Uint8Array): Uint8Array {
    this.#entries = this.#entries.slice(this.#taken).filter(isTyped);
    this.#taken = 0;
    const parts = [...this.#entries.map(plainBytes), rest];
    const all = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
    parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
    return all;
  }
}
