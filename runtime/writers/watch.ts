import { undoAll } from "../intercept.ts";
import type { Undo } from "../runtime.ts";
import { type BunApi, watchBunWriters } from "./bun.ts";
import { type DenoWriters, watchDenoWriters } from "./deno.ts";
import type { WriterListener } from "./listener.ts";
import { watchFileWrites, watchNodeWriters, watchWorkers } from "./node.ts";

/** Tells `listener` of each child, worker and direct write that reaches the terminal from now on. */
export function watchWriters(listener: WriterListener): Undo {
  const deno = Reflect.get(globalThis, "Deno") as unknown as DenoWriters | undefined;
  const bun = Reflect.get(globalThis, "Bun") as BunApi | undefined;
  return undoAll([
    ...deno ? watchDenoWriters(deno, listener) : bun ? watchBunWriters(bun, listener) : watchNodeWriters(listener),
    watchFileWrites(listener),
    watchWorkers(listener),
  ]);
}
