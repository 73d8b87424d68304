// The one reader of stdin, which every `readInput` and query shares. It holds raw mode while it has a client.

import { runtime } from "../runtime/current.ts";
import { openDirectStdin } from "../runtime/direct_stdin.ts";
import { terminalStreams } from "../runtime/intercept.ts";
import { onExit } from "../runtime/listeners.ts";
import type { StreamName, Undo } from "../runtime/runtime.ts";
import { leaseStdin, type StdinLease } from "../runtime/stdin.ts";
import { startInputTimeout } from "../runtime/timers.ts";
import { isDumb } from "../terminal/detect.ts";
import { usableSize } from "../terminal/output.ts";
import { restoreOnSignal, signalFromKeyboard } from "../terminal/restore.ts";
import { AppliedModes, type Mode } from "./applied_modes.ts";
import { Drain, DRAIN_TIMEOUT } from "./drain.ts";
import { EventQueue } from "./event_queue.ts";
import type { InputEvent } from "./events.ts";
import { matches } from "./matches.ts";
import { DEFAULT_ESCAPE_TIMEOUT, TimedDecoder } from "./timed_decoder.ts";

export interface Client {
  readonly modes?: readonly Mode[];
  readonly signals?: boolean;
  readonly escapeTimeout?: number | undefined;
  readonly expectsCursor?: boolean;
  /** Returns true to keep an event from the queue. */
  claim?(event: InputEvent): boolean;
  /** The queue has grown, or stdin has ended. */
  notify(): void;
}

/** Queued events past which a pipe is no longer read. */
const HIGH_WATER = 4096;

/** The stream that leads to the terminal which stdin reads, if there is one. */
export function terminalStream(): StreamName | undefined {
  return runtime().isTerminal("stdin") ? terminalStreams(runtime())[0] : undefined;
}

function writeToTerminal(bytes: string): void {
  const stream = bytes && terminalStream();
  if (stream) runtime().write(stream, bytes);
}

class Keyboard {
  hasEnded = false;
  /** The latest first. */
  #clients: Client[] = [];
  readonly #queue = new EventQueue();
  readonly #modes = new AppliedModes(writeToTerminal);
  #decoder = this.#newDecoder();
  #lease: StdinLease | undefined;
  #hooks: Undo[] = [];
  /** What we hold of the terminal. On the way to a signal the modes go first, and raw mode after them. */
  #holds: "everything" | "rawMode" | "nothing" = "everything";
  #typedSignal: "SIGINT" | "SIGTSTP" | undefined;
  #isTerminal = false;

  join(client: Client): void {
    if (!this.#lease) this.#open();
    this.#clients.unshift(client);
    this.#configure();
  }

  /** With `mayWait`, the caller does nothing with stdin until the promise, if there is one, has resolved. */
  leave(client: Client, mayWait = false): Promise<void> | undefined {
    this.#clients = this.#clients.filter((each) => each !== client);
    const drained = this.#configure(mayWait);
    if (this.#clients.length === 0) this.#close();
    // Keys may have come with the terminal's answer.
    queueMicrotask(() => this.#deliver());
    return drained;
  }

  take(): InputEvent | undefined {
    const event = this.#queue.take();
    if (!event && !this.#isTerminal) this.#lease?.setFlowing(true);
    return event;
  }

  restore(): void {
    this.#holds = "nothing";
    this.#configure();
    this.#typedSignal = undefined;
  }

  reapply(): void {
    this.#holds = "everything";
    this.#configure();
    this.#deliver();
  }

  #newDecoder(): TimedDecoder {
    return new TimedDecoder((event, bytes, start, end) => {
      if (this.#clients.findLast((client) => client.claim?.(event)) || this.#isSignal(event)) return;
      this.#queue.add(event, new Uint8Array(bytes.subarray(start, end)));
    });
  }

  #isSignal(event: InputEvent): boolean {
    if (!this.#isTerminal || event.type !== "key" || !event.ctrl) return false;
    if (this.#clients.find((client) => client.signals !== undefined)?.signals === false) return false;
    const signal = matches(event, "ctrl+c") ? "SIGINT" : matches(event, "ctrl+z") ? "SIGTSTP" : undefined;
    this.#typedSignal ??= signal;
    return signal !== undefined;
  }

  #open(): void {
    this.hasEnded = false;
    this.#holds = "everything";
    this.#isTerminal = runtime().isTerminal("stdin");
    this.#lease = leaseStdin({ onData: (bytes) => this.#receive(bytes), onEnd: () => this.#end(), keepsAlive: true });
    if (!this.#isTerminal) return;
    this.#hooks = [
      restoreOnSignal(this),
      onExit(() => {
        this.restore();
        // For a crash that turns out to be handled.
        setTimeout(() => this.reapply());
      }),
    ];
    const stream = terminalStream();
    if (!stream) return;
    this.#hooks.push(
      runtime().onResize(stream, () => {
        this.#queue.add({ type: "resize", ...usableSize(runtime().size(stream)) });
        this.#deliver();
      }),
    );
  }

  #close(): void {
    for (const undo of this.#hooks.splice(0)) undo();
    this.#decoder.cancel();
    // Where stdin cannot take them back, the events wait here for the next `readInput`.
    if (this.#lease?.release(this.#queue.keepTyped(this.#decoder.pending))) this.#queue.clear();
    this.#decoder = this.#newDecoder();
    this.#lease = undefined;
  }

  #configure(mayWait = false): Promise<void> | undefined {
    const clients = this.#clients;
    this.#decoder.expectsCursor = clients.some((client) => client.expectsCursor);
    this.#decoder.timeout = clients.find((client) => client.escapeTimeout !== undefined)?.escapeTimeout ??
      DEFAULT_ESCAPE_TIMEOUT;
    // Raw mode is on for as long as the others are, or their reports would be echoed.
    if (this.#holds !== "nothing") this.#lease?.setRaw(true);
    const hasModes = this.#holds === "everything" && terminalStream() !== undefined;
    const drained = this.#setModes(hasModes ? clients.flatMap((client) => client.modes ?? []) : [], mayWait);
    this.#decoder.expectsLocks = this.#modes.hasKitty;
    if (this.#holds === "nothing") this.#lease?.setRaw(false);
    return drained;
  }

  /**
   * Where a mode with reports goes off, reads on until they stop: at once if the runtime can, else in time if it may.
   */
  #setModes(modes: readonly Mode[], mayWait: boolean): Promise<void> | undefined {
    const change = this.#modes.change(modes);
    // The answer also ends a read that the runtime cannot take back, and that would swallow the next key.
    const endsRead = mayWait && this.#clients.length === 0 && runtime().pendingRead && this.#holds !== "nothing";
    const drains = (endsRead || change.turnedOff.some((mode) => mode.reports)) && !this.hasEnded &&
      terminalStream() !== undefined && !isDumb(runtime());
    const readDirectly = drains ? openDirectStdin() : undefined;
    if (!readDirectly && !(drains && mayWait)) return void writeToTerminal(change.bytes);

    const drain = new Drain(change, writeToTerminal);
    if (!readDirectly) return this.#waitFor(drain);
    this.#clients.unshift({ claim: (event) => drain.claim(event), notify() {} });
    readDirectly((bytes) => (this.#decoder.feed(bytes), drain.isDone), DRAIN_TIMEOUT);
    this.#clients.shift();
  }

  #waitFor(drain: Drain): Promise<void> {
    return new Promise((resolve) => {
      const finish = () => {
        cancelTimeout();
        this.leave(client);
        resolve();
      };
      const cancelTimeout = startInputTimeout(DRAIN_TIMEOUT, finish);
      const client: Client = {
        claim: (event) => drain.claim(event),
        notify: () => void ((drain.isDone || this.hasEnded) && finish()),
      };
      this.#clients.unshift(client);
    });
  }

  #receive(bytes: Uint8Array): void {
    this.#decoder.feed(bytes);
    const isFull = !this.#isTerminal && this.#queue.length > HIGH_WATER;
    // Bytes that we do not read are no silence.
    if (isFull) this.#decoder.cancel();
    else this.#decoder.waitForSilence(() => this.#deliver());
    if (isFull) this.#lease!.setFlowing(false);
    this.#deliver();
  }

  #end(): void {
    this.#decoder.cancel();
    this.#decoder.settle("nothing");
    this.hasEnded = true;
    this.#deliver();
  }

  #deliver(): void {
    if (this.#typedSignal && this.#holds !== "rawMode") this.#raise(this.#typedSignal);
    for (const client of [...this.#clients]) client.notify();
  }

  #raise(signal: "SIGINT" | "SIGTSTP"): void {
    const raise = () => {
      this.#typedSignal = undefined;
      this.#holds = "nothing";
      signalFromKeyboard(signal);
    };
    this.#holds = "rawMode";
    const drained = this.#configure(true);
    if (drained) drained.then(raise);
    else raise();
  }
}

let shared: Keyboard | undefined;

export function keyboard(): Keyboard {
  return shared ??= new Keyboard();
}
