// One request and its body, under a watch for silence.

import { rawFetchOptions } from "../runtime/files.ts";
import { onAbort } from "../runtime/listeners.ts";
import type { Undo } from "../runtime/runtime.ts";
import { LONGEST_DELAY } from "../runtime/timers.ts";
import { decodedBody } from "./decode.ts";
import { Fault, networkFault } from "./error.ts";

export class Exchange {
  readonly #controller = new AbortController();
  readonly #timeout: number;
  readonly #unlisten: Undo;
  #response: Response | undefined;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #isDrained = false;
  #interrupt: ((reason: unknown) => void) | undefined;
  /** When the step that is being waited for will have stalled. */
  #deadline: number | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(timeout: number, signal: AbortSignal | undefined) {
    this.#timeout = timeout;
    this.#unlisten = onAbort(signal, (reason) => this.#stop(reason));
  }

  async send(url: string, init: RequestInit): Promise<Response> {
    const response = await this.#watch(fetch(url, { ...init, ...rawFetchOptions(), signal: this.#controller.signal }));
    this.#isDrained = init.method === "HEAD" || !response.body;
    return this.#response = response;
  }

  /** The next piece of the decoded body, or `undefined` at its end. */
  async read(): Promise<Uint8Array | undefined> {
    this.#controller.signal.throwIfAborted();
    if (this.#isDrained) return undefined;
    this.#reader ??= decodedBody(this.#response!).getReader();
    const { done, value } = await this.#watch(this.#reader.read());
    this.#isDrained = done;
    return value;
  }

  close(): void {
    this.#unlisten();
    clearTimeout(this.#timer);
    // Aborting a finished request would cost its connection.
    if (this.#isDrained) return;
    (this.#reader ?? this.#response?.body)?.cancel().catch(() => {});
    this.#controller.abort();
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
