import { nodeProcess, onProcess } from "./builtins.ts";
import { asData, interceptConsole, interceptSink, terminalStreams, undoAll, wrapMethod } from "./intercept.ts";
import { buildOf, mayHaveProxy } from "./node.ts";
import type { Runtime, Size, Undo } from "./runtime.ts";
import { startTicker } from "./timers.ts";
import { isDenoBefore } from "./versions.ts";
import { writeAll } from "./write_all.ts";

interface DenoStream {
  isTerminal(): boolean;
  writeSync(bytes: Uint8Array): number;
}

interface DenoFile {
  lockSync(isExclusive: boolean): void;
  tryLockSync(isExclusive: boolean): boolean;
  close(): void;
}

/** The members of the `Deno` global that Konsoru uses. */
export interface DenoApi extends Record<"stdin" | "stdout" | "stderr", DenoStream> {
  pid: number;
  build: { os: string };
  noColor: boolean;
  jupyter?: unknown;
  env: { get(name: string): string | undefined };
  permissions: {
    querySync(permission: { name: string; variable?: string; kind?: string; path?: string }): { state: string };
  };
  openSync(path: string): DenoFile;
  osRelease(): string;
  consoleSize(): Size;
  memoryUsage(): { rss: number };
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
  kill(pid: number, signal: string): void;
}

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

export function createDenoRuntime(deno: DenoApi): Runtime {
  const isWindows = deno.build.os === "windows";
  // `try` does not stop a prompt, so only what has been granted is used.
  const isGranted = (name: string, scope = {}) => deno.permissions.querySync({ name, ...scope }).state === "granted";
  const writeSync = { stdout: deno.stdout.writeSync, stderr: deno.stderr.writeSync };

  const freeVariables = isDenoBefore(2, 3) ? [] : FREE_VARIABLES;
  const hasPendingRead = isDenoBefore(2, 8);

  function onSignal(signal: string, listener: () => void): Undo {
    if (isWindows && signal !== "SIGINT" && signal !== "SIGWINCH") return () => {};
    deno.addSignalListener(signal, listener);
    return () => deno.removeSignalListener(signal, listener);
  }

  function pollSize(listener: () => void): Undo {
    const read = () => JSON.stringify(runtime.size("stdout"));
    let last = read();
    return startTicker(RESIZE_POLL_INTERVAL, () => last !== (last = read()) && listener()).stop;
  }

  const runtime: Runtime = {
    // Deno's `fetch` leaves a body alone when `identity` is asked for, and has no time limit.
    http: {
      needsFetch: (url) => fetch.name !== "fetch" || mayHaveProxy(url, runtime),
      prefersFetch: true,
      userAgent: () => navigator.userAgent,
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
    // Deno's `fs.writeSync` can write a part and then throw, so that a retry would repeat text.
    write: (name, text) => writeAll(text, (bytes) => writeSync[name].call(deno[name], bytes)),
    intercept(interceptor) {
      const streams = terminalStreams(runtime);
      const undos = streams.flatMap((name) => [
        interceptSink(nodeProcess()[name], interceptor),
        wrapMethod(deno[name], "writeSync", (_, [chunk]) => {
          const bytes = asData(chunk) as Uint8Array;
          // The original may stop at a line break, and the interceptor has to know what was written.
          return interceptor(() => {
            for (let done = 0; done < bytes.length;) done += writeSync[name].call(deno[name], bytes.subarray(done));
            return bytes.length;
          }, bytes);
        }),
      ]);
      return undoAll([...undos, interceptConsole(streams, interceptor)]);
    },
    onResize(_, listener) {
      try {
        return onSignal("SIGWINCH", listener);
      } catch {
        // On Windows, older versions have no such event.
        return pollSize(listener);
      }
    },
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
    // Through `process`, to be in the same list as the program's listeners. SIGCONT needs no such care.
    onSignal: (signal, listener) =>
      signal === "SIGCONT" || isWindows ? onSignal(signal, listener) : onProcess(signal, listener),
    hasSignalListener: (signal) => nodeProcess().listenerCount(signal) > 0,
    raise(signal, target) {
      // A process may signal itself with no permission.
      if (!isWindows) deno.kill(target === "job" && isGranted("run") ? 0 : deno.pid, signal);
      else if (signal !== "SIGTSTP" && !nodeProcess().emit(signal)) deno.kill(deno.pid, "SIGTERM");
    },
    mayReopenTerminal: (path) => !isWindows && !hasPendingRead && isGranted("read", { path }),
    ...hasPendingRead && { pendingRead: pendingReadOf(deno) },
    memory: () => deno.memoryUsage().rss,
  };
  return runtime;
}
