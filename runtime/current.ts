// Chooses the adapter for the runtime that we are on.

import { fanOut, type Subscribe } from "../internal/hooks.ts";
import { type NodeProcess, nodeProcess } from "./builtins.ts";
import { type BunApi, createBunRuntime } from "./bun.ts";
import { createDenoRuntime, type DenoApi, isDenoBefore } from "./deno.ts";
import { createNodeRuntime } from "./node.ts";
import type { ExitMoment, Runtime } from "./runtime.ts";

// Older versions of Bun and Node lack `process.getBuiltinModule`, and those of Deno a whole `FileHandle`.
const LEAST_VERSIONS = { Deno: "2.2.0", Bun: "1.2.6", Node: "20.16.0 (on the 22 line, 22.3.0)" };

function rejectVersion(name: keyof typeof LEAST_VERSIONS, version: string): never {
  throw new Error(`Konsoru needs ${name} ${LEAST_VERSIONS[name]} or later, but this is ${name} ${version}`);
}

/** For a browser, or any host with no standard streams: nothing is a terminal, and lines go to the console. */
function createBareRuntime(): Runtime {
  const [no, nothing, noHook] = [() => false, () => undefined, () => () => {}];
  return {
    http: {
      isFetchOwn: no,
      userAgent: () => navigator.userAgent,
      fetchDecodes: true,
      fetchChecksChunks: false,
    },
    write: (_, text) => console.log(text.replace(/\n$/, "")),
    ...{ mayReadEnv: no, mayAccess: no, isTerminal: no, hasWorker: no, hasSignalListener: no, mayReopenTerminal: no },
    ...{ windowsBuild: nothing, env: nothing, size: nothing, startGuard: nothing, raise: nothing },
    ...{ intercept: noHook, watchWriters: noHook, onResize: noHook, onExit: noHook, onSignal: noHook },
    signals: () => [],
    cpuTime: () => 0,
    memory: () => 0,
  };
}

// Deno and Bun both pass for Node, so they are asked first.
function choose(): Runtime {
  const deno = Reflect.get(globalThis, "Deno") as unknown as DenoApi | undefined;
  if (deno?.permissions) {
    return isDenoBefore(deno, 2, 2) ? rejectVersion("Deno", deno.version.deno) : createDenoRuntime(deno);
  }
  const process: Partial<NodeProcess> | undefined = nodeProcess();
  const bun = Reflect.get(globalThis, "Bun") as BunApi | undefined;
  if (process?.getBuiltinModule) return bun ? createBunRuntime(bun) : createNodeRuntime();
  if (process?.versions?.bun) rejectVersion("Bun", process.versions.bun);
  // A bundler's stand-in for `process` is a plain object.
  if (process?.versions && String(process) === "[object process]") rejectVersion("Node", process.versions.node);
  return createBareRuntime();
}

let chosen: Runtime | undefined;

/** The adapter for the runtime that we are on, chosen on first use. */
export function runtime(): Runtime {
  return chosen ??= choose();
}

export function isWindows(): boolean {
  return runtime().windowsBuild() !== undefined;
}

/** See `Runtime.onExit`. */
export const onExit: Subscribe<ExitMoment> = /* @__PURE__ */ fanOut((listener) => runtime().onExit(listener));

/**
 * A value that all copies of this package in a process share, since they share a terminal. `name` ends in a number,
 * which goes up when the value's shape changes.
 */
export function processWide<T>(name: string, create: () => T): T {
  const key = Symbol.for(`@konsoru/core/${name}`);
  if (!Reflect.has(globalThis, key)) Reflect.defineProperty(globalThis, key, { value: create() });
  return Reflect.get(globalThis, key);
}
