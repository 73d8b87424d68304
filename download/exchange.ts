// One request and its body, under a watch for silence.

import { onAbort } from "../runtime/listeners.ts";
import type { Undo } from "../runtime/runtime.ts";
import { LONGEST_DELAY } from "../runtime/timers.ts";
import type { Question, Reply, Transport } from "../runtime/transport.ts";
import type { Hop } from "./address.ts";
import { Fault, networkFault } from "./error.ts";

export class Exchange {
  readonly #controller = new AbortController();
  readonly #timeout: number;
  readonly #unlisten: Undo;
  #reply: Reply | undefined;
  #isDrained = false;
  #interrupt: ((reason: unknown) => void) | undefined;
  /** When the step that is being waited for will have stalled. */
  #deadline: number | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(timeout: number, signal: AbortSignal | undefined) {
    this.#timeout = timeout;
    this.#unlisten = onAbort(signal, (reason) => this.#stop(reason));
  }

  async send(transport: Transport, { url, headers }: Hop, method: Question["method"]): Promise<Reply> {
    const reply = await this.#watch(transport(url, { method, headers, signal: this.#controller.signal }));
    this.#isDrained = method === "HEAD";
    return this.#reply = reply;
  }

  /** The next piece of the body, or `undefined` at its end. */
  async read(): Promise<Uint8Array | undefined> {
    this.#controller.signal.throwIfAborted();
    if (this.#isDrained) return undefined;
    const chunk = await this.#watch(this.#reply!.read());
    this.#isDrained = !chunk;
    return chunk;
  }

  close(): void {
    this.#unlisten();
    clearTimeout(this.#timer);
    // Aborting a finished request would cost its connection.
    if (!this.#isDrained) this.#controller.abort();
  }

  #stop(reason: unknown): void {
    this.#interrupt?.(reason);
    this.#controller.abort(reason);
  }

  /** Only time spent waiting for the server counts: a slow disk is no stall. */
  async #watch<T>(step: Promise<T>): Promise<T> {
    this.#deadline = performance.now() + this.#timeout;
    try {
      return await new Promise<T>((resolve, reject) => {
        this.#interrupt = reject;
        step.then(resolve, (error) => reject(networkFault(error)));
        if (this.#timer === undefined) this.#checkSilence();
      });
    } finally {
      this.#deadline = undefined;
    }
  }

  /** One timer serves many steps, since setting one for each chunk slows a fast transfer. */
  #checkSilence(): void {
    this.#timer = undefined;
    if (this.#deadline === undefined) return;
    const left = this.#deadline - performance.now();
    if (left > 0) this.#timer = setTimeout(() => this.#checkSilence(), Math.min(left, LONGEST_DELAY));
    else this.#stop(new Fault(`the server sent nothing for ${this.#timeout / 1000}s`, STALL));
  }
}

const STALL = { code: "ETIMEDOUT", isPassing: true };
