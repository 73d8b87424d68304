// The near end: the file at the path, and the partial file that is to replace it.

import { describe } from "../internal/check.ts";
import { type FileInfo, files, ifPresent, type OpenFile, paths } from "../runtime/files.ts";
import { Fault } from "./error.ts";
import { type Names, namesFor } from "./names.ts";
import { formatRecord, parseRecord } from "./record.ts";
import type { Version } from "./version.ts";

const COPY_SIZE = 1 << 20;
const LONGEST_RECORD = 1 << 16;

async function readRange(path: string, start: number, end: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(end - start);
  const file = await files().open(path, "r");
  try {
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, start + done);
      if (bytesRead === 0) throw interference(path);
      done += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}

async function readRecord(path: string, address: string): Promise<Version> {
  try {
    const info = await files().lstat(path);
    return info.isFile() && info.size < LONGEST_RECORD
      ? parseRecord(await files().readFile(path, "utf8"), address)
      : {};
  } catch {
    return {};
  }
}

function interference(path: string): Fault {
  return new Fault(`something else has changed ${describe(paths().basename(path))} meanwhile`);
}

/** Nothing on disk changes until there is something to write. */
export class Store {
  /** The bytes that a download could go on from: those of the partial file, or else those of the file at the path. */
  size: number;
  version: Version = {};
  readonly #names: Names;
  readonly #address: string;
  readonly #existing: FileInfo | undefined;
  #hasPartial: boolean;
  #file: OpenFile | undefined;

  constructor(names: Names, address: string, existing: FileInfo | undefined, partialSize: number) {
    this.#names = names;
    this.#address = address;
    this.#existing = existing;
    this.#hasPartial = partialSize > 0;
    this.size = partialSize || (existing?.size ?? 0);
  }

  static async at(path: string, address: string): Promise<Store> {
    const names = await namesFor(path);
    const existing = await ifPresent(files().stat(path));
    if (existing && !existing.isFile()) {
      const isFolder = existing.isDirectory();
      throw new Fault(`${path} is ${isFolder ? "a folder" : "not a regular file"}`, isFolder ? { code: "EISDIR" } : {});
    }
    // A link in the partial's place is not ours, and is never written through.
    const partial = await ifPresent(files().lstat(names.partial));
    const store = new Store(names, address, existing, partial?.isFile() ? partial.size : 0);
    if (store.#hasPartial) store.version = await readRecord(names.record, address);
    return store;
  }

  /** The size of the file at the path, if there is one. */
  get existingSize(): number | undefined {
    return this.#existing?.size;
  }

  async holds(bytes: Uint8Array, position: number): Promise<boolean> {
    const path = this.#hasPartial ? this.#names.partial : this.#names.target;
    const held = await readRange(path, position, position + bytes.length);
    return held.every((byte, index) => byte === bytes[index]);
  }

  /** Starts an empty partial file. It is a new file, so another process that writes to the old one cannot mix in. */
  async begin(version: Version): Promise<void> {
    await this.discard();
    await files().mkdir(paths().dirname(this.#names.target), { recursive: true });
    await this.#record(version);
    // A private file is not to be readable while it is being replaced.
    this.#file = await files().open(this.#names.partial, "wx", ((this.#existing?.mode ?? 0o666) & 0o777) | 0o600);
    this.#hasPartial = true;
    this.size = 0;
  }

  /** Goes on from the bytes held, which have been found to be of `version`. */
  async resume(version: Version, signal: AbortSignal | undefined): Promise<void> {
    if (!this.#hasPartial) return await this.#copyExisting(version, signal);
    if (version.validator !== this.version.validator || version.size !== this.version.size) await this.#record(version);
    this.#file ??= await files().open(this.#names.partial, "r+");
  }

  /** Reading ahead of this would be slower: while it waits, the runtime joins what arrives into fewer, larger chunks. */
  async append(chunk: Uint8Array): Promise<void> {
    for (let done = 0; done < chunk.length;) {
      const { bytesWritten } = await this.#file!.write(chunk, done, chunk.length - done, this.size);
      done += bytesWritten;
      this.size += bytesWritten;
    }
  }

  /** Puts the partial file, now whole, at the path. */
  async commit(): Promise<void> {
    const { partial, record, target } = this.#names;
    const file = this.#file!;
    if (this.#existing) {
      // Some file systems have no modes.
      await file.chmod(this.#existing.mode & 0o777).catch(() => {});
      // Else a power cut could leave neither the old file nor the new.
      await file.datasync();
    }
    const [ours, there] = await Promise.all([file.stat(), ifPresent(files().lstat(partial))]);
    if (there?.ino !== ours.ino || there.size !== this.size) throw interference(partial);
    await this.close();
    await files().rename(partial, target);
    await ifPresent(files().unlink(record));
  }

  /** The bytes go first: without their record they would be trusted on less evidence. */
  async discard(): Promise<void> {
    await this.close();
    for (const path of [this.#names.partial, this.#names.record]) {
      // A folder that may only be read refuses even to remove what it does not hold.
      if (await ifPresent(files().lstat(path))) await ifPresent(files().unlink(path));
    }
  }

  async close(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await file?.close();
  }

  async #record(version: Version): Promise<void> {
    await ifPresent(files().unlink(this.#names.record));
    await files().writeFile(this.#names.record, formatRecord(this.#address, version), { flag: "wx" });
    this.version = version;
  }

  /** The file at the path may be a whole older version, so it stays as it is until the new one is whole. */
  async #copyExisting(version: Version, signal: AbortSignal | undefined): Promise<void> {
    const end = this.size;
    await this.begin(version);
    while (this.size < end) {
      signal?.throwIfAborted();
      await this.append(await readRange(this.#names.target, this.size, Math.min(end, this.size + COPY_SIZE)));
    }
  }
}
