// Reads a terminal without the event loop, which does not run again once the process is exiting.

import { builtin, errorCode } from "./builtins.ts";
import { runtime } from "./current.ts";
import { pause } from "./write_all.ts";

interface Files {
  constants: Record<"O_RDONLY" | "O_NONBLOCK" | "O_NOCTTY", number>;
  openSync(path: string, flags: number): number;
  readSync(descriptor: number, buffer: Uint8Array): number;
  closeSync(descriptor: number): void;
}

/** Hands over bytes until `receive` returns true or the time is up. It can be called once. */
export type DirectRead = (receive: (bytes: Uint8Array) => boolean, milliseconds: number) => void;

/** The first is stdin itself, but only Linux has it. The second is the terminal of the process. */
const PATHS = ["/proc/self/fd/0", "/dev/tty"];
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

/** Opens the terminal again, since a read of stdin itself could block for ever. Not every runtime allows that. */
export function openDirectStdin(): DirectRead | undefined {
  for (const path of PATHS.filter((path) => runtime().mayReopenTerminal(path))) {
    const files = builtin<Files>("node:fs");
    const { O_RDONLY, O_NONBLOCK, O_NOCTTY } = files.constants;
    try {
      return readerOf(files, files.openSync(path, O_RDONLY | O_NONBLOCK | O_NOCTTY));
    } catch {
      // The system lacks this path, or refuses it.
    }
  }
}
