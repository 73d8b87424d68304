import { createBareRuntime } from "./bare.ts";
import { hasBuiltins } from "./builtins.ts";
import { createBunRuntime } from "./bun.ts";
import { createDenoRuntime, type DenoApi } from "./deno.ts";
import { inJupyter, isJupyter } from "./jupyter.ts";
import { createNodeRuntime } from "./node.ts";
import type { Runtime } from "./runtime.ts";

let chosen: Runtime | undefined;

// Deno and Bun both pass for Node, so they are asked first.
function choose(): Runtime {
  const deno = Reflect.get(globalThis, "Deno") as unknown as DenoApi | undefined;
  if (!hasBuiltins()) return createBareRuntime();
  if (deno?.permissions) return isJupyter(deno) ? inJupyter(createDenoRuntime(deno)) : createDenoRuntime(deno);
  return Reflect.get(globalThis, "Bun") ? createBunRuntime() : createNodeRuntime();
}

/** The adapter for the runtime that we are on, chosen on first use. */
export function runtime(): Runtime {
  return chosen ??= choose();
}

/**
 * A value that all copies of this package in a process share, since they share a terminal. `name` ends in a number,
 * which goes up when the value's shape changes.
 */
export function processWide<T>(name: string, create: () => T): T {
  const key = Symbol.for(`@konsoru/core/${name}`);
  if (!Reflect.has(globalThis, key)) Reflect.defineProperty(globalThis, key, { value: create() });
  return Reflect.get(globalThis, key);
}
