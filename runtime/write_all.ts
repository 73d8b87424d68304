import { errorCode } from "./builtins.ts";

let encoder: TextEncoder | undefined;

/** Blocks the thread. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Writes through a call that may take only a part, or nothing while a non-blocking pipe is full. */
export function writeAll(text: string, writeSome: (bytes: Uint8Array) => number): void {
  let bytes = (encoder ??= new TextEncoder()).encode(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(writeSome(bytes));
    } catch (error) {
      // Any other error means that the reader or the terminal has gone, which must not end the program.
      if (errorCode(error) !== "EAGAIN" && (error as Error).name !== "WouldBlock") return;
      pause(1);
    }
  }
}
