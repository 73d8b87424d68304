// The changes to the terminal that outlast a frame, and what undoes them if the process dies or stops. A listener or a
// guard comes before the change and goes after it is undone, since `npm run` sends a second SIGINT right after Ctrl-C.

import { ControlCode } from "../ansi/controls.ts";
import { hide, show } from "../cursor.ts";
import { hold, type Undo } from "../internal/hooks.ts";
import { RateLimiter } from "../internal/rate_limiter.ts";
import { runtime } from "../runtime/current.ts";
import type { Signal, StreamName } from "../runtime/runtime.ts";
import { leaseStdin, type StdinLease } from "../runtime/stdin.ts";
import { SIGNAL_DELAY, startTicker } from "../runtime/timers.ts";
import { setProgress } from "../screen.ts";
import { taskbarSequence } from "./detect.ts";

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
  // Also when the program listens, since its listener may well raise the signal again.
  for (const borrower of [...borrowers].reverse()) borrower.restore();
  stopListening();
  // Such a listener is about to get a signal that came from outside.
  if (target === "job" || !runtime().hasSignalListener(signal)) runtime().raise(signal, target);
  // By then the process has lived through it.
  setTimeout(() => {
    listen();
    for (const borrower of borrowers) borrower.reapply();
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

export interface TerminalModes {
  readonly hideCursor?: boolean;
  readonly muteInput?: boolean;
  readonly taskbar?: TaskbarSequences | undefined;
}

interface TaskbarSequences {
  readonly set: string;
  readonly clear: string;
}

/**
 * How to send a taskbar sequence and undo it. The process's own terminal gets one only if it is known to take it,
 * because others show each as a desktop notification.
 */
export function taskbarMode(sequence: string | undefined, isOwnTerminal: boolean): TaskbarSequences | undefined {
  if (!sequence) return undefined;
  const [set, clear] = [sequence, setProgress("none")]
    .map((each) => isOwnTerminal ? taskbarSequence(runtime(), each) : each);
  return set && clear ? { set, clear } : undefined;
}

/** The bytes that turn these modes off. */
export function undoModes({ hideCursor, taskbar }: TerminalModes): string {
  return (hideCursor ? show() : "") + (taskbar?.clear ?? "");
}

export class ModeSwitch {
  #applied: TerminalModes = {};
  #stdin: StdinLease | undefined;

  /** Returns the bytes to write. With `repeats`, they include the modes that should be on already. */
  set(wanted: TerminalModes, repeats = false): string {
    const { hideCursor, taskbar } = this.#applied;
    this.#applied = wanted;
    if (wanted.muteInput && runtime().isTerminal("stdin")) {
      this.#stdin ??= leaseStdin({ onData: (bytes) => this.#discard(bytes), onEnd() {}, keepsAlive: false });
    } else {
      this.#stdin?.release();
      this.#stdin = undefined;
    }
    return undoModes({
      hideCursor: !!hideCursor && !wanted.hideCursor,
      taskbar: wanted.taskbar ? undefined : taskbar,
    }) +
      (wanted.hideCursor && (repeats || !hideCursor) ? hide() : "") +
      (wanted.taskbar && (repeats || wanted.taskbar.set !== taskbar?.set) ? wanted.taskbar.set : "");
  }

  #discard(bytes: Uint8Array): void {
    if (this.#stdin?.isShared()) return;
    if (bytes.includes(ControlCode.ETX)) signalFromKeyboard("SIGINT");
    else if (bytes.includes(ControlCode.SUB)) signalFromKeyboard("SIGTSTP");
  }
}

/** Milliseconds between two signs of life of the event loop, and without one, after which it counts as blocked. */
const [TICK_INTERVAL, BLOCKED_AFTER] = [50, 300];

export class SafetyNet {
  readonly #stream: StreamName | undefined;
  readonly #borrower: Borrower;
  readonly #release: () => void;
  /** A start takes several milliseconds, and a program may run a thousand short bars in a row. */
  readonly #starts = new RateLimiter(20, 10);
  #isGuardPossible: boolean;
  #guard: { text: string; stop: Undo } | undefined;
  #tickedAt = 0;
  #stopTicker: Undo | undefined;
  #unlisten: Undo | undefined;

  /** Only a standard stream can have a guard. `release` turns the modes off when nothing will be left to do so. */
  constructor(stream: StreamName | undefined, release: () => void, borrower: Borrower) {
    this.#stream = stream;
    this.#release = release;
    this.#borrower = borrower;
    this.#isGuardPossible = stream !== undefined;
  }

  get hasGuard(): boolean {
    return this.#guard !== undefined;
  }

  /** Has a guard stand by to write `text`. With `""`, the guard ends. */
  guard(text: string): "ready" | "later" | "impossible" {
    const old = this.#guard;
    if (text !== old?.text) {
      const starts = text !== "" && this.#isGuardPossible && this.#starts.tryTake(performance.now());
      this.#guard = starts ? this.#start(text) : undefined;
      if (old && !this.#guard) this.#release();
      old?.stop();
    }
    return this.#guard ? "ready" : this.#isGuardPossible ? "later" : "impossible";
  }

  /** Uses signal listeners, and says whether. While the event loop is blocked, they would keep Ctrl-C from working. */
  listen(isWanted: boolean): boolean {
    this.#stopTicker = hold(this.#stopTicker, isWanted && this.#stream !== undefined, () => {
      this.#tickedAt = performance.now();
      return startTicker(TICK_INTERVAL, () => this.#tickedAt = performance.now()).stop;
    });
    const listens = isWanted && (!this.#stopTicker || performance.now() - this.#tickedAt < BLOCKED_AFTER);
    if (this.#unlisten && !listens && !this.#guard) this.#release();
    this.#unlisten = hold(this.#unlisten, listens, () => restoreOnSignal(this.#borrower));
    return listens;
  }

  /** The event loop is about to be blocked. Says whether there are listeners, which the next frame takes off. */
  noteBlocking(): boolean {
    this.#tickedAt = -Infinity;
    return this.#unlisten !== undefined;
  }

  #start(text: string): { text: string; stop: Undo } | undefined {
    try {
      const stop = runtime().startGuard(text, this.#stream!);
      if (stop) return { text, stop };
    } catch {
      // There is no shell, or no permission to start one.
    }
    this.#isGuardPossible = false;
  }
}
