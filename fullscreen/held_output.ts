// What a program prints while its screen is open.

import { keepCall } from "../runtime/console_calls.ts";
import type { ConsoleCall } from "../runtime/runtime.ts";
import { byteLength } from "../runtime/writers.ts";

/** 16 MiB. */
const MOST_BYTES = 16_777_216;

export class HeldOutput {
  readonly #hasColors: boolean;
  /** A character may be split between two writes. */
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  /** Text, and the calls of a console that prints by itself. */
  #entries: (string | (() => unknown))[] = [];
  #bytes = 0;

  constructor(hasColors: boolean) {
    this.#hasColors = hasColors;
  }

  get isFull(): boolean {
    return this.#bytes > MOST_BYTES;
  }

  /** Returns false for output that cannot wait. */
  add(output: string | Uint8Array | ConsoleCall): boolean {
    const kept = typeof output === "string"
      ? output
      : "method" in output
      ? keepCall(output, this.#hasColors)
      : this.#decoder.decode(output, { stream: true });
    if (kept === undefined) return false;
    this.#entries.push(typeof kept === "string" ? kept : kept.print);
    this.#bytes += typeof kept === "string" ? byteLength(kept) : kept.size;
    return true;
  }

  print(write: (text: string) => void): void {
    const entries = this.#entries;
    this.#entries = [];
    this.#bytes = 0;
    let text = "";
    for (const entry of entries) {
      if (typeof entry === "string") {
        text += entry;
        continue;
      }
      if (text) write(text);
      text = "";
      entry();
    }
    if (text) write(text);
  }
}
