// How a bar ends, and how its user hears of that.

import type { Outcome, Snapshot } from "./snapshot.ts";

export interface End {
  readonly outcome: Outcome;
  readonly message?: string | undefined;
  /** For an abort, what `signal` fires with. */
  readonly reason?: unknown;
  /** No call of the user's has asked for this end. */
  readonly isAutomatic?: boolean;
  /** Whether the count goes up to the total. */
  readonly fills?: boolean;
}

/** An abort whose message is the reason's. It is a failure, unless the reason says that the work was cancelled. */
export function abortFor(reason: unknown, isCancelled: boolean = Object(reason).name === "AbortError"): End {
  const message = typeof reason === "object" ? Reflect.get(reason ?? {}, "message") : reason;
  return {
    outcome: isCancelled ? "stopped" : "failure",
    reason,
    message: message === undefined ? undefined : String(message),
  };
}

/** Tells a bar's user of its end, by a promise and a signal. Most bars need neither, so each is made on first use. */
export class EndNotice {
  /** What the bar was aborted with. */
  reason: unknown;
  listener: (() => void) | undefined;
  #ended: Promise<Snapshot> | undefined;
  #resolve: ((snapshot: Snapshot) => void) | undefined;
  #controller: AbortController | undefined;
  #isAborted = false;

  /** `last` is the snapshot of a bar that has ended already. */
  promise(last: Snapshot | undefined): Promise<Snapshot> {
    return this.#ended ??= new Promise((resolve) => last ? resolve(last) : this.#resolve = resolve);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#isAborted) this.#controller.abort(this.reason);
    return this.#controller.signal;
  }

  resolve(snapshot: () => Snapshot): void {
    this.listener?.();
    this.#resolve?.(snapshot());
  }

  abort(): void {
    this.#isAborted = true;
    this.#controller?.abort(this.reason);
  }
}
