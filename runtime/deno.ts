// The adapter for Deno. It leaves Node's modules unloaded where it can, because they take long to start.

import { type Undo, undoAll } from "../internal/hooks.ts";
import { nodeProcess, writeAll } from "./builtins.ts";
import { type DenoSignals, hasSignalListener, resourcesOf, WorkerGuard } from "./deno_guard.ts";
import { type DenoWriters, interceptOwnWrites, watchWriters } from "./deno_writers.ts";
import { buildOf, guardArguments, hasThread, millisecondsOf, POSIX_SIGNALS, SHELL, WINDOWS_SIGNALS } from "./node.ts";
import type { Runtime, Size, StreamName, Ticker } from "./runtime.ts";
import { interceptSinks, terminalStreams } from "./writers.ts";

interface DenoStream {
  isTerminal(): boolean;
  writeSync(bytes: Uint8Array): number;
}

interface DenoChild {
  stdin: WritableStream;
  kill(signal: string): void;
  unref(): void;
}

interface DenoFile {
  lockSync(isExclusive: boolean): void;
  tryLockSync(isExclusive: boolean): boolean;
  close(): void;
}

/** The members of the `Deno` global that Konsoru uses. */
export interface DenoApi extends DenoSignals, DenoWriters, Record<"stdin" | StreamName, DenoStream> {
  stdout: DenoStream;
  stderr: DenoStream;
  Command: new (command: string, options: object) => { spawn(): DenoChild };
  version: { deno: string };
  pid: number;
  build: { os: string };
  noColor: boolean;
  jupyter?: unknown;
  env: { get(name: string): string | undefined };
  permissions: {
    querySync(permission: { name: string }): { state: string };
  };
  openSync(path: string): DenoFile;
  dlopen(path: string, symbols: object): { symbols: Record<string, (...values: number[]) => number>; close(): void };
  exit(code: number): never;
  osRelease(): string;
  consoleSize(): Size;
  memoryUsage(): { rss: number };
  cpuUsage?(): Record<"user" | "system", number>;
  readTextFileSync(path: string): string;
  readDirSync(path: string): Iterable<{ name: string }>;
  readLinkSync(path: string): string;
  refTimer(timer: number): void;
}

export function isDenoBefore({ version }: DenoApi, major: number, minor: number): boolean {
  const [ownMajor = 0, ownMinor = 0] = version.deno.split(".").map(Number);
  return ownMajor < major || (ownMajor === major && ownMinor < minor);
}

/** What a shell reports for a process that these signals have ended. */
const EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143, SIGBREAK: 149 };

/** From 2.3 on, Deno lets these be read, though it says that they would prompt. */
const FREE_VARIABLES = ["NO_COLOR", "FORCE_COLOR"];

const RESIZE_POLL_INTERVAL = 250;

/** Before 2.8. None of this is documented, but those versions will not change. */
function pendingReadOf({ stdin }: DenoApi): NonNullable<Runtime["pendingRead"]> {
  return {
    keepAlive(isKept) {
      // A read that `pause()` cancels still takes the next key, and loses it. Left alone, it keeps it in the stream.
      if (!isKept) Reflect.set(Object(Reflect.get(nodeProcess().stdin, "_handle")), "cancelHandle", undefined);
      const keys = Object.getOwnPropertySymbols(Object.getPrototypeOf(stdin));
      const key = keys.find(({ description }) => description === (isKept ? "REF" : "UNREF"));
      if (key) Reflect.get(stdin, key).call(stdin);
    },
  };
}

function fileLocksOf(deno: DenoApi): NonNullable<Runtime["fileLocks"]> {
  return {
    hold(path) {
      const file = deno.openSync(path);
      try {
        file.lockSync(true);
      } catch (error) {
        file.close();
        throw error;
      }
      return () => file.close();
    },
    isHeld(path) {
      const file = deno.openSync(path);
      try {
        return !file.tryLockSync(false);
      } finally {
        file.close();
      }
    },
  };
}

function onGlobal(type: string, listener: (event: Event) => void): Undo {
  const target = globalThis as unknown as EventTarget;
  target.addEventListener(type, listener);
  return () => target.removeEventListener(type, listener);
}

/**
 * While any timer is set, even one that does not keep the process alive, Deno hangs on a top-level `await` that can
 * never end, and does not report it. The timeout of `Atomics.waitAsync` is no timer.
 */
function startTicker(milliseconds: number, tick: () => void): Ticker | undefined {
  // The real one is behind a getter, which would load Node's timers. Fake timers have to move the bars.
  const { value } = Object.getOwnPropertyDescriptor(globalThis, "setInterval") ?? {};
  if (value && (value.name !== "setInterval" || "clock" in value)) return undefined;
  const waitAsync = Reflect.get(Atomics, "waitAsync") as (...values: unknown[]) => { value: Promise<string> | string };
  const isStopped = new Int32Array(new SharedArrayBuffer(4));
  let keeper: ReturnType<typeof setInterval> | undefined;
  (async () => {
    while (await waitAsync(isStopped, 0, 0, Math.max(1, milliseconds)).value && !isStopped[0]) tick();
  })();
  return {
    stop() {
      isStopped[0] = 1;
      Atomics.notify(isStopped, 0);
      if (keeper) clearInterval(keeper);
    },
    keepAlive: () => void (isStopped[0] || (keeper ??= setInterval(() => {}, 60_000))),
  };
}

function startShellGuard(deno: DenoApi, text: string, stream: StreamName): Undo {
  const stdio = { stdin: "piped", stdout: "null", stderr: "null", [stream]: "inherit" };
  const child = new deno.Command(SHELL, { args: guardArguments(text, stream), clearEnv: true, ...stdio }).spawn();
  child.unref();
  return () => {
    try {
      child.kill("SIGKILL");
    } catch {
      // Something else has killed it.
    }
    child.stdin.close().catch(() => {});
  };
}

/**
 * On Windows, `Deno.kill` ends the process without a word to its listeners. Only the console can call those that were
 * given to `Deno.addSignalListener`. Says whether it has.
 */
function pressCtrlC(deno: DenoApi): boolean {
  try {
    const kernel = deno.dlopen("kernel32.dll", {
      GenerateConsoleCtrlEvent: { parameters: ["u32", "u32"], result: "i32" },
    });
    const result = kernel.symbols.GenerateConsoleCtrlEvent!(0, 0);
    kernel.close();
    return result !== 0;
  } catch {
    return false;
  }
}

function isJupyter(deno: DenoApi): boolean {
  try {
    return deno.jupyter !== undefined;
  } catch {
    // Anywhere else, looking at it throws.
    return false;
  }
}

/** A cell of Deno's Jupyter kernel shows only what goes through `console`. The streams lead to the server's log. */
function inJupyter(): Partial<Runtime> {
  const unfinished = { stdout: "", stderr: "" };
  const print = (stream: StreamName, lines: string) => console[stream === "stdout" ? "log" : "error"]("%s", lines);

  function flush(stream: StreamName): void {
    if (unfinished[stream]) print(stream, unfinished[stream]);
    unfinished[stream] = "";
  }

  return {
    isTerminal: () => false,
    // The console ends each call with a line break, so the start of a line waits for its rest until the cell yields.
    write(stream, text) {
      const all = unfinished[stream] + text;
      const end = all.lastIndexOf("\n");
      unfinished[stream] = all.slice(end + 1);
      if (end >= 0) print(stream, all.slice(0, end));
      if (unfinished[stream]) queueMicrotask(() => flush(stream));
    },
  };
}

export function createDenoRuntime(deno: DenoApi): Runtime {
  const isWindows = deno.build.os === "windows";
  // `try` does not stop a prompt, so only what has been granted is used.
  const isGranted = (name: string, scope = {}) => deno.permissions.querySync({ name, ...scope }).state === "granted";
  const freeVariables = isDenoBefore(deno, 2, 3) ? [] : FREE_VARIABLES;
  const hasPendingRead = isDenoBefore(deno, 2, 8);
  const maySignalItself = () => !isDenoBefore(deno, 2, 9) || isGranted("run");
  const workerGuard = new WorkerGuard(deno);

  /** Gives `undefined` for a signal that this version lacks on this system. */
  function listen(signal: string, listener: () => void): Undo | undefined {
    try {
      deno.addSignalListener(signal, listener);
      return () => deno.removeSignalListener(signal, listener);
    } catch {
      return undefined;
    }
  }

  function pollSize(listener: () => void): Undo {
    const read = () => JSON.stringify(runtime.size("stdout"));
    let last = read();
    const timer = setInterval(() => last !== (last = read()) && listener(), RESIZE_POLL_INTERVAL);
    deno.unrefTimer(timer);
    return () => clearInterval(timer);
  }

  const runtime: Runtime = {
    // Deno's `fetch` leaves a body alone when `identity` is asked for, and has no time limit.
    http: {
      isFetchOwn: () => fetch.name === "fetch",
      proxyFrom: "variables",
      prefersFetch: true,
      // In older versions, node:http throws where nobody can catch it.
      uploadsByFetch: isDenoBefore(deno, 2, 9),
      userAgent: () => navigator.userAgent,
      fetchStreamFault: "dropsLength",
      fetchSendsAfterAnswer: true,
      // A reused socket that is destroyed would keep the program alive. With no `ca` at all, Deno would prompt if
      // NODE_EXTRA_CA_CERTS is set; `null` means the usual ones.
      nodeHttpOptions: { agent: false, ca: null },
      fetchDecodes: false,
      fetchChecksChunks: true,
      acceptsCutBrotli: true,
    },
    windowsBuild() {
      if (isWindows) return isGranted("sys", { kind: "osRelease" }) ? buildOf(deno.osRelease()) : 0;
    },
    env(name) {
      try {
        if (runtime.mayReadEnv(name)) return deno.env.get(name);
        return name === "NO_COLOR" && deno.noColor ? "1" : undefined;
      } catch {
        return undefined;
      }
    },
    mayReadEnv: (name) => freeVariables.includes(name) || isGranted("env", { variable: name }),
    mayAccess: (access, path) => isGranted(access, { path }),
    fileLocks: fileLocksOf(deno),
    isTerminal: (name) => deno[name].isTerminal(),
    size() {
      try {
        return deno.consoleSize();
      } catch {
        return undefined;
      }
    },
    write(name, text) {
      // From the prototype, which is past our wrapper and a test's mock. Deno's `fs.writeSync` can write a part and
      // then throw, so that a retry would repeat text.
      const { writeSync } = Object.getPrototypeOf(deno[name]);
      workerGuard.aroundWrite(() => writeAll(text, (bytes) => writeSync.call(deno[name], bytes)));
    },
    intercept(interceptor) {
      const streams = terminalStreams(runtime);
      return undoAll([interceptSinks(streams, interceptor), interceptOwnWrites(deno, streams, interceptor)]);
    },
    // Before 2.6, listening for the "worker" event prints a warning.
    watchWriters: (listener) => watchWriters(deno, listener, workerGuard, !isDenoBefore(deno, 2, 6)),
    hasWorker: () => hasThread(runtime, /^worker-\d+$/m),
    hasChild: () => resourcesOf(deno, "child") !== "",
    startGuard(text, stream, mustOutlive) {
      if (isWindows) return undefined;
      if (isGranted("run", { command: SHELL })) return startShellGuard(deno, text, stream);
      return maySignalItself() && !mustOutlive ? workerGuard.start(text, stream) : undefined;
    },
    dropGuards: () => workerGuard.drop(),
    // Before 2.9, the timeout of `Atomics.waitAsync` may not wake the event loop.
    ...!isDenoBefore(deno, 2, 9) && { startTicker },
    setTimerRef: (timer, keepsAlive) => keepsAlive ? deno.refTimer(timer) : deno.unrefTimer(timer),
    ...isGranted("read") && {
      procFiles: {
        read: deno.readTextFileSync,
        list: (path) => Array.from(deno.readDirSync(path), ({ name }) => name),
        readLink: deno.readLinkSync,
      },
    },
    // On Windows, older versions have no such event.
    onResize: (_, listener) => listen("SIGWINCH", listener) ?? pollSize(listener),
    onExit(listener) {
      // A crash fires no `unload`, but these come before its message.
      function onCrash(event: Event): void {
        if (!event.defaultPrevented) listener("last");
      }
      return undoAll([
        onGlobal("unload", () => listener("last")),
        onGlobal("error", onCrash),
        onGlobal("unhandledrejection", onCrash),
      ]);
    },
    // Nothing but the signal can stop a process.
    signals: () =>
      isWindows ? WINDOWS_SIGNALS : POSIX_SIGNALS.filter((name) => name !== "SIGTSTP" || maySignalItself()),
    onSignal(signal, listener) {
      const undo = listen(signal, listener) ?? (() => {});
      // Deno calls listeners in the order in which they were added, even those that were prepended. Those on `process`
      // go behind ours, so that a `once` listener is still there to be counted.
      for (const each of nodeProcess().rawListeners(signal)) nodeProcess().off(signal, each).on(signal, each);
      return undo;
    },
    hasSignalListener: (signal) => hasSignalListener(deno, signal),
    raise(signal, target) {
      if (isWindows) {
        const isHeard = hasSignalListener(deno, signal);
        if (isHeard && ((isGranted("ffi") && pressCtrlC(deno)) || nodeProcess().emit(signal))) return;
      } else if (maySignalItself() || hasSignalListener(deno, signal)) {
        return deno.kill(target === "job" && isGranted("run") ? 0 : deno.pid, signal);
      }
      if (signal !== "SIGTSTP") deno.exit(EXIT_CODES[signal]);
    },
    maySignalJob: () => isGranted("run"),
    mayReopenTerminal: (path) => !isWindows && !hasPendingRead && isGranted("read", { path }),
    ...hasPendingRead && { pendingRead: pendingReadOf(deno) },
    cpuTime: () => millisecondsOf(deno.cpuUsage?.() ?? nodeProcess().cpuUsage()),
    memory: () => deno.memoryUsage().rss,
  };
  return Object.assign(runtime, isJupyter(deno) && inJupyter());
}
