// The one reader of stdin, which every `readInput` and query shares. It holds raw mode while it has a client.

import { runtime } from "../runtime/current.ts";
import { terminalStreams } from "../runtime/intercept.ts";
import { onExit } from "../runtime/listeners.ts";
import type { StreamName, Undo } from "../runtime/runtime.ts";
import { leaseStdin, type StdinLease } from "../runtime/stdin.ts";
import { usableSize } from "../terminal/output.ts";
import { restoreOnSignal, signalFromKeyboard } from "../terminal/restore.ts";
import type { InputEvent } from "./events.ts";
import { matches } from "./matches.ts";
import { DEFAULT_ESCAPE_TIMEOUT, TimedDecoder } from "./timed_decoder.ts";

/** The sequences that turn a terminal mode on and off. */
export type Mode = readonly [on: string, off: string];

export interface Client {
  readonly modes?: readonly Mode[];
  readonly signals?: boolean;
  readonly escapeTimeout?: number;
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

class Keyboard {
  hasEnded = false;
  /** The latest first. */
  #clients: Client[] = [];
  /** Events that nobody has taken, each with its bytes. */
  #queue: { event: InputEvent; bytes?: Uint8Array }[] = [];
  #taken = 0;
  #decoder = this.#newDecoder();
  #lease: StdinLease | undefined;
  #hooks: Undo[] = [];
  #applied: readonly Mode[] = [];
  #isRestored = false;
  #isTerminal = false;

  join(client: Client): void {
    if (!this.#lease) this.#open();
    this.#clients.unshift(client);
    this.#configure();
  }

  leave(client: Client): void {
    this.#clients = this.#clients.filter((each) => each !== client);
    this.#configure();
    if (this.#clients.length === 0) this.#close();
  }

  take(): InputEvent | undefined {
    if (this.#taken < this.#queue.length) return this.#queue[this.#taken++].event;
    this.#queue = [];
    this.#taken = 0;
    if (!this.#isTerminal) this.#lease?.setFlowing(true);
  }

  restore(): void {
    this.#isRestored = true;
    this.#configure();
  }

  reapply(): void {
    this.#isRestored = false;
    this.#configure();
  }

  #newDecoder(): TimedDecoder {
    return new TimedDecoder((event, bytes, start, end) => {
      if (this.#clients.findLast((client) => client.claim?.(event)) || this.#raises(event)) return;
      // Only what was typed or pasted means anything to another reader.
      const isTyped = event.type === "key" || event.type === "paste";
      this.#queue.push({ event, bytes: isTyped ? new Uint8Array(bytes.subarray(start, end)) : undefined });
    });
  }

  #raises(event: InputEvent): boolean {
    if (!this.#isTerminal || event.type !== "key" || !event.ctrl) return false;
    if (this.#clients.find((client) => client.signals !== undefined)?.signals === false) return false;
    const signal = matches(event, "ctrl+c") ? "SIGINT" : matches(event, "ctrl+z") ? "SIGTSTP" : undefined;
    if (signal) signalFromKeyboard(signal);
    return signal !== undefined;
  }

  #open(): void {
    this.hasEnded = this.#isRestored = false;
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
        this.#queue.push({ event: { type: "resize", ...usableSize(runtime().size(stream)) } });
        this.#notify();
      }),
    );
  }

  #close(): void {
    for (const undo of this.#hooks.splice(0)) undo();
    this.#decoder.cancel();
    const unread = this.#queue.slice(this.#taken).filter(({ bytes }) => bytes);
    const bytes = concatenate([...unread.map(({ bytes }) => bytes!), this.#decoder.pending]);
    // Where stdin cannot take them back, they wait here for the next `readInput`.
    const isHandedOn = this.#lease!.release(bytes);
    this.#queue = isHandedOn ? [] : unread;
    this.#taken = 0;
    this.#decoder = this.#newDecoder();
    this.#lease = undefined;
  }

  #configure(): void {
    const clients = this.#clients;
    this.#decoder.expectsCursor = clients.some((client) => client.expectsCursor);
    this.#decoder.timeout = clients.find((client) => client.escapeTimeout !== undefined)?.escapeTimeout ??
      DEFAULT_ESCAPE_TIMEOUT;
    // Of two modes that are turned off alike, the latest client's wins.
    const all = this.#isRestored ? [] : clients.flatMap((client) => client.modes ?? []);
    const wanted = all.filter((mode) => mode === all.find(([, off]) => off === mode[1]));
    const lacks = (modes: readonly Mode[], [on]: Mode) => !modes.some((mode) => mode[0] === on);
    const off = this.#applied.filter((mode) => lacks(wanted, mode)).reverse().map(([, off]) => off);
    const on = wanted.filter((mode) => lacks(this.#applied, mode)).map(([on]) => on);
    this.#applied = wanted;
    // Raw mode is on for as long as the others are, or their reports would be echoed.
    if (!this.#isRestored) this.#lease?.setRaw(true);
    const stream = off.length + on.length > 0 && terminalStream();
    if (stream) runtime().write(stream, [...off, ...on].join(""));
    if (this.#isRestored) this.#lease?.setRaw(false);
  }

  #receive(bytes: Uint8Array): void {
    this.#decoder.feed(bytes);
    const isFull = !this.#isTerminal && this.#queue.length - this.#taken > HIGH_WATER;
    // Bytes that we do not read are no silence.
    if (isFull) this.#decoder.cancel();
    else this.#decoder.waitForSilence(() => this.#notify());
    if (isFull) this.#lease!.setFlowing(false);
    this.#notify();
  }

  #end(): void {
    this.#decoder.cancel();
    this.#decoder.settle("nothing");
    this.hasEnded = true;
    this.#notify();
  }

  #notify(): void {
    for (const client of this.#clients) client.notify();
  }
}

function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const all = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
  return all;
}

let shared: Keyboard | undefined;

export function keyboard(): Keyboard {
  return shared ??= new Keyboard();
}
