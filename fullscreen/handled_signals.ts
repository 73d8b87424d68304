// Leaves a signal to the program's own listeners, with the screen still open.

import { runtime } from "../runtime/current.ts";
import { beforeResend } from "../runtime/resent_signal.ts";
import type { Signal } from "../runtime/runtime.ts";
import { signals } from "../terminal/signals.ts";

/** Deno also calls a listener that is added while it delivers a signal, and so ours a second time. */
let passing: Signal | undefined;

/**
 * Returns false if the program has no listener. One that it has may take itself off and send the signal again, as
 * signal-exit does, so ours has to be back by then.
 */
export function passOn(signal: Signal, isTyped: boolean): boolean {
  if (signal === passing) return true;
  const listenAgain = signals().unlisten(signal);
  const isHandled = runtime().hasSignalListener(signal);
  if (!isHandled || isTyped) {
    listenAgain();
    // The rest of the job must not stop while we go on.
    if (isHandled) runtime().raise(signal, signal === "SIGTSTP" ? "process" : "job");
  } else if (runtime().showsSignalListeners) {
    // Such a listener acts only if it finds itself alone.
    const unwatch = beforeResend(signal, listenAgain);
    queueMicrotask(() => (unwatch(), listenAgain()));
  } else {
    passing = signal;
    queueMicrotask(() => passing = undefined);
    listenAgain();
  }
  return isHandled;
}
