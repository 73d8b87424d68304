// Reads the process's terminal where stdin is something else, as in `ls | pick`.

import type { Undo } from "../internal/hooks.ts";
import { builtin, type NodeStdin } from "./builtins.ts";
import { isWindows, runtime } from "./current.ts";
import { DESCRIPTORS } from "./node.ts";
import type { StreamName } from "./runtime.ts";
import { type KeySource, openDirect, type StdinLease, type StdinReader } from "./stdin.ts";

interface TtyStream extends NodeStdin {
  destroy(): void;
}

interface Tty {
  isatty(descriptor: number): boolean;
  ReadStream: new (descriptor: number) => TtyStream;
}

interface BunFiles {
  file(descriptor: number): { stream(): ReadableStream<Uint8Array> };
}

const PATH = "/dev/tty";
const WINDOWS_PATH = "\\\\.\\CONIN$";

/** It stays open, since a stream reads from a copy and closes only that. */
let opened: number | undefined;

/** Where the terminal may not be opened, it is read through `stream`, which a shell opens for reading too. */
function descriptorOf(stream: StreamName): number {
  if (opened !== undefined && builtin<Tty>("node:tty").isatty(opened)) return opened;
  type Files = { openSync(path: string, flags: number): number; constants: Record<string, number> };
  const { openSync, constants: { O_RDWR = 0, O_NONBLOCK = 0 } } = builtin<Files>("node:fs");
  const path = isWindows() ? WINDOWS_PATH : PATH;
  try {
    if (runtime().mayAccess("read", path) && runtime().mayAccess("write", path)) {
      return opened = openSync(path, O_RDWR | O_NONBLOCK);
    }
  } catch {
    // The process has no controlling terminal, or Deno lacks a permission.
  }
  return DESCRIPTORS[stream];
}

/** A read of Bun's `tty.ReadStream` cannot be cancelled, and would take a key from the next reader. */
function readOnBun(bun: BunFiles, descriptor: number, { onData, onEnd }: StdinReader): Undo {
  const reader = bun.file(descriptor).stream().getReader();
  let isCancelled = false;
  async function pump(): Promise<void> {
    for (let read; !(read = await reader.read().catch(() => undefined))?.done && read;) onData(read.value);
    if (!isCancelled) onEnd();
  }
  pump();
  return () => {
    isCancelled = true;
    reader.cancel().catch(() => {});
  };
}

function lease(stream: StreamName, reader: StdinReader): StdinLease {
  const descriptor = descriptorOf(stream);
  const tty = new (builtin<Tty>("node:tty").ReadStream)(descriptor);
  const bun: BunFiles | undefined = Reflect.get(globalThis, "Bun");
  let stop: Undo | undefined;
  tty.on("error", reader.onEnd);
  if (!bun) {
    tty.on("end", reader.onEnd);
    tty.on("data", (bytes) => reader.onData(bytes as Uint8Array));
  }

  function setRaw(isRaw: boolean): void {
    if (bun) stop ??= readOnBun(bun, descriptor, reader);
    else tty[reader.keepsAlive() ? "ref" : "unref"]?.();
    // On a terminal that has hung up, this emits an error.
    if (isRaw !== Boolean(tty.isRaw)) tty.setRawMode(isRaw);
  }

  return {
    setFlowing() {},
    setRaw,
    isShared: () => false,
    release() {
      setRaw(false);
      // Bun's stream would close the descriptor itself.
      if (stop) stop();
      else tty.destroy();
      return false;
    },
  };
}

/** `stream` is a standard stream that leads to the terminal. */
export function ttySource(stream: StreamName): KeySource {
  return { isTerminal: () => true, lease: (reader) => lease(stream, reader), openDirect: () => openDirect([PATH]) };
}
