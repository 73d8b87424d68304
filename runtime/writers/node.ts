// The writers that Node's modules start, on whichever runtime.

import { builtin, nodeProcess, onProcess } from "../builtins.ts";
import { asData, undoAll, wrapMethod } from "../intercept.ts";
import type { Undo } from "../runtime.ts";
import {
  announce,
  beforeConstruct,
  inheritsTerminal,
  isTerminalDescriptor,
  runSyncChild,
  type WriterListener,
} from "./listener.ts";

interface Emitter {
  once(event: string, listener: (value: unknown) => void): unknown;
}

/** What a synchronous write of `node:fs` sends. */
function dataOf([, chunk, offset, length]: unknown[]): string | Uint8Array {
  if (Array.isArray(chunk)) return chunk.map((part) => new TextDecoder().decode(part)).join("");
  const data = asData(chunk);
  if (typeof data === "string" || typeof offset !== "number") return data;
  return data.subarray(offset, typeof length === "number" ? offset + length : undefined);
}

/** Writes to descriptors 1 and 2, which is how pino and other fast loggers print. */
export function watchFileWrites(listener: WriterListener): Undo {
  const fs = builtin<object>("node:fs");
  function isTerminal([file]: unknown[]): boolean {
    return isTerminalDescriptor(listener, file === "/dev/stdout" ? 1 : file === "/dev/stderr" ? 2 : file);
  }
  const undos = [
    ...["writeSync", "writevSync", "writeFileSync", "appendFileSync"].map((name) =>
      wrapMethod(fs, name, (call, values) => isTerminal(values) ? listener.aroundWrite(call, dataOf(values)) : call())
    ),
    ...["write", "writev", "writeFile", "appendFile"].map((name) =>
      wrapMethod(fs, name, (call, values) => {
        if (isTerminal(values)) listener.onWriter(() => false);
        return call();
      })
    ),
  ];
  // This carries the change to those who import the functions by name.
  function syncBuiltinESMExports(): void {
    try {
      builtin<{ syncBuiltinESMExports(): void }>("node:module").syncBuiltinESMExports();
    } catch {
      // Older versions of Deno have the name alone.
    }
  }
  syncBuiltinESMExports();
  return undoAll([...undos, syncBuiltinESMExports]);
}

export function watchWorkers(listener: WriterListener): Undo {
  const announceWorker = () => listener.onWriter(() => true);
  return undoAll([
    // The event waits for the event loop, and by then the worker may have written.
    beforeConstruct(builtin<{ Worker: unknown }>("node:worker_threads").Worker, announceWorker),
    onProcess("worker", announceWorker),
  ]);
}

export function watchChildren(listener: WriterListener): Undo {
  const { ChildProcess } = builtin<{ ChildProcess: { prototype: object } }>("node:child_process");
  return wrapMethod(ChildProcess.prototype, "spawn", (call, [options], child) => {
    if (!inheritsTerminal(listener, Object(options).stdio)) return call();
    return announce(listener, call, () => new Promise((resolve) => (child as Emitter).once("close", resolve)));
  });
}

/**
 * `execSync` and its like may have been saved in a variable, so this wraps the undocumented function that they all
 * call. `findOwner` may throw where that is not to be had.
 */
export function watchSyncChildren(listener: WriterListener, findOwner: () => object, name: string): Undo {
  try {
    return wrapMethod(
      findOwner(),
      name,
      (call, [options]) => runSyncChild(listener, inheritsTerminal(listener, Object(options).stdio), call),
    );
  } catch {
    return () => {};
  }
}

export function watchNodeWriters(listener: WriterListener): Undo[] {
  const process = nodeProcess() as unknown as { binding(name: string): object };
  return [watchChildren(listener), watchSyncChildren(listener, () => process.binding("spawn_sync"), "spawn")];
}
