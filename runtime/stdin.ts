// Raw stdin. Of all the ways to read it, only "data" events on `process.stdin` can be stopped on all three runtimes
// so that the process may exit and the next reader gets the next key.

import type { Undo } from "../internal/hooks.ts";
import { builtin, errorCode, nodeProcess, type NodeStdin, pause } from "./builtins.ts";
import { runtime } from "./current.ts";

export interface StdinReader {
  onData(bytes: Uint8Array): void;
  /** An error, such as a terminal that hangs up, counts as the end. */
  onEnd(): void;
  /** Whether waiting for input keeps the process alive. */
  keepsAlive(): boolean;
}

export interface StdinLease {
  /** Stops and restarts the flow of bytes. */
  setFlowing(isFlowing: boolean): void;
  /** Switches between raw mode and the mode from before. */
  setRaw(isRaw: boolean): void;
  /** Whether other code reads stdin too. */
  isShared(): boolean;
  /**
   * Leaves stdin as it was. `unread` goes to its next reader; the result is false if it has ended or is still being
   * read.
   */
  release(unread?: Uint8Array): boolean;
}

/** Where keys come from. */
export interface KeySource {
  isTerminal(): boolean;
  lease(reader: StdinReader): StdinLease;
  openDirect(): DirectRead | undefined;
}

const readers = new Set<StdinReader>();
const wantRaw = new Set<StdinReader>();
/** Whether stdin was being read before the first lease, and its "data" listeners then. */
let before = { wasFlowing: false, listeners: 0 };
let isRawByUs = false;
let isUnreferenced = false;
let keepAliveAgain: Undo | undefined;

/** A count of listeners would not do: a readline that has closed leaves one behind. */
function hasOtherReader(stdin: NodeStdin): boolean {
  return before.wasFlowing || stdin.listenerCount("keypress") > 0 ||
    stdin.listenerCount("data") > before.listeners + readers.size;
}

function syncModes(stdin: NodeStdin): void {
  const isPassive = readers.size > 0 && ![...readers].some((reader) => reader.keepsAlive());
  if (isPassive !== isUnreferenced) stdin[isPassive ? "unref" : "ref"]?.();
  isUnreferenced = isPassive;

  const isRaw = wantRaw.size > 0;
  if (isRaw === isRawByUs || !runtime().isTerminal("stdin") || (isRaw && stdin.isRaw)) return;
  isRawByUs = isRaw;
  try {
    stdin.setRawMode(isRaw);
  } catch {
    // The terminal has hung up.
  }
}

/** Keeps a read that outlasts `pause()` from holding the process, until someone reads again. */
function unrefPendingRead(stdin: NodeStdin): void {
  const { pendingRead } = runtime();
  if (!pendingRead) return;
  const undo = () => {
    keepAliveAgain = undefined;
    stdin.off("resume", undo);
    pendingRead.keepAlive(true);
  };
  pendingRead.keepAlive(false);
  stdin.on("resume", keepAliveAgain = undo);
}

function rejectMissingStdin(): never {
  throw new TypeError("Cannot read input: there is no stdin here; pipe bytes through an InputStream");
}

/** Reads stdin, in raw mode if it is a terminal. */
export function leaseStdin(reader: StdinReader): StdinLease {
  // The first use of the adapter rejects a runtime that is too old.
  runtime();
  const stdin = nodeProcess()?.stdin ?? rejectMissingStdin();
  const hasEnded = () => stdin.readableEnded || stdin.destroyed;
  const end = () => reader.onEnd();
  let isReceiving = false;

  function receive(chunk: Uint8Array | string): void {
    isReceiving = true;
    // Other code may have set an encoding.
    reader.onData(typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk);
    isReceiving = false;
  }

  function setRaw(isRaw: boolean): void {
    wantRaw[isRaw ? "add" : "delete"](reader);
    syncModes(stdin);
  }

  if (readers.size === 0) {
    const listeners = stdin.listenerCount("data");
    before = { wasFlowing: stdin.readableFlowing === true && listeners > 0, listeners };
  }
  keepAliveAgain?.();
  readers.add(reader);
  stdin.on("error", end);
  stdin.on("end", end);
  stdin.on("data", receive);
  stdin.resume();
  setRaw(true);
  if (hasEnded()) queueMicrotask(end);

  return {
    setFlowing: (isFlowing) => void (isFlowing ? stdin.resume() : stdin.pause()),
    setRaw,
    isShared: () => readers.size > 1 || hasOtherReader(stdin),
    release(unread) {
      readers.delete(reader);
      stdin.off("data", receive);
      const isLast = readers.size === 0 && !hasOtherReader(stdin);
      // Older versions of Bun start to read again on `ref()`, so it comes before the pause.
      syncModes(stdin);
      // A terminal that is paused between two reads has none under way.
      if (isLast && !(isReceiving && stdin.isTTY)) unrefPendingRead(stdin);
      if (isLast) stdin.pause();
      setRaw(false);
      stdin.off("end", end);
      stdin.off("error", end);
      if (!isLast || hasEnded()) return false;
      if (unread?.length) stdin.unshift(unread);
      return true;
    },
  };
}

interface Files {
  constants: Record<"O_RDONLY" | "O_NONBLOCK" | "O_NOCTTY", number>;
  openSync(path: string, flags: number): number;
  readSync(descriptor: number, buffer: Uint8Array): number;
  closeSync(descriptor: number): void;
}

/** Hands over bytes until `receive` returns true or the time is up. It can be called once. */
export type DirectRead = (receive: (bytes: Uint8Array) => boolean, milliseconds: number) => void;

/** The milliseconds that a byte counts for, so that input with no end cannot hold us either. */
const BYTE_TIME = 0.002;

function readerOf(files: Files, descriptor: number): DirectRead {
  return (receive, milliseconds) => {
    // One byte at a time, so that what is typed afterwards stays for whoever reads next.
    const byte = new Uint8Array(1);
    // Counted in pauses, since a test's fake clock would never run out.
    for (let left = milliseconds; left > 0;) {
      try {
        if (files.readSync(descriptor, byte) === 0 || receive(byte)) break;
        left -= BYTE_TIME;
      } catch (error) {
        if (errorCode(error) !== "EAGAIN") break;
        pause(1);
        left--;
      }
    }
    files.closeSync(descriptor);
  };
}

/**
 * Reads the terminal without the event loop, which does not run again once the process is exiting. It opens the
 * terminal again, since a read of stdin itself could block for ever. Not every runtime allows that.
 */
export function openDirect(paths: readonly string[]): DirectRead | undefined {
  for (const path of paths.filter((path) => runtime().mayReopenTerminal(path))) {
    const files = builtin<Files>("node:fs");
    const { O_RDONLY, O_NONBLOCK, O_NOCTTY } = files.constants;
    try {
      return readerOf(files, files.openSync(path, O_RDONLY | O_NONBLOCK | O_NOCTTY));
    } catch {
      // The system lacks this path, or refuses it.
    }
  }
}

export const stdinSource: KeySource = {
  isTerminal: () => runtime().isTerminal("stdin"),
  lease: leaseStdin,
  // The first is stdin itself, but only Linux has it. The second is the terminal of the process.
  openDirect: () => openDirect(["/proc/self/fd/0", "/dev/tty"]),
};
