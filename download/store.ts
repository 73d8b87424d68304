// The disk's side of a download: the file at the path, and the partial file that is to replace it.

import { describe } from "../internal/check.ts";
import { errorCode } from "../runtime/builtins.ts";
import { isWindows, processWide, runtime } from "../runtime/current.ts";
import { type FileInfo, files, ifPresent, type OpenFile, paths, syncFiles } from "../runtime/files.ts";
import { isChecksum, sha256, Verifier } from "./checksum.ts";
import type { Version } from "./decision.ts";
import { TransferError } from "./errors.ts";
import { busyError, Lock } from "./lock.ts";
import { sleep } from "./retry.ts";
import { isExactDate, isStrongTag, routeOf } from "./source.ts";

// Users keep partial files across releases. So these names must not change, a change to the record needs a new number,
// and the old numbers have to be read for good. docs/download.md describes them.
const PARTIAL = ".konsoru-part";
const RECORD = ".konsoru-part.json";
const LOCK = ".konsoru-lock";
const RECORD_FORMAT = 2;
/** In bytes, on most file systems. */
const MAX_NAME = 255;
const MAX_RECORD = 65_536;

function formatRecord(url: string, { route, etag, modified, validator, size, digest }: Version): string {
  const record = { version: RECORD_FORMAT, url, route, etag, modified, validator, size, digest };
  return `${JSON.stringify(record, (_, value) => value ?? null)}\n`;
}

/** A record that is missing, damaged, of an unknown format or about another address tells nothing. */
async function readRecord(path: string, address: string): Promise<Version> {
  try {
    const info = await files().lstat(path);
    if (!info.isFile() || info.size >= MAX_RECORD) return {};
    const record: Record<string, unknown> = JSON.parse(await files().readFile(path, "utf8"));
    if (record.url !== address || (record.version !== 1 && record.version !== RECORD_FORMAT)) return {};
    const text = (name: string, isValid: (text: string) => boolean = Boolean) =>
      typeof record[name] === "string" && isValid(record[name]) ? record[name] : undefined;
    const validator = text("validator", (each) => isStrongTag(each) || isExactDate(each));
    const size = Number.isSafeInteger(record.size) && Number(record.size) >= 0 ? Number(record.size) : undefined;
    if (record.version === RECORD_FORMAT) {
      const digest = text("digest", isChecksum);
      return { route: text("route"), etag: text("etag"), modified: text("modified"), validator, size, digest };
    }
    // Format 1 knows nothing of queries and redirects, so it speaks only for an address that has neither.
    const [etag, modified] = [text("validator", (each) => each.endsWith('"')), text("validator", isExactDate)];
    return { route: routeOf(new URL(address)).route, etag, modified, validator, size };
  } catch {
    return {};
  }
}

/** From `start` up to, but not including, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

interface Settings {
  readonly address: string;
  readonly signal: AbortSignal;
}

/** Runs `use` as the only writer of `path`, or of the file that it links to. */
export async function withStore<T>(path: string, settings: Settings, use: (store: Store) => Promise<T>): Promise<T> {
  // Within a process, this makes the earlier call the one that wins.
  const busy = processWide("downloads@1", () => new Set<string>());
  if (busy.has(path)) throw busyError(path);
  busy.add(path);
  try {
    const target = await followLinks(path);
    if (target !== path) return await withStore(target, settings, use);
    const store = new Store(path, settings);
    return await store.open().then(() => use(store)).finally(() => store.close());
  } finally {
    busy.delete(path);
  }
}

/** Where a symbolic link leads, even if nothing is there yet. Any other path leads to itself. */
async function followLinks(path: string): Promise<string> {
  const { basename, dirname, isAbsolute, join, sep } = paths();
  if (!(await ifPresent(files().lstat(path)))?.isSymbolicLink()) return path;
  // This throws for links that go round in a circle.
  await ifPresent(files().stat(path));
  const link = await files().readlink(path);
  // Only the system can resolve "..", since the folder before it may be a link too.
  const next = isAbsolute(link) ? link : await files().realpath(dirname(path)) + sep + link;
  const folder = await ifPresent(files().realpath(dirname(next))) ?? dirname(next);
  return await followLinks(join(folder, basename(next)));
}

/** With `recursive`, Deno would look at the folder above, and prompt if it may write only to this one. */
async function makeFolder(path: string): Promise<void> {
  try {
    await files().mkdir(path);
  } catch (error) {
    if (errorCode(error) !== "EEXIST") await files().mkdir(path, { recursive: true });
  }
}

const PIECE_SIZE = 1_048_576;
/** Bytes. A block of this many zeros may be room that another tool has reserved and not filled. */
const ZERO_BLOCK = 64;
/** About how many ranges of zeros are reported at most. Each costs a request. */
const MAX_ZERO_RANGES = 16;
/** Milliseconds that a slow write takes, and for how many times its length it is remembered. */
const SLOW_WRITE = 10;
const SLOW_WRITE_MEMORY = 10;
/** The time between two checks of the partial file's size, as a multiple of the time that a check takes. */
const CHECK_PAUSE = 20;
/** Milliseconds between tries, about five seconds in all. */
const RENAME_WAITS = [10, 20, 50, 100, 200, 200, 400, 500, 500, 1000, 1000, 1000];

function isReadOnly(mode: number): boolean {
  return (mode & 0o200) === 0;
}

/** Some file systems have no modes. */
function setMode(path: string, mode: number): Promise<void> {
  return files().chmod(path, mode & 0o777).catch(() => {});
}

function changedError(path: string): TransferError {
  return new TransferError(`something else has changed ${describe(paths().basename(path))} meanwhile`);
}

/** Apart from the lock, nothing on disk changes until there is something to write. */
export class Store {
  readonly path: string;
  /** The file at the path. */
  existing: FileInfo | undefined;
  /** Whether aria2 has marked that file as unfinished. */
  isExistingUnfinished = false;
  /** What the record says, if there is a partial file. */
  partial: Version | undefined;
  /** The bytes held: those of the partial file, or else those of the file at the path. */
  size = 0;
  readonly #partialPath: string;
  readonly #recordPath: string;
  readonly #settings: Settings;
  readonly #lock: Lock;
  readonly #readers = new Map<string, OpenFile>();
  #writer: OpenFile | undefined;
  #checked: { checksum: string; matches: boolean } | undefined;
  #slowUntil = 0;
  #nextCheck = 0;
  /** It stays true after a write that fails, which may have added some of its bytes. */
  #isWriting = false;

  constructor(path: string, settings: Settings) {
    const name = paths().basename(path);
    const fits = new TextEncoder().encode(name + RECORD).length <= MAX_NAME;
    const stem = paths().join(paths().dirname(path), fits ? name : sha256(name));
    this.path = path;
    this.#partialPath = stem + PARTIAL;
    this.#recordPath = stem + RECORD;
    this.#settings = settings;
    this.#lock = new Lock(stem + LOCK, path);
  }

  async open(): Promise<void> {
    await this.#lock.acquire(this.#settings.signal);
    const existing = this.existing = await ifPresent(files().stat(this.path));
    if (existing?.isDirectory()) throw new TransferError(`${this.path} is a folder`, { code: "EISDIR" });
    if (existing && !existing.isFile()) throw new TransferError(`${this.path} is not a regular file`);
    const control = `${this.path}.aria2`;
    if (existing && runtime().mayAccess("read", control)) {
      this.isExistingUnfinished = await files().lstat(control).then(() => true, () => false);
    }
    // A link in the partial's place is not ours, and is never written through.
    const partial = await ifPresent(files().lstat(this.#partialPath));
    this.size = existing?.size ?? 0;
    if (!partial?.isFile() || partial.size === 0) return;
    this.size = partial.size;
    this.partial = await readRecord(this.#recordPath, this.#settings.address);
  }

  async close(): Promise<void> {
    // This removes a partial file that has just been damaged. The download has its own error already.
    if (this.#writer && !this.#isWriting) await this.#checkSize().catch(() => {});
    await this.#closeFiles().finally(() => this.#lock.release());
  }

  get #heldPath(): string {
    return this.partial ? this.#partialPath : this.path;
  }

  /** How many of `bytes` agree with those held from `position` on. */
  async countEqual(bytes: Uint8Array, position: number): Promise<number> {
    const held = await this.#read(this.#heldPath, position, position + bytes.length);
    let count = 0;
    while (count < held.length && held[count] === bytes[count]) count++;
    return count;
  }

  /** Up to `count` of the first bytes of the file at the path, and of the partial file. */
  async starts(count: number): Promise<Uint8Array[]> {
    const starts = this.existing ? [await this.#read(this.path, 0, Math.min(count, this.existing.size))] : [];
    return this.partial ? [...starts, await this.#read(this.#partialPath, 0, Math.min(count, this.size))] : starts;
  }

  /** The first `size` bytes of a file, which by default are all those held. */
  async *pieces(path = this.#heldPath, size = this.size): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < size; start += PIECE_SIZE) {
      this.#settings.signal.throwIfAborted();
      yield await this.#read(path, start, Math.min(size, start + PIECE_SIZE));
    }
  }

  /** Ranges that cover every block of zeros in the bytes held. Blocks that are near each other share one. */
  async findZeros(): Promise<Range[]> {
    const ranges: { start: number; end: number }[] = [];
    const near = Math.max(PIECE_SIZE / 16, this.size / MAX_ZERO_RANGES);
    let offset = 0;
    for await (const piece of this.pieces()) {
      for (let block = 0, at = 0; block + ZERO_BLOCK <= piece.length; at = block += ZERO_BLOCK) {
        while (at < block + ZERO_BLOCK && piece[at] === 0) at++;
        if (at < block + ZERO_BLOCK) continue;
        const [last, start, end] = [ranges.at(-1), offset + block, offset + at];
        if (last && start - last.end < near) last.end = end;
        else ranges.push({ start, end });
      }
      offset += piece.length;
    }
    return ranges;
  }

  /** Whether the file at the path starts with the bytes of the partial file. */
  async existingAgrees(): Promise<boolean> {
    if (this.size > this.existing!.size) return false;
    let position = 0;
    for await (const piece of this.pieces(this.path)) {
      if (await this.countEqual(piece, position) < piece.length) return false;
      position += piece.length;
    }
    return true;
  }

  async existingMatches(checksum: string): Promise<boolean> {
    if (this.#checked?.checksum === checksum) return this.#checked.matches;
    const verifier = new Verifier(checksum);
    for await (const piece of this.pieces(this.path, this.existing!.size)) verifier.update(piece);
    return (this.#checked = { checksum, matches: !verifier.finish() }).matches;
  }

  /** Makes the partial file hold the first `count` of the bytes held, as those of `version`, ready for more. */
  async keep(count: number, version: Version): Promise<void> {
    const { partial } = this;
    if (!partial || count === 0) await makeFolder(paths().dirname(this.path));
    await this.#lock.acquire(this.#settings.signal);
    await this.#lock.confirm();
    if (partial && count > 0) {
      // A rename that failed has left it with the mode of the file at the path, which may be read-only.
      const { mode } = await files().lstat(this.#partialPath);
      if (isReadOnly(mode)) await setMode(this.#partialPath, mode | 0o600);
      this.#writer ??= await files().open(this.#partialPath, "a");
      await this.#checkSize();
      if (count < this.size) await files().truncate(this.#partialPath, this.size = count);
      if (formatRecord("", version) !== formatRecord("", partial)) await this.record(version);
      return;
    }
    // It is a new file, so a process that has lost the lock and still writes to the old one cannot mix in.
    await this.discard();
    await this.record(version);
    // A private file is not to be readable while it is being replaced.
    this.#writer = await files().open(this.#partialPath, "ax", ((this.existing?.mode ?? 0o666) & 0o777) | 0o600);
    // The file at the path may be a whole older version, so it stays as it is until the new one is whole.
    for await (const piece of this.pieces(this.path, count)) await this.append(piece);
  }

  async record(version: Version): Promise<void> {
    await ifPresent(files().unlink(this.#recordPath));
    await files().writeFile(this.#recordPath, formatRecord(this.#settings.address, version), { flag: "wx" });
    this.partial = version;
  }

  /**
   * A write into the system's cache takes less time than handing it to another thread. So writes are made at once for
   * as long as they are quick, and are left to a thread when the disk is slow, since they would hold up the program.
   */
  async append(bytes: Uint8Array): Promise<void> {
    await this.#lock.confirm();
    if (performance.now() >= this.#nextCheck) await this.#checkSize();
    const start = performance.now();
    this.#isWriting = true;
    for (let done = 0; done < bytes.length;) {
      const rest = bytes.subarray(done);
      done += start < this.#slowUntil
        ? (await this.#writer!.write(rest)).bytesWritten
        : syncFiles().writeSync(this.#writer!.fd, rest);
    }
    this.#isWriting = false;
    this.size += bytes.length;
    const end = performance.now();
    if (end - start > SLOW_WRITE) this.#slowUntil = end + (end - start) * SLOW_WRITE_MEMORY;
  }

  /**
   * Throws if another program has cut the partial file or added to it. The file is open for appending, so its size
   * stays wrong whatever we write. It is removed, since bytes may have gone to the wrong place.
   */
  async #checkSize(): Promise<void> {
    const start = performance.now();
    const { size } = syncFiles().fstatSync(this.#writer!.fd);
    // On a network disk, a check is too slow for every write.
    this.#nextCheck = start + (performance.now() - start) * CHECK_PAUSE;
    if (size === this.size) return;
    await this.discard();
    throw changedError(this.#partialPath);
  }

  /** Puts the partial file, now whole, at the path. */
  async commit(): Promise<void> {
    const file = this.#writer!;
    // Else a power cut could leave neither the old file nor the new.
    if (this.existing) await file.datasync();
    await this.#lock.confirm();
    await this.#checkSize();
    const { ino } = await file.stat();
    await this.#closeFiles();
    // Windows refuses while any program has either file open, as a virus scanner often has for a moment.
    for (const waits = isWindows() ? [...RENAME_WAITS] : [];; await sleep(waits.shift()!, this.#settings.signal)) {
      this.#settings.signal.throwIfAborted();
      try {
        await this.#rename(ino);
        break;
      } catch (error) {
        if (waits.length === 0 || !["EPERM", "EACCES", "EBUSY"].includes(errorCode(error) ?? "")) throw error;
      }
    }
    await ifPresent(files().unlink(this.#recordPath));
  }

  /** Replaces the file at the path, and keeps its mode. `ino` is the number of the file that we have written. */
  async #rename(ino: number): Promise<void> {
    const there = await ifPresent(files().lstat(this.#partialPath));
    if (there?.ino !== ino || there.size !== this.size) throw changedError(this.#partialPath);
    const mode = this.existing?.mode;
    if (mode === undefined) return await files().rename(this.#partialPath, this.path);
    await setMode(this.#partialPath, mode);
    // Windows replaces no file that is read-only.
    const isProtected = isWindows() && isReadOnly(mode);
    if (isProtected) await setMode(this.path, mode | 0o200);
    await files().rename(this.#partialPath, this.path).finally(() => isProtected && setMode(this.path, mode));
  }

  /** Sets the modification time of the file at the path, if that is allowed. */
  async setTime(milliseconds: number): Promise<void> {
    if (!runtime().mayAccess("write", this.path)) return;
    await files().utimes(this.path, Date.now() / 1000, milliseconds / 1000).catch(() => {});
  }

  /** Removes the partial file. The bytes go first: without their record they would have to be compared. */
  async discard(): Promise<void> {
    await this.#lock.confirm();
    await this.#closeFiles();
    this.size = 0;
    for (const path of [this.#partialPath, this.#recordPath]) {
      // A folder that may only be read refuses even to remove what it does not hold.
      if (await ifPresent(files().lstat(path))) await ifPresent(files().unlink(path));
    }
  }

  async #read(path: string, start: number, end: number): Promise<Uint8Array> {
    const file = this.#readers.get(path) ?? await files().open(path, "r");
    this.#readers.set(path, file);
    const bytes = new Uint8Array(end - start);
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, start + done);
      if (bytesRead === 0) throw changedError(path);
      done += bytesRead;
    }
    return bytes;
  }

  async #closeFiles(): Promise<void> {
    const open = [this.#writer, ...this.#readers.values()];
    this.#writer = undefined;
    this.#readers.clear();
    await Promise.all(open.map((file) => file?.close()));
  }
}
