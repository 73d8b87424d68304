// The adapter for Bun.

import { type Undo, undoAll, wrapMethod } from "../internal/hooks.ts";
import { builtin, nodeProcess, onProcess } from "./builtins.ts";
import { createNodeRuntime, DESCRIPTORS, hasThread } from "./node.ts";
import type { Divert, ExitMoment, Interceptor, Runtime, StreamName, WriterListener } from "./runtime.ts";
import {
  announce,
  announceWrite,
  asData,
  byteLength,
  callBack,
  inheritsTerminal,
  interceptConsole,
  isChildRunning,
  isTerminalFile,
  terminalStreams,
  watchFileWrites,
  watchGlobals,
  watchNodeWorkers,
  watchSleep,
  writeLater,
} from "./writers.ts";

/** The members of the `Bun` global that Konsoru reads. */
export interface BunApi extends Record<StreamName, object> {
  peek: { status(promise: unknown): string };
  $?: { ShellPromise?: { prototype: object } };
}

/** The methods of a shell command that keep its output off the terminal. */
const QUIET_METHODS = ["quiet", "text", "json", "lines", "arrayBuffer", "bytes", "blob"];

/** Bun prints an uncaught error before `exit`, and goes on after it for as long as a top-level `await` is pending. */
function onExit(listener: (moment: ExitMoment) => void): Undo {
  const process = nodeProcess();
  let hasCrashed = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let unlistenRejections = listenForRejections();

  function crash(): void {
    hasCrashed = true;
    listener("beforeError");
  }

  // Only a listener hears of a rejection in time. Having one would silence it, so it is rejected again without.
  function listenForRejections(): Undo {
    // Under these flags a rejection is no crash, and a second one would be a second warning.
    if (/--unhandled-rejections[= ](warn|none)/.test(process.execArgv.join(" "))) return () => {};
    return onProcess("unhandledRejection", (reason) => {
      // Removed first, so that of two copies of this package the second finds itself alone.
      unlistenRejections();
      timer = setTimeout(() => unlistenRejections = listenForRejections());
      if (process.listenerCount("unhandledRejection") > 0) return;
      crash();
      Promise.reject(reason);
    });
  }

  return undoAll([
    onProcess("uncaughtExceptionMonitor", () => process.listenerCount("uncaughtException") === 0 && crash()),
    onProcess("exit", () => listener(hasCrashed ? "afterError" : "last")),
    () => clearTimeout(timer),
    () => unlistenRejections(),
  ]);
}

/** Touching a standard stream makes its pipe non-blocking. So one that still blocks has not been used. */
function isUnused({ procFiles }: Runtime, name: StreamName): boolean {
  const O_NONBLOCK = 0o4000;
  try {
    const flags = /^flags:\s*(\d+)/m.exec(procFiles!.read(`/proc/self/fdinfo/${DESCRIPTORS[name]}`))![1]!;
    return (parseInt(flags, 8) & O_NONBLOCK) === 0;
  } catch {
    return false;
  }
}

/** Bun leaves `writableLength` at 0, and keeps what a full pipe has not taken in an undocumented sink. */
function holdsText(name: StreamName): boolean {
  const stream = nodeProcess()[name];
  if (stream.writableLength > 0) return true;
  const key = Object.getOwnPropertySymbols(stream).find(({ description }) => description === "kWriteStreamFastPath");
  try {
    const flushed: unknown = key && Reflect.get(stream, key)?.flush?.();
    if (flushed instanceof Promise) flushed.catch(() => {});
    return flushed instanceof Promise;
  } catch {
    // The reader has gone.
    return false;
  }
}

function intercept(streams: readonly StreamName[], interceptor: Interceptor, divert?: Divert): Undo {
  const undos = streams.map((name) =>
    wrapMethod(nodeProcess()[name], "write", (call, values) => {
      const data = asData(values[0], values[1]);
      if (!divert?.(data)) return interceptor(call, data);
      callBack(values);
      return true;
    })
  );
  if (streams.includes("stdout")) {
    undos.push(wrapMethod(console, "write", (call, values) => {
      const data = values.length === 1 ? asData(values[0]) : values.join("");
      return divert?.(data) ? byteLength(data) : interceptor(call, data);
    }));
  }
  return undoAll([...undos, interceptConsole(streams, interceptor, divert)]);
}

function watchShell(bun: BunApi, prototype: object, listener: WriterListener): Undo[] {
  const quietCommands = new WeakSet<object>();
  return [
    ...QUIET_METHODS.map((name) =>
      wrapMethod(prototype, name, (call, [isQuiet], command) => {
        if (isQuiet !== false) quietCommands.add(command as object);
        return call();
      })
    ),
    ...["then", "run"].map((name) =>
      wrapMethod(prototype, name, (call, _, command) => {
        listener.onWriter(() => bun.peek.status(command) === "pending", !quietCommands.has(command as object));
        return call();
      })
    ),
  ];
}

/** The writers of Bun's own API, which its node:child_process is built on. */
function watchOwnWriters(bun: BunApi, listener: WriterListener): Undo[] {
  const files: unknown[] = listener.streams.map((name) => bun[name]);

  function inherits([first, second]: unknown[], defaultStderr: string): boolean {
    const { stdout, stderr = defaultStderr, stdio = [null, stdout, stderr] } = Object(
      Array.isArray(first) ? second : first,
    );
    return inheritsTerminal(listener, stdio) || (Array.isArray(stdio) && stdio.some((each) => files.includes(each)));
  }

  const shell = bun.$?.ShellPromise?.prototype;
  return [
    wrapMethod(bun, "spawn", (call, values) => announce(listener, inherits(values, "inherit"), call, isChildRunning)),
    wrapMethod(bun, "spawnSync", (call, values) => listener.aroundChild(call, inherits(values, "pipe"))),
    wrapMethod(bun, "write", (call, [file, chunk]) => {
      const isTerminal = files.includes(file) || isTerminalFile(listener, Object(file).name ?? file);
      return isTerminal ? writeLater(listener, call, chunk) : call();
    }),
    ...files.flatMap((file) => [
      wrapMethod(file as object, "write", (call, [chunk]) => writeLater(listener, call, chunk)),
      wrapMethod(file as object, "writer", (call) => announceWrite(listener, call)),
    ]),
    ...shell ? watchShell(bun, shell, listener) : [],
  ];
}

function watchWriters(bun: BunApi, listener: WriterListener): Undo {
  const undos = [
    intercept(listener.streams, listener.aroundWrite, listener.divert),
    ...watchOwnWriters(bun, listener),
    watchFileWrites(listener),
    watchGlobals(listener),
    watchSleep(bun, "sleepSync", listener),
    watchNodeWorkers(() => listener.onWriter(() => true, true)),
  ];
  // Bun has no hook beneath a `writeSync` that is imported by name. This carries the wrapper into that import.
  const { syncBuiltinESMExports } = builtin<{ syncBuiltinESMExports(): void }>("node:module");
  syncBuiltinESMExports();
  return undoAll([...undos, syncBuiltinESMExports]);
}

export function createBunRuntime(bun: BunApi): Runtime {
  const node: Runtime = createNodeRuntime((name) => !isUnused(node, name) && holdsText(name));
  return {
    ...node,
    http: {
      isFetchOwn: () => Reflect.has(fetch, "preconnect"),
      proxyFrom: "variables",
      fetchSendsHost: true,
      userAgent: () => navigator.userAgent,
      fetchOptions: { decompress: false, timeout: false },
      fetchStreamFault: "dropsUnsent",
      fetchDecodes: false,
      fetchChecksChunks: true,
    },
    intercept: (interceptor) => intercept(terminalStreams(node), interceptor),
    watchWriters: (listener) => watchWriters(bun, listener),
    hasWorker: () => hasThread(node, /^Worker$/m),
    onExit,
  };
}
