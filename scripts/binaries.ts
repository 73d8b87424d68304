// Where the three runtimes are, and how each runs a file of the checkout. For the tests, the benchmarks and the
// scripts.

import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export type RuntimeName = "deno" | "bun" | "node";

export const runtime: RuntimeName = "Deno" in globalThis ? "deno" : "Bun" in globalThis ? "bun" : "node";

/** The checkout. Node runs the compiled copy of this file in build/. */
export const root: string = fileURLToPath(new URL(runtime === "node" ? "../.." : "..", import.meta.url));

/** The binaries themselves, since the launcher that npm installs for Deno is a process of its own. */
export const binaries: Record<RuntimeName, string> = {
  deno: join(root, "node_modules/deno/deno"),
  bun: join(root, "node_modules/.bin/bun"),
  node: runtime === "node" ? process.execPath : "node",
};

/** The command that runs a TypeScript file of the checkout. Deno gets only the permissions that are named. */
export function command(file: string, permissions: string[] = [], on: RuntimeName = runtime): string[] {
  if (on === "node") return [binaries.node, join(root, "build", file.replace(/\.ts$/, ".js"))];
  return [binaries[on], ...(on === "deno" ? ["run", "-q", "--no-check", ...permissions] : []), join(root, file)];
}
