// Node's modules, which all three runtimes have. They are fetched on demand and never imported, so that the package
// loads in a browser, and so that loading it has no effect: importing node:process makes a pipe non-blocking.

import { type Undo, undoAll } from "../internal/hooks.ts";
import type { StreamName } from "./runtime.ts";

/** An `EventEmitter`, with the value of each of its events. */
export interface Emitter<Events> {
  on<Name extends keyof Events>(event: Name, listener: (value: Events[Name]) => void): this;
  off: this["on"];
  prependListener: this["on"];
  listenerCount(event: string): number;
}

/** The members of the standard streams that Konsoru uses. Those with an underscore are not documented. */
export interface NodeStream extends Emitter<{ resize: void }> {
  isTTY?: boolean;
  columns?: number;
  rows?: number;
  writableLength: number;
  write(text: string): boolean;
  _refreshSize?(): void;
  _handle?: { getWindowSize?(size: number[]): number };
}

export interface NodeStdin extends Emitter<Record<string, Uint8Array | string>> {
  isTTY?: boolean;
  isRaw?: boolean;
  readableEnded: boolean;
  readableFlowing: boolean | null;
  destroyed: boolean;
  setRawMode(raw: boolean): unknown;
  pause(): unknown;
  resume(): unknown;
  ref?(): unknown;
  unref?(): unknown;
  unshift(chunk: Uint8Array): void;
}

export interface NodeProcess extends Emitter<Record<string, unknown>> {
  pid: number;
  platform: string;
  versions: { node: string; bun?: string };
  env: Record<string, string | undefined>;
  execArgv: string[];
  stdin: NodeStdin;
  stdout: NodeStream;
  stderr: NodeStream;
  cpuUsage(): Record<"user" | "system", number>;
  memoryUsage: { rss(): number };
  rawListeners(event: string): ((value: unknown) => void)[];
  getMaxListeners(): number;
  setMaxListeners(most: number): unknown;
  getActiveResourcesInfo(): string[];
  emit(event: string): boolean;
  kill(pid: number, signal: string): unknown;
  getBuiltinModule(name: string): unknown;
}

export function nodeProcess(): NodeProcess {
  return Reflect.get(globalThis as object, "process");
}

export function isStandardStream(stream: object, name: StreamName): boolean {
  return stream === nodeProcess()?.[name];
}

export function builtin<Module>(name: string): Module {
  if (!nodeProcess()?.getBuiltinModule) throw new TypeError(`Cannot load ${name}: this needs Deno, Bun or Node`);
  return nodeProcess().getBuiltinModule(name) as Module;
}

/**
 * Listens ahead of the program, whose `once` listeners are then still there to be counted. The listener does not count
 * toward the number at which the runtime warns of a leak.
 */
export function onProcess(event: string, listener: (value: unknown) => void): Undo {
  const process = nodeProcess();
  function allowOneMore(name: string): Undo {
    const most = process.getMaxListeners();
    if (most === 0 || process.listenerCount(name) !== most) return () => {};
    process.setMaxListeners(most + 1);
    return () => void (process.getMaxListeners() === most + 1 && process.setMaxListeners(most));
  }
  function prepend(name: string, each: (value: unknown) => void): Undo {
    const restore = allowOneMore(name);
    process.prependListener(name, each);
    restore();
    return () => process.off(name, each);
  }
  // Our listeners have a mark, in every copy of this package, or two of them would pass each other for ever.
  const mark = Symbol.for("@konsoru/core/listener");
  function moveToFront(): void {
    const all = process.rawListeners(event);
    if (all.every((each, index) => mark in each || index > all.indexOf(listener))) return;
    process.off(event, listener);
    prepend(event, listener);
  }
  return undoAll([
    prepend(event, Object.assign(listener, { [mark]: true })),
    // This is called before the new listener is added.
    prepend("newListener", (name) => name === event && Promise.resolve().then(allowOneMore(event)).then(moveToFront)),
  ]);
}

/** The code of a system error, such as `"ENOENT"`. */
export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Timers that most fake clocks leave alone. */
export function realTimers(): Record<"setTimeout" | "setImmediate", (milliseconds?: number) => Promise<void>> {
  return builtin("node:timers/promises");
}

/** Blocks the thread. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

let encoder: TextEncoder | undefined;

/** Writes through a call that may take only a part, or nothing while a non-blocking pipe is full. */
export function writeAll(text: string, writeSome: (bytes: Uint8Array) => number): void {
  let bytes = (encoder ??= new TextEncoder()).encode(text);
  while (bytes.length > 0) {
    try {
      // A test's mock may give no count.
      bytes = bytes.subarray(Math.max(0, writeSome(bytes)) || bytes.length);
    } catch (error) {
      // Any other error means that the reader or the terminal has gone, which must not end the program.
      if (errorCode(error) !== "EAGAIN" && (error as Error).name !== "WouldBlock") return;
      pause(1);
    }
  }
}
