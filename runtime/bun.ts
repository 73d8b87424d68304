import { nodeProcess, type NodeStream, onProcess } from "./builtins.ts";
import { asData, interceptConsole, terminalStreams, undoAll, wrapMethod } from "./intercept.ts";
import { createNodeRuntime, mayHaveProxy } from "./node.ts";
import type { ExitMoment, Runtime, Undo } from "./runtime.ts";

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

/** Bun leaves `writableLength` at 0, and keeps what a full pipe has not taken in an undocumented sink. */
function holdsText(stream: NodeStream): boolean {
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

export function createBunRuntime(): Runtime {
  const process = nodeProcess();
  const node = createNodeRuntime();
  return {
    ...node,
    http: {
      // Only Bun's `fetch` knows its proxies, and sends a `Host` of the caller's.
      needsFetch: (url, headers) => !Reflect.has(fetch, "preconnect") || mayHaveProxy(url, node) || headers.has("host"),
      userAgent: () => navigator.userAgent,
      fetchOptions: { decompress: false, timeout: false },
      fetchDecodes: false,
      fetchChecksChunks: true,
    },
    write(name, text) {
      if (!process[name].isTTY && holdsText(process[name])) process[name].write(text);
      else node.write(name, text);
    },
    intercept(interceptor) {
      const streams = terminalStreams(node);
      const undos = streams.map((name) =>
        wrapMethod(process[name], "write", (call, [chunk]) => interceptor(call, asData(chunk)))
      );
      if (streams.includes("stdout")) {
        undos.push(wrapMethod(console, "write", (call, values) => {
          return interceptor(call, values.length === 1 ? asData(values[0]) : values.join(""));
        }));
      }
      return undoAll([...undos, interceptConsole(streams, interceptor)]);
    },
    onExit,
  };
}
