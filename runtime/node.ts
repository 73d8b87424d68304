// The adapter for Node, and the parts of it that Bun and Deno share.

import { type Undo, undoAll, withoutHooks, wrapMethod } from "../internal/hooks.ts";
import { builtin, nodeProcess, type NodeStream, onProcess, writeAll } from "./builtins.ts";
import type { Runtime, Signal, StreamName, WriterListener } from "./runtime.ts";
import {
  announceWrite,
  asData,
  byteLength,
  interceptSinks,
  isTerminalFile,
  terminalStreams,
  watchChildren,
  watchFileUse,
  watchFileWrites,
  watchSleep,
  watchSyncChildren,
  writeNow,
} from "./writers.ts";

interface Tty {
  isatty(descriptor: number): boolean;
  WriteStream: new (descriptor: number) => NodeStream;
}

interface Files {
  writevSync(descriptor: number, chunks: Uint8Array[]): number;
  readFileSync(path: string, encoding: "utf8"): string;
  readdirSync(path: string): string[];
  readlinkSync(path: string): string;
}

interface Child {
  pid?: number;
  stdin: { unref?(): void; on(event: "error", listener: () => void): unknown };
  on(event: "error", listener: () => void): unknown;
  kill(signal: string): unknown;
  unref(): void;
}

export const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };
export const POSIX_SIGNALS: readonly Signal[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGTSTP"];
/** Ctrl-C and Ctrl-Break. */
export const WINDOWS_SIGNALS: readonly Signal[] = ["SIGINT", "SIGBREAK"];
export const SHELL = "/bin/sh";
export const GUARD_NAME = "konsoru-guard";

/** Prints $1 on descriptor $2 at each Ctrl-Z, and when its input ends. Nothing is ever written to that input. */
const GUARD_SCRIPT = `
trap '' INT TERM HUP QUIT TTOU
exec >&"$2"
trap 'printf %s "$1"; interrupted=yes' TSTP
interrupted=yes
while [ "$interrupted" ]; do interrupted=; read -r line; done
printf %s "$1"
`;

/** The shell's arguments for a guard process. Unlike a signal listener, it also acts after SIGKILL. */
export function guardArguments(text: string, stream: StreamName): string[] {
  return ["-c", GUARD_SCRIPT, GUARD_NAME, text, String(DESCRIPTORS[stream])];
}

function startGuard(text: string, stream: StreamName): Undo | undefined {
  const children = builtin<{ spawn(command: string, args: string[], options: object): Child }>("node:child_process");
  // It holds no other stream open, so that a pipeline can end.
  const stdio = stream === "stdout" ? ["pipe", "inherit", "ignore"] : ["pipe", "ignore", "inherit"];
  const child = children.spawn(SHELL, guardArguments(text, stream), { stdio, env: {} });
  child.on("error", () => {});
  if (child.pid === undefined) return undefined;
  child.unref();
  child.stdin.on("error", () => {});
  child.stdin.unref?.();
  return () => void child.kill("SIGKILL");
}

export function millisecondsOf({ user, system }: Record<"user" | "system", number>): number {
  return (user + system) / 1000;
}

/** Whether a thread of this process has such a name. Only Linux tells. */
export function hasThread({ procFiles }: Runtime, name: RegExp): boolean {
  try {
    return procFiles!.list("/proc/self/task").some((id) => name.test(procFiles!.read(`/proc/self/task/${id}/comm`)));
  } catch {
    return false;
  }
}

export function buildOf(release: string): number {
  return Number(release.split(".")[2]) || 0;
}

/** One of Node's undocumented native modules, fetched without the warning DEP0111. `--permission` forbids it. */
function nativeModule(name: string): object | undefined {
  const process = nodeProcess();
  const before = Object.getOwnPropertyDescriptor(process, "noDeprecation");
  Reflect.set(process, "noDeprecation", true);
  try {
    return Reflect.get(process, "binding").call(process, name);
  } catch {
    return undefined;
  } finally {
    if (before) Reflect.defineProperty(process, "noDeprecation", before);
    else Reflect.deleteProperty(process, "noDeprecation");
  }
}

/** Every function of node:fs comes by here, also one that was saved or imported by name. */
function watchNativeWrites(native: object, listener: WriterListener): Undo {
  // The descriptor that a synchronous call has opened for /dev/stdout or /dev/stderr.
  let opened: unknown;
  // An asynchronous call has a request, or the symbol that asks for a promise.
  const isAsync = (values: unknown[]) => values.some((value) => typeof value === "symbol" || Object(value).oncomplete);
  return undoAll([
    ...["writeString", "writeFileUtf8", "writeBuffer", "writeBuffers"].map((name) =>
      wrapMethod(native, name, (call, values) => {
        if (values[0] !== opened && !isTerminalFile(listener, values[0])) return call();
        const data = asData(values[1], values[2], values[3]);
        if (!isAsync(values)) return writeNow(listener, call, data);
        const request = Object(values.at(-1));
        if (!request.oncomplete || !listener.divert(data)) return announceWrite(listener, call);
        queueMicrotask(() => request.oncomplete(null, byteLength(data)));
      })
    ),
    wrapMethod(native, "open", (call, values) => {
      if (!isTerminalFile(listener, values[0])) return call();
      return isAsync(values) ? announceWrite(listener, call) : opened = call();
    }),
    watchFileUse(native, "openFileHandle", listener),
    wrapMethod(native, "close", (call, [descriptor]) => {
      if (descriptor === opened) opened = undefined;
      return call();
    }),
  ]);
}

/** Node announces each child and worker as it is made. */
function onChannel(name: string, listener: (message: Record<string, object>) => void): Undo {
  type Channels = Record<"subscribe" | "unsubscribe", (name: string, receive: typeof listener) => unknown>;
  const channels = builtin<Channels>("node:diagnostics_channel");
  channels.subscribe(name, listener);
  return () => void channels.unsubscribe(name, listener);
}

function watchWriters(listener: WriterListener): Undo {
  const files = nativeModule("fs");
  let unwatchChildren: Undo | undefined;
  return undoAll([
    interceptSinks(listener.streams, listener.aroundWrite, listener.divert),
    files ? watchNativeWrites(files, listener) : watchFileWrites(listener),
    watchSyncChildren(nativeModule("spawn_sync"), "spawn", listener),
    watchSleep(Atomics, "wait", listener),
    // This way node:child_process is loaded only by a program that uses it.
    onChannel("child_process", () => unwatchChildren ??= watchChildren(listener)),
    () => unwatchChildren?.(),
    onChannel("worker_threads", ({ worker }) => {
      // The thread that `module.register` starts writes through the main one.
      if (worker?.constructor.name !== "InternalWorker") listener.onWriter(() => true, true);
    }),
  ]);
}

/** Node pipes the output of each worker into both standard streams, and so that of `module.register`'s thread too. */
function hasWorker(streams: readonly StreamName[]): boolean {
  const isLoaded = (name: string) => Reflect.get(nodeProcess(), "moduleLoadList")?.includes(`NativeModule ${name}`);
  if (!isLoaded("worker_threads")) return false;
  const loaders = isLoaded("internal/modules/esm/hooks") ? 1 : 0;
  return streams.every((name) => nodeProcess()[name].listenerCount("unpipe") > loaders);
}

/** Text that a standard stream holds is a write that is under way. Its pipe would turn non-blocking if we asked it. */
function holdsText(name: StreamName): boolean {
  const resources = nodeProcess().getActiveResourcesInfo();
  return resources.includes("PipeWrap") && resources.some((kind) => kind.endsWith("WriteWrap")) &&
    nodeProcess()[name].writableLength > 0;
}

export function createNodeRuntime(isHoldingText = holdsText): Runtime {
  const process = nodeProcess();
  const isWindows = process.platform === "win32";
  const files = builtin<Files>("node:fs");
  const tty = builtin<Tty>("node:tty");
  const terminals: Partial<Record<StreamName, boolean>> = {};
  const spares: Partial<Record<StreamName, NodeStream>> = {};

  /** Only a stream turns UTF-8 into what a Windows console takes. */
  function consoleOf(name: StreamName): NodeStream {
    if (process[name].writableLength === 0) return process[name];
    // An interceptor is making room for a write on that stream, which would put our text after its own.
    return spares[name] ??= new tty.WriteStream(DESCRIPTORS[name]);
  }

  const runtime: Runtime = {
    http: {
      isFetchOwn: () => /undici/i.test(String(fetch)),
      proxyFrom: "dispatcher",
      userAgent: () => "node",
      fetchStreamFault: "keepsCopy",
      fetchDecodes: true,
      fetchChecksChunks: false,
    },
    windowsBuild: () => isWindows ? buildOf(builtin<{ release(): string }>("node:os").release()) : undefined,
    env: (name) => process.env[name],
    mayReadEnv: () => true,
    mayAccess: () => true,
    // A worker's streams are no terminals. Reading `process.stdin` would make it non-blocking for good.
    isTerminal: (name) =>
      tty.isatty(DESCRIPTORS[name]) &&
      (name === "stdin"
        ? builtin<{ isMainThread: boolean }>("node:worker_threads").isMainThread
        : !!process[name].isTTY),
    size(name) {
      const stream = process[name];
      // `columns` and `rows` change only when the event loop runs.
      const size: number[] = [];
      if (stream._handle?.getWindowSize?.(size) === 0) return { columns: size[0] ?? 0, rows: size[1] ?? 0 };
      // On Node this would emit an error for a terminal that has hung up.
      if (!stream._handle?.getWindowSize) stream._refreshSize?.();
      return { columns: stream.columns ?? 0, rows: stream.rows ?? 0 };
    },
    write: (name, text) =>
      withoutHooks(() => {
        const isTerminal = terminals[name] ??= tty.isatty(DESCRIPTORS[name]);
        if (isTerminal && isWindows) consoleOf(name).write(text);
        // What the stream still holds has to go first.
        else if (!isTerminal && isHoldingText(name)) process[name].write(text);
        // Tests often replace `writeSync`, and count its calls.
        else writeAll(text, (bytes) => files.writevSync(DESCRIPTORS[name], [bytes]));
      }),
    intercept: (interceptor) => interceptSinks(terminalStreams(runtime), interceptor),
    watchWriters,
    hasWorker,
    startGuard: (text, stream) => isWindows ? undefined : startGuard(text, stream),
    procFiles: {
      read: (path) => files.readFileSync(path, "utf8"),
      list: files.readdirSync,
      readLink: files.readlinkSync,
    },
    onResize(name, listener) {
      process[name].on("resize", listener);
      return () => void process[name].off("resize", listener);
    },
    // Node prints an uncaught error after this event.
    onExit: (listener) => onProcess("exit", () => listener("last")),
    signals: () => isWindows ? WINDOWS_SIGNALS : POSIX_SIGNALS,
    onSignal: onProcess,
    showsSignalListeners: true,
    hasSignalListener: (signal) => process.listenerCount(signal) > 0,
    raise(signal, target) {
      if (!isWindows) process.kill(target === "job" ? 0 : process.pid, signal);
      // There any signal ends the process at once, and `kill` does not take SIGBREAK.
      else if (!process.emit(signal)) process.kill(process.pid, "SIGINT");
    },
    mayReopenTerminal: () => !isWindows,
    cpuTime: () => millisecondsOf(process.cpuUsage()),
    memory: () => process.memoryUsage.rss(),
  };
  return runtime;
}
