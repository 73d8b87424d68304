import { nodeProcess, onProcess } from "./builtins.ts";
import { asData, interceptConsole, terminalStreams, undoAll, wrapMethod } from "./intercept.ts";
import { createNodeRuntime } from "./node.ts";
import type { Runtime } from "./runtime.ts";

export function createBunRuntime(): Runtime {
  const process = nodeProcess();
  const node = createNodeRuntime();
  return {
    ...node,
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
    onExit(listener) {
      // Bun prints an uncaught error before `exit`, and gives no earlier word of a rejection. So a failing status that
      // the program did not ask for means that a message is on the screen.
      let isOrderly = false;
      return undoAll([
        onProcess("uncaughtExceptionMonitor", () => {
          if (process.listenerCount("uncaughtException") === 0) listener(true);
        }),
        onProcess("beforeExit", () => isOrderly = true),
        wrapMethod(process, "exit", (call) => {
          isOrderly = true;
          return call();
        }),
        onProcess("exit", (code) => listener(isOrderly || code !== 1)),
      ]);
    },
  };
}
