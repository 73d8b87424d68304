// Chooses what undoes a change to the terminal if the process dies or stops: a guard, signal listeners, or both. They
// come before the change and go after it is undone, since `npm run` sends a second SIGINT right after Ctrl-C.

import { hold, type Undo } from "../internal/hooks.ts";
import { RateLimiter } from "../internal/rate_limiter.ts";
import { runtime } from "../runtime/current.ts";
import type { StreamName } from "../runtime/runtime.ts";
import { startTicker } from "../runtime/timers.ts";
import { type Mode, type ModeList, undoModes } from "./modes.ts";
import { type Restorable, signals } from "./signals.ts";

/** What a user is about to change. */
export interface Changes {
  readonly modes?: readonly Mode[];
  /** The bytes that undo its other changes. */
  readonly undo?: string;
  /** It has signal listeners of its own, so a guard is of use only if it also acts after SIGKILL. */
  readonly hasOwnListeners?: boolean;
  /** When to use signal listeners, which change how the program takes a signal. By default, never. */
  readonly listeners?: "always" | "withoutGuard" | undefined;
}

interface Guard {
  readonly user: Restorable;
  readonly text: string;
  readonly stop: Undo;
}

/** Milliseconds between two signs of life of the event loop, and without one, after which it counts as blocked. */
const TICK_INTERVAL = 50;
const BLOCKED_AFTER = 300;

export class CrashCleanup {
  /** Only a standard stream can have a guard. */
  isGuardPossible: boolean;
  readonly #stream: StreamName | undefined;
  readonly #modes: ModeList;
  /** A start takes several milliseconds, and a program may run a thousand short bars in a row. */
  readonly #starts = new RateLimiter(20, 10);
  #guard: Guard | undefined;
  #unregisterGuard: Undo | undefined;
  #tickedAt = 0;
  #stopTicker: Undo | undefined;
  #unlisten: Undo | undefined;

  constructor(stream: StreamName | undefined, modes: ModeList) {
    this.#stream = stream;
    this.#modes = modes;
    this.isGuardPossible = stream !== undefined;
  }

  get hasListeners(): boolean {
    return this.#unlisten !== undefined;
  }

  hasGuard(user: Restorable): boolean {
    return this.#guard?.user === user;
  }

  /** Says whether the changes would be undone. With no changes, it ends the guard and the listeners. */
  protect(user: Restorable, { modes = [], undo = "", hasOwnListeners, listeners }: Changes = {}): boolean {
    const text = undo || modes.length > 0 ? undo + undoModes([...this.#modes.all, ...modes]) : "";
    if (text || !this.#guard || this.hasGuard(user)) this.#setGuard(user, text, hasOwnListeners);
    this.#listen(user, listeners === "always" || (listeners === "withoutGuard" && !this.#guard));
    return this.hasGuard(user) || this.hasListeners;
  }

  /** The event loop is about to be blocked. Says whether there are listeners, which {@linkcode protect} now takes off. */
  noteBlocking(): boolean {
    this.#tickedAt = -Infinity;
    return this.hasListeners;
  }

  #setGuard(user: Restorable, text: string, mustOutlive = false): void {
    const old = this.#guard;
    if (text === old?.text) return;
    const starts = text !== "" && this.isGuardPossible && this.#starts.tryTake(performance.now());
    this.#guard = starts ? this.#startGuard(user, text, mustOutlive) : undefined;
    if (old && !this.#guard) user.restore();
    old?.stop();
    // Where listeners undo a part of the text, the guard must not do so again.
    this.#unregisterGuard = hold(this.#unregisterGuard, this.#guard !== undefined, () =>
      signals().add({
        restore: (cause) => {
          user.restore(cause);
          this.#guard?.stop();
          this.#guard = undefined;
        },
        reapply: () => user.reapply(),
      }, false));
  }

  #startGuard(user: Restorable, text: string, mustOutlive: boolean): Guard | undefined {
    try {
      const stop = runtime().startGuard(text, this.#stream!, mustOutlive);
      if (stop) return { user, text, stop };
    } catch {
      // There is no shell, or no permission to start one.
    }
    if (!mustOutlive) this.isGuardPossible = false;
  }

  /** While the event loop is blocked, listeners would keep Ctrl-C from working. */
  #listen(user: Restorable, isWanted: boolean): void {
    this.#stopTicker = hold(this.#stopTicker, isWanted && this.#stream !== undefined, () => {
      this.#tickedAt = performance.now();
      return startTicker(TICK_INTERVAL, () => this.#tickedAt = performance.now()).stop;
    });
    const listens = isWanted && (!this.#stopTicker || performance.now() - this.#tickedAt < BLOCKED_AFTER);
    if (this.#unlisten && !listens && !this.#guard) user.restore();
    this.#unlisten = hold(this.#unlisten, listens, () => signals().add(user));
  }
}
