// Wraps the functions through which a program reaches its terminal. Each adapter picks the ones that it needs.

import { beforeConstruct, type Undo, undoAll, wrapMethod } from "../internal/hooks.ts";
import { builtin, nodeProcess, onProcess } from "./builtins.ts";
import type { Interceptor, Runtime, StreamName, WriterListener } from "./runtime.ts";

/** Where the console's methods print. The runtimes disagree on those under `either`. */
const CONSOLE_METHODS = {
  stdout: ["log", "info", "debug", "dir", "dirxml", "table", "count", "group", "groupCollapsed", "clear"],
  stderr: ["warn", "error", "assert"],
  either: ["trace", "time", "timeLog", "timeEnd", "countReset"],
};

export function terminalStreams(runtime: Runtime): StreamName[] {
  return (["stdout", "stderr"] as const).filter((stream) => runtime.isTerminal(stream));
}

/** What a write sends. Bytes start at `offset`, if that is a number. */
export function asData(chunk: unknown, offset?: unknown): string | Uint8Array {
  if (typeof chunk === "string") return chunk;
  if (!ArrayBuffer.isView(chunk)) return "";
  return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength).subarray(Number(offset) || 0);
}

export function decodeAll(chunks: unknown[]): string {
  const decoder = new TextDecoder();
  return chunks.map((chunk) => asData(chunk)).map((data) =>
    typeof data === "string" ? data : decoder.decode(data, { stream: true })
  )
    .join("");
}

/** For Deno and Bun, whose consoles do not write through `process.stdout`. */
export function interceptConsole(streams: readonly StreamName[], interceptor: Interceptor): Undo {
  return undoAll(
    [...streams, "either" as const].flatMap((stream) => CONSOLE_METHODS[stream]).map((name) =>
      wrapMethod(console, name, (call, values) => {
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
export function interceptSinks(streams: readonly StreamName[], interceptor: Interceptor): Undo {
  return undoAll(streams.map((name) => interceptSink(nodeProcess()[name], interceptor)));
}

export function interceptSink(stream: object, interceptor: Interceptor): Undo {
  return undoAll([
    wrapMethod(stream, "_write", (call, [chunk]) => interceptor(call, asData(chunk))),
    wrapMethod(stream, "_writev", (call, [chunks]) => {
      return interceptor(call, decodeAll((chunks as { chunk: unknown }[]).map(({ chunk }) => chunk)));
    }),
  ]);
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
  const dataOf = ([, chunk, offset]: unknown[]) => Array.isArray(chunk) ? decodeAll(chunk) : asData(chunk, offset);
  const writes = ["write", "writev", "writeFile", "appendFile"];
  return undoAll([
    ...writes.map((name) =>
      wrapMethod(files, `${name}Sync`, (call, values) => {
        return isTerminalFile(listener, values[0]) ? listener.aroundWrite(call, dataOf(values)) : call();
      })
    ),
    ...[...writes, "open", "openSync"].map((name) => watchFileUse(files, name, listener)),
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
