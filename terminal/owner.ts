// The one owner of a terminal. Bars, `readInput` and a full screen all change the terminal through it.

import { counted, type Undo } from "../internal/hooks.ts";
import { processWide, runtime } from "../runtime/current.ts";
import { ancestry } from "../runtime/job.ts";
import type { Divert, Interceptor, StreamName, WriterListener } from "../runtime/runtime.ts";
import { noteWait } from "../runtime/stops.ts";
import { terminalStreams } from "../runtime/writers.ts";
import { CrashCleanup } from "./cleanup.ts";
import { ModeList } from "./modes.ts";
import type { Output } from "./output.ts";
import { ownWrites, streamNameOf } from "./standard.ts";

/** Hears of what else reaches the terminal. */
export type OutputListener = Partial<Omit<WriterListener, "streams" | "afterSleep">>;

/** The bars on a terminal. */
export interface LiveDisplay {
  suspend(): void;
  resume(): void;
  /** If the bars have ended, moves the cursor below their last row. */
  settle(): void;
}

export class TerminalOwner implements WriterListener {
  /** The standard streams that are this terminal. Only the process's own terminal has any. */
  readonly streams: readonly StreamName[];
  readonly modes: ModeList = new ModeList();
  readonly cleanup: CrashCleanup;
  display: LiveDisplay | undefined;
  isSuspended = false;
  #listeners: readonly OutputListener[] = [];

  constructor(streams: readonly StreamName[]) {
    this.streams = streams;
    this.cleanup = new CrashCleanup(streams.at(-1), this.modes);
  }

  /** Takes the bars away until the returned function is called. */
  readonly suspend: () => Undo = counted(() => {
    this.display?.suspend();
    this.isSuspended = true;
    return () => {
      this.isSuspended = false;
      this.display?.resume();
    };
  });

  /** Wraps the console, the streams and the ways to start a writer, until the returned function is called. */
  readonly wrapWriters: () => Undo = counted(() => runtime().watchWriters(this));

  /** `listener` hears of `stdout.write` and `stderr.write`, and of all other writers while they are wrapped. */
  listen(listener: OutputListener): Undo {
    this.#setListeners([...this.#listeners, listener]);
    return () => this.#setListeners(this.#listeners.filter((each) => each !== listener));
  }

  /** Writes modes or a request, which is no output that a listener should make room for. */
  send(bytes: string): void {
    if (bytes === "" || this.streams.length === 0) return;
    this.display?.settle();
    runtime().write(this.streams[0]!, bytes);
  }

  readonly divert: Divert = (output) => this.#listeners.some(({ divert }) => divert?.(output));

  readonly aroundWrite: Interceptor = (write, data, values) => {
    return this.#nest(write, ({ aroundWrite }, inner) => aroundWrite ? aroundWrite(inner, data, values) : inner());
  };

  aroundChild<T>(run: () => T, inherits: boolean): T {
    return this.#nest(run, ({ aroundChild }, inner) => aroundChild ? aroundChild(inner, inherits) : inner());
  }

  onWriter(isRunning: () => boolean, inherits: boolean): void {
    for (const { onWriter } of this.#listeners) onWriter?.(isRunning, inherits);
  }

  onUncapturedWrite(): void {
    for (const { onUncapturedWrite } of this.#listeners) onUncapturedWrite?.();
  }

  /** With /proc, a sleep cannot be taken for Ctrl-Z. */
  get afterSleep(): (() => void) | undefined {
    return ancestry().length === 0 ? noteWait : undefined;
  }

  #setListeners(listeners: readonly OutputListener[]): void {
    this.#listeners = listeners;
    if (this.streams.length > 0) ownWrites().listener = listeners.length > 0 ? this : undefined;
  }

  /** Runs `call` inside each listener, with the newest on the outside. */
  #nest<T>(call: () => T, around: (listener: OutputListener, inner: () => T) => T): T {
    return this.#listeners.reduce((inner, listener) => () => around(listener, inner), call)();
  }
}

/** Standard output and error, where both are terminals, are taken to be the same one. */
export function ownTerminal(): TerminalOwner {
  return processWide("owner@1", () => new TerminalOwner(terminalStreams(runtime())));
}

/** `destination` stands in front of no other output. */
export function ownerOf(destination: Output): TerminalOwner {
  if (streamNameOf(destination) && destination.isTerminal) return ownTerminal();
  const owners = processWide("owners@1", () => new WeakMap<Output, TerminalOwner>());
  if (!owners.has(destination)) owners.set(destination, new TerminalOwner([]));
  return owners.get(destination)!;
}
