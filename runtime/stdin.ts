// Raw stdin. Of all the ways to read it, only "data" events on `process.stdin` can be stopped on all three runtimes
// so that the process may exit and the next reader gets the next key.

import { nodeProcess } from "./builtins.ts";
import { runtime } from "./current.ts";

export interface StdinLease {
  /** Stops and restarts the flow of bytes. */
  setFlowing(isFlowing: boolean): void;
  /** Switches between raw mode and the mode from before. */
  setRaw(isRaw: boolean): void;
  /** Whether other code, such as readline, reads stdin too. */
  isShared(): boolean;
  /** Leaves stdin as it was. `unread` goes to its next reader; the result is false if it could not. */
  release(unread?: Uint8Array): boolean;
}

/** Reads stdin, in raw mode if it is a terminal. An error, such as a terminal that hangs up, counts as the end. */
export function leaseStdin(onData: (bytes: Uint8Array) => void, onEnd: () => void): StdinLease {
  const stdin = nodeProcess()?.stdin;
  if (!stdin) throw new TypeError("Cannot read input: there is no stdin here; pipe bytes through an InputStream");
  const changesMode = runtime().isTerminal("stdin") && !stdin.isRaw;
  const wasFlowing = stdin.readableFlowing === true && stdin.listenerCount("data") > 0;
  const hasEnded = () => stdin.readableEnded || stdin.destroyed;

  function receive(chunk: Uint8Array | string): void {
    // Other code may have set an encoding.
    onData(typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk);
  }

  function setRaw(isRaw: boolean): void {
    try {
      if (changesMode) stdin.setRawMode(isRaw);
    } catch {
      // The terminal has hung up.
    }
  }

  stdin.on("error", onEnd);
  stdin.on("end", onEnd);
  setRaw(true);
  stdin.on("data", receive);
  stdin.resume();
  if (hasEnded()) queueMicrotask(onEnd);

  return {
    setFlowing: (isFlowing) => void (isFlowing ? stdin.resume() : stdin.pause()),
    setRaw,
    isShared: () => stdin.listenerCount("data") > 1,
    release(unread) {
      stdin.off("data", receive);
      if (stdin.listenerCount("data") === 0) stdin.pause();
      setRaw(false);
      stdin.off("end", onEnd);
      stdin.off("error", onEnd);
      // Another reader has seen these bytes already.
      if (wasFlowing || !unread?.length) return true;
      if (!hasEnded()) stdin.unshift(unread);
      return !hasEnded();
    },
  };
}
