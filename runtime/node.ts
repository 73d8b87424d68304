import { builtin, nodeProcess, type NodeStream, onProcess } from "./builtins.ts";
import { interceptSink, terminalStreams, undoAll } from "./intercept.ts";
import type { Runtime, StreamName } from "./runtime.ts";
import { writeAll } from "./write_all.ts";

interface Tty {
  isatty(descriptor: number): boolean;
  WriteStream: new (descriptor: number) => NodeStream;
}

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };

export function buildOf(release: string): number {
  return Number(release.split(".")[2]) || 0;
}

/**
 * Whether the program has left Node's `fetch` as it was: not replaced, and with no proxy or TLS settings of its own.
 */
function isNodeFetchPlain(): boolean {
  if (!/undici/i.test(String(fetch))) return false;
  return [1, 2].every((version) => {
    const dispatcher: object | undefined = Reflect.get(globalThis, Symbol.for(`undici.globalDispatcher.${version}`));
    if (!dispatcher) return true;
    const key = Object.getOwnPropertySymbols(dispatcher).find(({ description }) => description === "options");
    // From undici 8 on, version 1 is a wrapper around version 2.
    return /^(Agent|Dispatcher1Wrapper)$/.test(dispatcher.constructor.name) &&
      !(key && Reflect.get(dispatcher, key)?.connect);
  });
}

/** Whether the variables name a proxy for this address. It errs toward yes, since `fetch` has the last word. */
export function mayHaveProxy({ protocol, hostname, host }: URL, { env }: Runtime): boolean {
  const read = (name: string) => env(name) || env(name.toUpperCase()) || "";
  if (!read(`${protocol.slice(0, -1)}_proxy`) && !read("all_proxy")) return false;
  return !read("no_proxy").toLowerCase().split(",").map((entry) => entry.trim().replace(/^\./, ""))
    .some((entry) => entry === "*" || entry === host || (entry !== "" && `.${hostname}`.endsWith(`.${entry}`)));
}

export function createNodeRuntime(): Runtime {
  const process = nodeProcess();
  const isWindows = process.platform === "win32";
  // Taken now, before the bars wrap it to hear of other writers.
  const { writeSync } = builtin<{ writeSync(descriptor: number, bytes: Uint8Array): number }>("node:fs");
  const tty = builtin<Tty>("node:tty");
  const spares: Partial<Record<StreamName, NodeStream>> = {};

  /** Only a stream turns UTF-8 into what a Windows console takes. */
  function consoleOf(name: StreamName): NodeStream {
    if (process[name].writableLength === 0) return process[name];
    // An interceptor is making room for a write on that stream, which would put our text after its own.
    return spares[name] ??= new tty.WriteStream(DESCRIPTORS[name]);
  }

  const runtime: Runtime = {
    http: {
      needsFetch: () => !isNodeFetchPlain(),
      userAgent: () => "node",
      fetchDecodes: true,
      fetchChecksChunks: false,
    },
    windowsBuild: () => isWindows ? buildOf(builtin<{ release(): string }>("node:os").release()) : undefined,
    env: (name) => process.env[name],
    mayReadEnv: () => true,
    mayAccess: () => true,
    // The descriptor comes first, because touching a stream makes its pipe non-blocking. A worker's is no terminal.
    isTerminal: (name) => tty.isatty(DESCRIPTORS[name]) && process[name].isTTY === true,
    size(name) {
      const stream = process[name];
      // `columns` and `rows` change only when the event loop runs.
      const size: number[] = [];
      if (stream._handle?.getWindowSize?.(size) === 0) return { columns: size[0] ?? 0, rows: size[1] ?? 0 };
      // On Node this would emit an error for a terminal that has hung up.
      if (!stream._handle?.getWindowSize) stream._refreshSize?.();
      return { columns: stream.columns ?? 0, rows: stream.rows ?? 0 };
    },
    write(name, text) {
      const stream = process[name];
      if (stream.isTTY && isWindows) consoleOf(name).write(text);
      // What the stream still holds has to go first.
      else if (!stream.isTTY && stream.writableLength > 0) stream.write(text);
      else writeAll(text, (bytes) => writeSync(DESCRIPTORS[name], bytes));
    },
    intercept: (interceptor) =>
      undoAll(terminalStreams(runtime).map((name) => interceptSink(process[name], interceptor))),
    onResize(name, listener) {
      process[name].on("resize", listener);
      return () => void process[name].off("resize", listener);
    },
    // Node prints an uncaught error after this event.
    onExit: (listener) => onProcess("exit", () => listener("last")),
    onSignal: (signal, listener) => isWindows && signal !== "SIGINT" ? () => {} : onProcess(signal, listener),
    hasSignalListener: (signal) => process.listenerCount(signal) > 0,
    raise(signal, target) {
      if (!isWindows) process.kill(target === "job" ? 0 : process.pid, signal);
      else if (signal !== "SIGTSTP" && !process.emit(signal)) process.kill(process.pid, signal);
    },
    mayReopenTerminal: () => !isWindows,
    memory: () => process.memoryUsage.rss(),
  };
  return runtime;
}
