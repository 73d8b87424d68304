// What the benchmarks share. Each prints its results as lines of JSON, which run.ts gathers into one table.

import process from "node:process";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { humanSize } from "@konsoru/core/text";

/** One comparison on one runtime. */
export interface Result {
  name: string;
  /** What we are compared with. */
  peer: string;
  /** For `"faster"`, the peer's cost over ours; for `"cost"`, ours over the peer's. */
  kind: "faster" | "cost";
  ratio: number;
  /** The figures behind the ratio. */
  detail: string;
}

export function report(result: Result): void {
  console.log(JSON.stringify(result));
}

/** The least milliseconds that each contender took. They take turns, so that a busy moment hits them alike. */
export async function race<Name extends string>(
  contenders: Record<Name, () => unknown>,
  rounds = 7,
): Promise<Record<Name, number>> {
  const best = {} as Record<Name, number>;
  for (let round = 0; round < rounds; round++) {
    for (const name in contenders) {
      const start = performance.now();
      await contenders[name]();
      best[name] = Math.min(best[name] ?? Infinity, performance.now() - start);
    }
  }
  return best;
}

export function timeOf(call: () => unknown): number {
  const start = performance.now();
  call();
  return performance.now() - start;
}

/** Heap and buffers after a collection. The resident size would mostly show how lazy the collector is. */
export function heldBytes(): number {
  const bun = Reflect.get(globalThis, "Bun");
  if (!bun) setFlagsFromString("--expose-gc");
  const collect = bun ? () => bun.gc(true) : runInNewContext("gc");
  // The first only marks buffers as free.
  collect();
  collect();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

export function reportMemory(name: string, peer: string, before: number, after: number): void {
  const detail = `${humanSize(after)}; ${humanSize(before)}`;
  report({ name, peer, kind: "cost", ratio: after / before, detail });
}
