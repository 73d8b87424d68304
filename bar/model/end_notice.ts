import type { Snapshot } from "./snapshot.ts";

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
