import { createBareRuntime } from "./bare.ts";
import type { Runtime, StreamName } from "./runtime.ts";

export function isJupyter(deno: { jupyter?: unknown }): boolean {
  try {
    return deno.jupyter !== undefined;
  } catch {
    // Anywhere else, looking at it throws.
    return false;
  }
}

/**
 * For a cell of Deno's Jupyter kernel. It shows only what goes through `console`; the streams lead to the server's log.
 */
export function inJupyter(deno: Runtime): Runtime {
  const unfinished = { stdout: "", stderr: "" };

  function print(stream: StreamName, lines: string): void {
    console[stream === "stdout" ? "log" : "error"]("%s", lines);
  }

  function flush(stream: StreamName): void {
    if (unfinished[stream]) print(stream, unfinished[stream]);
    unfinished[stream] = "";
  }

  const { isTerminal, size, intercept, onResize } = createBareRuntime();
  return {
    ...deno,
    isTerminal,
    size,
    intercept,
    onResize,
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
