// Gives the terminal back when a signal ends or stops the process.

import { runtime } from "../runtime/current.ts";
import type { Signal, Undo } from "../runtime/runtime.ts";
import { SIGNAL_DELAY } from "../runtime/timers.ts";

/** Something that has changed the terminal. Both methods may be called twice in a row. */
export interface Borrower {
  restore(): void;
  reapply(): void;
}

const SIGNALS: readonly Signal[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGTSTP"];

const borrowers = new Set<Borrower>();
const listening = new Map<Signal, Undo>();

function listen(): void {
  for (const signal of borrowers.size > 0 ? SIGNALS : []) {
    if (!listening.has(signal)) listening.set(signal, runtime().onSignal(signal, () => deliver(signal, "process")));
  }
}

function stopListening(): void {
  for (const undo of listening.values()) undo();
  listening.clear();
}

/** Lets a signal have the effect that it would have without us, on a terminal that is as we found it. */
function deliver(signal: Signal, target: "process" | "job"): void {
  stopListening();
  // Also when the program listens, since its listener may well raise the signal again.
  for (const borrower of [...borrowers].reverse()) borrower.restore();
  // Such a listener is about to get a signal that came from outside.
  if (target === "job" || !runtime().hasSignalListener(signal)) runtime().raise(signal, target);
  // By then the process has lived through it.
  setTimeout(() => {
    for (const borrower of borrowers) borrower.reapply();
    listen();
  }, SIGNAL_DELAY);
}

/** Does what the terminal would on Ctrl-C or Ctrl-Z, which in raw mode it leaves to us. */
export function signalFromKeyboard(signal: "SIGINT" | "SIGTSTP"): void {
  deliver(signal, "job");
}

/**
 * Restores `borrower` before a signal ends or stops the process, and applies it again if the process goes on. While
 * anything is registered, a signal cannot end a loop that never yields.
 */
export function restoreOnSignal(borrower: Borrower): Undo {
  borrowers.add(borrower);
  listen();
  return () => {
    borrowers.delete(borrower);
    if (borrowers.size === 0) stopListening();
  };
}
