import type { OpenFile } from "../runtime/files.ts";

/** How much may wait for the disk. The count is below the system's limit for one call. */
const MOST_BYTES = 1 << 20;
const MOST_CHUNKS = 512;

/** Writes while more is being received, and then takes all that has come meanwhile in one call. */
export class Writer {
  readonly file: OpenFile;
  #position: number;
  #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  #writing: Promise<void> | undefined;
  #failure: unknown;

  constructor(file: OpenFile, position: number) {
    this.file = file;
    this.#position = position;
  }

  /** Gives a promise if the caller has to wait for the disk. */
  write(chunk: Uint8Array): Promise<void> | undefined {
    if (this.#failure) throw this.#failure;
    if (chunk.length === 0) return undefined;
    this.#waiting.push(chunk);
    this.#waitingBytes += chunk.length;
    this.#writing ??= this.#drain();
    return this.#waitingBytes >= MOST_BYTES || this.#waiting.length >= MOST_CHUNKS ? this.flush() : undefined;
  }

  async flush(): Promise<void> {
    await this.#writing;
    if (this.#failure) throw this.#failure;
  }

  async #drain(): Promise<void> {
    try {
      while (this.#waiting.length > 0) {
        const chunks = this.#waiting;
        this.#waiting = [];
        this.#waitingBytes = 0;
        await this.#writeAll(chunks);
      }
    } catch (error) {
      this.#failure = error;
    }
    this.#writing = undefined;
  }

  async #writeAll(chunks: Uint8Array[]): Promise<void> {
    while (chunks.length > 0) {
      const first = chunks[0]!;
      let { bytesWritten } = chunks.length === 1
        ? await this.file.write(first, 0, first.length, this.#position)
        : await this.file.writev(chunks, this.#position);
      this.#position += bytesWritten;
      while (chunks[0] && bytesWritten >= chunks[0].length) bytesWritten -= chunks.shift()!.length;
      if (chunks[0]) chunks[0] = chunks[0].subarray(bytesWritten);
    }
  }
}
