// A listener that has cleaned up often takes itself off and sends its signal again, to end the process.

import { type Undo, undoAll, wrapMethod } from "../internal/hooks.ts";
import { nodeProcess, onProcess } from "./builtins.ts";
import type { Signal } from "./runtime.ts";

/** Calls `listener` once the signal has no listener on `process`, or at the latest before any signal is sent. */
export function beforeResend(signal: Signal, listener: () => void): Undo {
  const process = nodeProcess();
  return undoAll([
    onProcess("removeListener", () => process.listenerCount(signal) > 0 || listener()),
    // Not every runtime's `process` tells when a listener goes.
    wrapMethod(process, "kill", (call) => (listener(), call())),
  ]);
}
