// Gives the terminal back before a signal or an exit ends the process, or a signal stops it.

import { hold, type Undo } from "../internal/hooks.ts";
import { onExit, processWide, runtime } from "../runtime/current.ts";
import { isStdoutPiped } from "../runtime/job.ts";
import type { ExitMoment, Signal } from "../runtime/runtime.ts";
import { SIGNAL_DELAY } from "../runtime/timers.ts";

/** Something that has changed the terminal. Both methods may be called twice in a row. */
export interface Restorable {
  /** With no `cause`, the process goes on, but nothing would undo the changes if it died. */
  restore(cause?: Signal | ExitMoment): void;
  reapply(): void;
  /** Is asked first. Returns true if it has left the signal to the program, and so nothing is restored. */
  passOn?(signal: Signal): boolean;
}

/** If only a part of a pipeline were stopped, the shell would go on waiting for the rest. */
export function mayRaiseTyped(signal: Signal): boolean {
  if (signal === "SIGTSTP" && runtime().maySignalJob?.() === false && isStdoutPiped()) return false;
  return runtime().signals().includes(signal);
}

class SignalListeners {
  /** The oldest first, each with whether it needs the listeners. */
  readonly #users = new Map<Restorable, boolean>();
  readonly #listeners = new Map<Signal, Undo | undefined>();
  #unhookExit: Undo | undefined;

  /**
   * Restores `user` before a signal or an exit, and applies it again if the process goes on. While there are listeners,
   * a signal cannot end a loop that never yields. Without `needsListeners`, it has only those that others need.
   */
  add(user: Restorable, needsListeners = true): Undo {
    this.#users.set(user, needsListeners);
    this.#listen();
    return () => {
      this.#users.delete(user);
      this.#listen();
    };
  }

  /** Does what the terminal would on Ctrl-C or Ctrl-Z, which in raw mode it leaves to us. */
  raiseTyped(signal: Signal): void {
    if (mayRaiseTyped(signal)) this.#deliver(signal, "job");
  }

  /** Takes our listener for a signal off, until the returned function is called. */
  unlisten(signal: Signal): Undo {
    this.#listenFor(signal, false);
    return () => this.#listen();
  }

  #listenFor(signal: Signal, isWanted: boolean): void {
    const onSignal = () => {
      if (![...this.#users.keys()].some((user) => user.passOn?.(signal))) this.#deliver(signal, "process");
    };
    this.#listeners.set(
      signal,
      hold(this.#listeners.get(signal), isWanted, () => runtime().onSignal(signal, onSignal)),
    );
  }

  #listen(isWanted = [...this.#users.values()].includes(true)): void {
    for (const signal of runtime().signals()) this.#listenFor(signal, isWanted);
    // The process can live through a crash.
    this.#unhookExit = hold(this.#unhookExit, isWanted, () => onExit((moment) => this.#restore(moment, 0)));
  }

  /** Lets a signal have the effect that it would have without us, on a terminal that is as we found it. */
  #deliver(signal: Signal, target: "process" | "job"): void {
    // Also when the program listens, since its listener may well raise the signal again.
    this.#restore(signal, SIGNAL_DELAY);
    this.#listen(false);
    // Such a listener is about to get a signal that came from outside.
    if (target === "job" || !runtime().hasSignalListener(signal)) runtime().raise(signal, target);
  }

  /** After `delay` milliseconds, the process has lived through the cause. */
  #restore(cause: Signal | ExitMoment, delay: number): void {
    for (const user of [...this.#users.keys()].reverse()) user.restore(cause);
    setTimeout(() => {
      this.#listen();
      for (const user of [...this.#users.keys()]) user.reapply();
    }, delay);
  }
}

export function signals(): SignalListeners {
  return processWide("signals@1", () => new SignalListeners());
}
