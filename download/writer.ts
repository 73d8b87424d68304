// Writes to a file while the next bytes are being received.

import type { OpenFile } from "../runtime/files.ts";

const BUFFER_SIZE = 1 << 20;

/** A write starts as soon as the disk is free, so that a kill loses little. What arrives meanwhile joins the next. */
export class Writer {
  readonly #file: OpenFile;
  #position: number;
  #queue: Uint8Array[] = [];
  #queued = 0;
  #buffer: Uint8Array | undefined;
  #writing: Promise<void> | undefined;
  #failure: { error: unknown } | undefined;

  constructor(file: OpenFile, position: number) {
    this.#file = file;
    this.#position = position;
  }

  /** Takes `chunk` over. Waits only while the disk is behind. */
  async write(chunk: Uint8Array): Promise<void> {
    if (this.#failure) throw this.#failure.error;
    if (this.#queued + chunk.length > BUFFER_SIZE) await this.flush();
    this.#queue.push(chunk);
    this.#queued += chunk.length;
    this.#writing ??= this.#drain();
  }

  async flush(): Promise<void> {
    await this.#writing;
    if (this.#failure) throw this.#failure.error;
  }

  async #drain(): Promise<void> {
    try {
      do await this.#writeAll(this.#take()); while (this.#queue.length > 0);
    } catch (error) {
      this.#failure = { error };
    }
    this.#writing = undefined;
  }

  #take(): Uint8Array {
    const chunks = this.#queue.splice(0);
    this.#queued = 0;
    if (chunks.length === 1) return chunks[0];
    const buffer = this.#buffer ??= new Uint8Array(BUFFER_SIZE);
    return buffer.subarray(0, chunks.reduce((offset, chunk) => (buffer.set(chunk, offset), offset + chunk.length), 0));
  }

  async #writeAll(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      done += (await this.#file.write(bytes, done, bytes.length - done, this.#position + done)).bytesWritten;
    }
    this.#position += bytes.length;
  }
}
