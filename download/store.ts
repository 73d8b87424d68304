// The near end: the file at the path, and the partial file that is to replace it.

import { describe } from "../internal/check.ts";
import { type FileInfo, files, ifPresent, paths, replaceFile } from "../runtime/files.ts";
import { Verifier } from "./checksum.ts";
import { Fault } from "./error.ts";
import { type Names, namesFor } from "./names.ts";
import { formatRecord, parseRecord } from "./record.ts";
import type { Version } from "./version.ts";
import { Writer } from "./writer.ts";

const PIECE_SIZE = 1 << 20;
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

async function* readPieces(path: string, size: number, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < size; start += PIECE_SIZE) {
    signal?.throwIfAborted();
    yield await readRange(path, start, Math.min(size, start + PIECE_SIZE));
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

interface Settings {
  readonly address: string;
  readonly signal: AbortSignal | undefined;
}

/** Nothing on disk changes until there is something to write. */
export class Store {
  /** The bytes that a download could go on from: those of the partial file, or else those of the file at the path. */
  size: number;
  /** What the record says, if there is a partial file. */
  recorded: Version | undefined;
  /** The file at the path. */
  readonly existing: FileInfo | undefined;
  readonly #names: Names;
  readonly #settings: Settings;
  #writer: Writer | undefined;

  constructor(names: Names, settings: Settings, existing: FileInfo | undefined) {
    this.#names = names;
    this.#settings = settings;
    this.existing = existing;
    this.size = existing?.size ?? 0;
  }

  static async at(path: string, settings: Settings): Promise<Store> {
    const names = namesFor(path);
    const existing = await ifPresent(files().stat(path));
    if (existing && !existing.isFile()) {
      const isFolder = existing.isDirectory();
      throw new Fault(`${path} is ${isFolder ? "a folder" : "not a regular file"}`, isFolder ? { code: "EISDIR" } : {});
    }
    const store = new Store(names, settings, existing);
    // A link in the partial's place is not ours, and is never written through.
    const partial = await ifPresent(files().lstat(names.partial));
    if (partial?.isFile() && partial.size > 0) {
      store.size = partial.size;
      store.recorded = await readRecord(names.record, settings.address);
    }
    return store;
  }

  get path(): string {
    return this.#names.target;
  }

  get hasPartial(): boolean {
    return this.recorded !== undefined;
  }

  get #heldPath(): string {
    return this.hasPartial ? this.#names.partial : this.path;
  }

  async holds(bytes: Uint8Array, position: number): Promise<boolean> {
    const held = await readRange(this.#heldPath, position, position + bytes.length);
    for (let index = 0; index < held.length; index++) if (held[index] !== bytes[index]) return false;
    return true;
  }

  /** Up to `count` of the first bytes held. */
  start(count: number): Promise<Uint8Array> {
    return readRange(this.#heldPath, 0, Math.min(count, this.size));
  }

  /** Whether the file at the path starts with the bytes of the partial file. */
  async existingAgrees(): Promise<boolean> {
    if (this.size > this.existing!.size) return false;
    let position = 0;
    for await (const piece of readPieces(this.path, this.size, this.#settings.signal)) {
      if (!await this.holds(piece, position)) return false;
      position += piece.length;
    }
    return true;
  }

  /** Whether there is a file at the path, and it has this checksum. */
  async existingMatches(checksum: string): Promise<boolean> {
    if (!this.existing) return false;
    const verifier = new Verifier(checksum);
    for await (const piece of readPieces(this.path, this.existing.size, this.#settings.signal)) verifier.update(piece);
    return !verifier.finish();
  }

  readPartial(): AsyncIterable<Uint8Array> {
    return readPieces(this.#names.partial, this.size, this.#settings.signal);
  }

  /** Starts an empty partial file. It is a new file, so another process that writes to the old one cannot mix in. */
  async begin(version: Version): Promise<void> {
    await this.discard();
    await files().mkdir(paths().dirname(this.path), { recursive: true });
    await this.#record(version);
    // A private file is not to be readable while it is being replaced.
    const file = await files().open(this.#names.partial, "wx", ((this.existing?.mode ?? 0o666) & 0o777) | 0o600);
    this.#writer = new Writer(file);
  }

  /** Goes on from the bytes held, which have been found to be of `version`. */
  async resume(version: Version): Promise<void> {
    if (!this.recorded) return await this.#copyExisting(version);
    if (formatRecord("", version) !== formatRecord("", this.recorded)) await this.#record(version);
    this.#writer ??= new Writer(await files().open(this.#names.partial, "r+"));
  }

  async append(chunk: Uint8Array): Promise<void> {
    await this.#writer!.write(chunk, this.size);
    this.size += chunk.length;
  }

  /** Puts the partial file, now whole, at the path. */
  async commit(): Promise<void> {
    const { partial, record, target } = this.#names;
    const { file } = this.#writer!;
    if (this.existing) {
      // Some file systems have no modes.
      await file.chmod(this.existing.mode & 0o777).catch(() => {});
      // Else a power cut could leave neither the old file nor the new.
      await file.datasync();
    }
    const [ours, there] = await Promise.all([file.stat(), ifPresent(files().lstat(partial))]);
    if (there?.ino !== ours.ino || there.size !== this.size) throw interference(partial);
    await this.close();
    this.#settings.signal?.throwIfAborted();
    await replaceFile(partial, target, this.#settings.signal);
    await ifPresent(files().unlink(record));
  }

  /** The bytes go first: without their record they would have to be compared. */
  async discard(): Promise<void> {
    await this.close();
    this.size = 0;
    for (const path of [this.#names.partial, this.#names.record]) {
      // A folder that may only be read refuses even to remove what it does not hold.
      if (await ifPresent(files().lstat(path))) await ifPresent(files().unlink(path));
    }
  }

  async close(): Promise<void> {
    const writer = this.#writer;
    this.#writer = undefined;
    await writer?.file.close();
  }

  async #record(version: Version): Promise<void> {
    await ifPresent(files().unlink(this.#names.record));
    await files().writeFile(this.#names.record, formatRecord(this.#settings.address, version), { flag: "wx" });
    this.recorded = version;
  }

  /** The file at the path may be a whole older version, so it stays as it is until the new one is whole. */
  async #copyExisting(version: Version): Promise<void> {
    const pieces = readPieces(this.path, this.size, this.#settings.signal);
    await this.begin(version);
    for await (const piece of pieces) await this.append(piece);
  }
}
