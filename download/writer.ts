// A write into the system's cache takes less time than handing it to another thread. So writes are made at once for as
// long as they are quick, and are left to a thread when the disk is slow, since they would then hold up the program.

import { type OpenFile, writeNow } from "../runtime/files.ts";

/** Milliseconds. */
const SLOW_WRITE = 10;
/** For how many times its length a slow write is remembered. */
const MEMORY = 10;

export class Writer {
  readonly file: OpenFile;
  #slowUntil = 0;

  constructor(file: OpenFile) {
    this.file = file;
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    const start = performance.now();
    for (let done = 0; done < bytes.length;) {
      const rest = bytes.subarray(done);
      done += start < this.#slowUntil
        ? (await this.file.write(rest, 0, rest.length, position + done)).bytesWritten
        : writeNow(this.file, rest, position + done);
    }
    const end = performance.now();
    if (end - start > SLOW_WRITE) this.#slowUntil = end + (end - start) * MEMORY;
  }
}
