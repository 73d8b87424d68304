// Wraps the functions through which a program reaches its terminal. Each adapter picks the ones that it needs.

import { beforeConstruct, type Undo, undoAll, wrapMethod } from "../internal/hooks.ts";
import { builtin, nodeProcess, onProcess } from "./builtins.ts";
import type { Divert, Interceptor, Runtime, StreamName, WriterListener } from "./runtime.ts";

/** Where the console's methods print. The runtimes disagree on those under `either`. */
const CONSOLE_METHODS = {
  stdout: ["log", "info", "debug", "dir", "dirxml", "table", "count", "group", "groupCollapsed", "clear"],
  stderr: ["warn", "error", "assert"],
  either: ["trace", "time", "timeLog", "timeEnd", "countReset", "groupEnd"],
};

export function terminalStreams(runtime: Runtime): StreamName[] {
  return (["stdout", "stderr"] as const).filter((stream) => runtime.isTerminal(stream));
}

/** What a write sends, given the arguments that follow its chunk: an encoding, or an offset and a length. */
export function asData(chunk: unknown, ...rest: unknown[]): string | Uint8Array {
  if (typeof chunk === "string") {
    const encoding = rest.map((value) => Object(value).encoding ?? value).find((value) => typeof value === "string");
    return !encoding || /^utf-?8$/i.test(encoding) ? chunk : nodeBuffer().from(chunk, encoding);
  }
  if (chunk instanceof ArrayBuffer) return new Uint8Array(chunk);
  if (!ArrayBuffer.isView(chunk)) return Array.isArray(chunk) ? joinChunks(chunk) : "";
  const { offset = rest[0], length = rest[1] } = typeof rest[0] === "object" ? Object(rest[0]) : {};
  const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength).subarray(Number(offset) || 0);
  return typeof length === "number" ? bytes.subarray(0, length) : bytes;
}

interface NodeBuffer {
  from(data: string | Uint8Array, encoding?: string): Uint8Array;
  byteLength(data: string | Uint8Array): number;
  concat(parts: Uint8Array[]): Uint8Array;
}

function nodeBuffer(): NodeBuffer {
  return builtin<{ Buffer: NodeBuffer }>("node:buffer").Buffer;
}

/** Each is bytes, or the chunk and the encoding that a stream has queued. */
function joinChunks(chunks: { chunk?: unknown; encoding?: unknown }[]): Uint8Array {
  return nodeBuffer().concat(chunks.map((each) => nodeBuffer().from(asData(each.chunk ?? each, each.encoding))));
}

export function byteLength(data: string | Uint8Array): number {
  return nodeBuffer().byteLength(data);
}

/** Calls the callback that ends these arguments, if there is one, as a write does that has succeeded. */
export function callBack(values: unknown[], ...results: unknown[]): void {
  const callback = values.at(-1);
  if (typeof callback === "function") queueMicrotask(() => callback(null, ...results));
}

/** For Deno and Bun, whose consoles do not write through `process.stdout`. */
export function interceptConsole(streams: readonly StreamName[], interceptor: Interceptor, divert?: Divert): Undo {
  return undoAll(
    [...streams, "either" as const].flatMap((stream) => CONSOLE_METHODS[stream]).map((name) =>
      wrapMethod(console, name, (call, values) => {
        if (divert?.({ method: name, values, print: call })) return;
        const isSilent = name === "assert" ? values[0] : name.startsWith("group") && values.length === 0;
        // These two print only a warning, and only when they are misused.
        const isMostlySilent = name === "time" || name === "countReset";
        const print = name === "trace" ? () => withLongerStack(call) : call;
        return isSilent ? call() : interceptor(print, isMostlySilent ? "" : undefined, values);
      })
    ),
  );
}

/** Wraps the standard streams below `write`, where corked writes and calls through a saved `write` come by too. */
export function interceptSinks(streams: readonly StreamName[], interceptor: Interceptor, divert?: Divert): Undo {
  return undoAll(streams.map((name) => interceptSink(nodeProcess()[name], interceptor, divert)));
}

export function interceptSink(stream: object, interceptor: Interceptor, divert?: Divert): Undo {
  return undoAll(["_write", "_writev"].map((name) =>
    wrapMethod(stream, name, (call, values) => {
      const data = asData(values[0], values[1]);
      // At once, as a terminal's stream does. It would keep later writes in its queue, where an exit loses them.
      return divert?.(data) ? (values.at(-1) as () => void)() : interceptor(call, data);
    })
  ));
}

/** Runs a write that is over when it returns, and gives its count of bytes. */
export function writeNow(listener: WriterListener, call: () => unknown, data: string | Uint8Array): unknown {
  return listener.divert(data) ? byteLength(data) : listener.aroundWrite(call, data);
}

/** Runs a write that promises its count of bytes. */
export function writeLater(listener: WriterListener, call: () => unknown, chunk: unknown): unknown {
  const data = asData(chunk);
  return data.length > 0 && listener.divert(data) ? Promise.resolve(byteLength(data)) : announceWrite(listener, call);
}

const STREAM_FILES: Record<StreamName, unknown[]> = {
  stdout: [1, "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"],
  stderr: [2, "/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"],
};

/** Whether a descriptor or a path is one of the standard streams that are the terminal. */
export function isTerminalFile({ streams }: WriterListener, file: unknown): boolean {
  return streams.some((stream) => STREAM_FILES[stream].includes(file));
}

/** For a write that comes later, and is soon over. */
export function announceWrite<T>(listener: WriterListener, start: () => T): T {
  listener.onWriter(() => false, true);
  return start();
}

/** Writes through node:fs, which is how pino and other fast loggers print. */
export function watchFileWrites(listener: WriterListener): Undo {
  const files = builtin<{ promises: object }>("node:fs");
  const dataOf = ([, chunk, ...rest]: unknown[]) => asData(chunk, ...rest);
  const writes = ["write", "writev", "writeFile", "appendFile"];
  return undoAll([
    ...writes.map((name) =>
      wrapMethod(files, `${name}Sync`, (call, values) => {
        return isTerminalFile(listener, values[0]) ? writeNow(listener, call, dataOf(values)) : call();
      })
    ),
    ...writes.map((name) =>
      wrapMethod(files, name, (call, values) => {
        if (!isTerminalFile(listener, values[0])) return call();
        const data = dataOf(values);
        return listener.divert(data) ? callBack(values, byteLength(data), values[1]) : announceWrite(listener, call);
      })
    ),
    ...["open", "openSync"].map((name) => watchFileUse(files, name, listener)),
    ...["writeFile", "appendFile", "open"].map((name) => watchFileUse(files.promises, name, listener)),
  ]);
}

/** For a function that opens or writes a file, where the bytes or their moment cannot be followed. */
export function watchFileUse(owner: object, name: string, listener: WriterListener): Undo {
  return wrapMethod(
    owner,
    name,
    (call, [file]) => isTerminalFile(listener, file) ? announceWrite(listener, call) : call(),
  );
}

/** Whether a child gets the terminal by its `stdio`, in any of the forms that the three runtimes have for it. */
export function inheritsTerminal(listener: WriterListener, stdio: unknown): boolean {
  return [1, 2].some((own) => {
    const given: unknown = Array.isArray(stdio) ? stdio[own] : stdio;
    return isTerminalFile(listener, given === "inherit" ? own : Object(given).fd ?? given);
  });
}

/** Starts a child, once `listener` has heard of it. */
export function announce<T>(
  listener: WriterListener,
  inherits: boolean,
  start: () => T,
  isRunning: (started: T) => boolean,
): T {
  let check = () => true;
  listener.onWriter(() => check(), inherits);
  // It stays so if `start` throws.
  check = () => false;
  const started = start();
  check = () => isRunning(started);
  return started;
}

export function isChildRunning(child: unknown): boolean {
  const { pid, exitCode, signalCode } = Object(child);
  return pid !== undefined && exitCode === null && signalCode === null;
}

export function watchChildren(listener: WriterListener): Undo {
  const { ChildProcess } = builtin<{ ChildProcess: { prototype: object } }>("node:child_process");
  return wrapMethod(ChildProcess.prototype, "spawn", (call, [options], child) => {
    return announce(listener, inheritsTerminal(listener, Object(options).stdio), call, () => isChildRunning(child));
  });
}

/** `execSync` may have been saved in a variable, so this wraps the undocumented function that it calls, if it is there. */
export function watchSyncChildren(owner: object | undefined, name: string, listener: WriterListener): Undo {
  return wrapMethod(owner, name, (call, [options]) => {
    return listener.aroundChild(call, inheritsTerminal(listener, Object(options).stdio));
  });
}

/** For Deno and Bun, which have these globals. */
export function watchGlobals(listener: WriterListener): Undo {
  const prompts = ["prompt", "confirm", "alert"]
    .map((name) => wrapMethod(globalThis, name, (call) => listener.aroundChild(call, true)));
  return undoAll([...prompts, watchSleep(Atomics, "wait", listener)]);
}

/** The event waits for the event loop, and by then the worker may have written. So the class is watched too. */
export function watchNodeWorkers(onWorker: (worker?: unknown) => void, hasEvent = true): Undo {
  const unwatchClass = beforeConstruct(builtin<{ Worker: unknown }>("node:worker_threads").Worker, onWorker);
  return hasEvent ? undoAll([unwatchClass, onProcess("worker", onWorker)]) : unwatchClass;
}

export function watchSleep(owner: object, name: string, { afterSleep }: WriterListener): Undo {
  return wrapMethod(afterSleep && owner, name, (call) => {
    const result = call();
    afterSleep!();
    return result;
  });
}

/** More than the wrappers around a console method put on the stack. */
const WRAPPER_FRAMES = 16;

/** A stack shows ten frames, and the wrappers' own would leave no room for the program's. */
function withLongerStack<T>(call: () => T): T {
  const limit = Reflect.get(Error, "stackTraceLimit");
  Reflect.set(Error, "stackTraceLimit", limit && limit + WRAPPER_FRAMES);
  try {
    return call();
  } finally {
    Reflect.set(Error, "stackTraceLimit", limit);
  }
}
