// Lets one process at a time write to a path.
//
// Node and Bun have no file locks, and Deno may not look at other processes, so no single means serves all three. The
// lock is a folder. Whoever wants it adds a claim, which is an empty folder with a unique name, and has the lock if no
// other claim is alive. Two that come at once are sure to see each other, and a dead claim is removed without a race.
//
// The system tells whether a claim's owner lives, where it can be asked: by a file lock on Deno, and by /proc on Linux.
// Otherwise the claim's time does, which its owner keeps fresh.

import type { Undo } from "../internal/hooks.ts";
import { errorCode } from "../runtime/builtins.ts";
import { runtime } from "../runtime/current.ts";
import { fileErrorCode, files, ifPresent, type OpenFile, paths, processId } from "../runtime/files.ts";
import { startTicker, type Ticker } from "../runtime/timers.ts";
import { sha256 } from "./checksum.ts";
import { TransferError } from "./errors.ts";
import { sleep } from "./retry.ts";

/** Milliseconds between two updates of a claim's time. */
const HEARTBEAT = 200;
/** Milliseconds without one after which a claim is dead. FAT rounds its times by two seconds. */
const STALE_AFTER = 2500;
const POLL_INTERVAL = 20;
/** How often to look whether a later claim has been withdrawn. */
const MAX_POLLS = 25;

/** The time, the process, its machine or `x`, whether it takes a file lock, and a random number. */
const CLAIM = /^\d+-(\d+)-(\w+)-([01])-\d+$/;

/** Where a folder takes no new file, a download can only skip or fail, and needs no lock for that. */
const UNWRITABLE = ["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT"];

export function busyError(target: string): TransferError {
  return new TransferError(`another download is writing ${target}`, { code: "EBUSY" });
}

let machine: Promise<string | undefined> | undefined;

/** Two processes with the same result mean the same by a process id. It changes with the container and at each boot. */
function machineId(): Promise<string | undefined> {
  async function read(): Promise<string | undefined> {
    if (!runtime().mayAccess("read", "/proc")) return undefined;
    const boot = await files().readFile("/proc/sys/kernel/random/boot_id", "utf8");
    return sha256(boot + await files().readlink("/proc/self/ns/pid")).slice(0, 12);
  }
  return machine ??= read().catch(() => undefined);
}

/** By the file and not by the process alone, since its id may have passed to another. */
async function hasOpen(pid: string, path: string): Promise<boolean> {
  const claim = await files().stat(path);
  const descriptors = await ifPresent(files().readdir(`/proc/${pid}/fd`)) ?? [];
  const open = await Promise.all(descriptors.map((each) => ifPresent(files().stat(`/proc/${pid}/fd/${each}`))));
  return open.some((file) => file?.ino === claim.ino && file.dev === claim.dev);
}

/** Whether the owner lives, if the system can tell. */
async function isOwnerAlive(path: string): Promise<boolean | undefined> {
  const [, pid, itsMachine, takesFileLock] = CLAIM.exec(paths().basename(path))!;
  const [{ fileLocks }, ourMachine] = [runtime(), await machineId()];
  try {
    if (fileLocks && takesFileLock === "1" && fileLocks.isHeld(path)) return true;
    if (ourMachine && await hasOpen(pid!, path)) return true;
    // A file lock may not reach another machine, so only a claim of this one is sure to be dead.
    return itsMachine === ourMachine ? false : undefined;
  } catch {
    // The process is another user's, or the file system has no locks.
    return undefined;
  }
}

/** `ours` is the path of our own claim, if we have one. */
async function hasHeartbeat(path: string, ours: string | undefined, signal: AbortSignal): Promise<boolean> {
  const [first, own] = await Promise.all([path, ours ?? path].map((each) => ifPresent(files().stat(each))));
  if (!first) return false;
  // The owner sets the modification time by its clock, which may be behind ours. The disk sets the time of change of
  // both claims by one clock, but not every disk has such a time. So the claim is as young as either of them says.
  const age = Math.min(Date.now() - first.mtimeMs, (own ?? first).ctimeMs - first.ctimeMs);
  // A time in the future, as after a clock was set back, holds nobody up for longer.
  for (const end = performance.now() + STALE_AFTER - Math.max(0, age); performance.now() < end;) {
    await sleep(POLL_INTERVAL, signal);
    signal.throwIfAborted();
    const latest = await ifPresent(files().stat(path));
    if (latest?.mtimeMs !== first.mtimeMs) return latest !== undefined;
  }
  return false;
}

export class Lock {
  readonly #folder: string;
  readonly #target: string;
  #claim: { readonly path: string; readonly ticker: Ticker } | undefined;
  /** By these the system can tell that this process runs. */
  #openClaim: OpenFile | undefined;
  #unlockFile: Undo | undefined;
  /** When the claim was last seen to be there. */
  #confirmedAt = 0;

  constructor(folder: string, target: string) {
    this.#folder = folder;
    this.#target = target;
  }

  /**
   * Throws `EBUSY` if another process has the lock. It takes none where Deno would prompt for it, or where the target's
   * folder is missing; then it may be called again later.
   */
  async acquire(signal: AbortSignal): Promise<void> {
    const { mayAccess } = runtime();
    if (this.#claim || !mayAccess("read", this.#folder) || !mayAccess("write", this.#folder)) return;
    const name = await this.#addClaim().catch((error) => {
      if (!["ENOENT", ...UNWRITABLE].includes(fileErrorCode(error) ?? "")) throw error;
    });
    for (let polls = 0;; polls++) {
      const other = await this.#firstOtherClaim(name, signal);
      if (other === undefined) return await this.#refresh();
      // Of two that come at once, the later withdraws. But it may have had the lock before it could see us.
      if (!name || other < name || polls === MAX_POLLS) throw busyError(this.#target);
      await sleep(POLL_INTERVAL, signal);
    }
  }

  /** Throws if the lock has been taken over, as it can be while this process is stopped or blocked. */
  confirm(): Promise<void> | undefined {
    if (Math.abs(Date.now() - this.#confirmedAt) > STALE_AFTER / 2) return this.#refresh();
  }

  /** It never fails: what is left behind is dead, and is removed by the next download. */
  async release(): Promise<void> {
    const claim = this.#claim;
    if (!claim) return;
    this.#claim = undefined;
    claim.ticker.stop();
    this.#unlockFile?.();
    await this.#openClaim?.close().catch(() => {});
    await files().rmdir(claim.path).catch(() => {});
    await files().rmdir(this.#folder).catch(() => {});
  }

  async #addClaim(triesLeft = 10): Promise<string> {
    const { fileLocks } = runtime();
    const random = crypto.getRandomValues(new Uint32Array(1))[0];
    const name = [Date.now(), processId(), await machineId() ?? "x", fileLocks ? 1 : 0, random].join("-");
    const path = paths().join(this.#folder, name);
    await files().mkdir(this.#folder).catch((error) => errorCode(error) === "EEXIST" || Promise.reject(error));
    try {
      await files().mkdir(path);
    } catch (error) {
      // The last holder may just have removed the folder.
      if (errorCode(error) === "ENOENT" && triesLeft > 0) return await this.#addClaim(triesLeft - 1);
      throw error;
    }
    this.#claim = { path, ticker: startTicker(HEARTBEAT, () => void this.#refresh().catch(() => {})) };
    try {
      this.#openClaim = await files().open(path, "r");
      this.#unlockFile = fileLocks?.hold(path);
    } catch {
      // Where a folder cannot be opened or locked, others cannot test for that either, and go by the heartbeat.
    }
    return name;
  }

  /** The earliest living claim other than ours. Dead ones are removed on the way. */
  async #firstOtherClaim(ours: string | void, signal: AbortSignal): Promise<string | undefined> {
    const names = await ifPresent(files().readdir(this.#folder)) ?? [];
    for (const name of names.filter((each) => each !== ours && CLAIM.test(each)).sort()) {
      const path = paths().join(this.#folder, name);
      if (await isOwnerAlive(path) ?? await hasHeartbeat(path, this.#claim?.path, signal)) return name;
      // Another user's claim may have to stay.
      await files().rmdir(path).catch(() => {});
    }
  }

  async #refresh(): Promise<void> {
    if (!this.#claim) return;
    const now = Date.now();
    await files().utimes(this.#claim.path, now / 1000, now / 1000).catch((error) => {
      if (errorCode(error) === "ENOENT") throw busyError(this.#target);
    });
    this.#confirmedAt = now;
  }
}
