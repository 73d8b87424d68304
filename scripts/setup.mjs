// Installs the development tools if the lock file has changed, and compiles everything that Node is to run.

import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, entries, root, run } from "./tools.mjs";

const lock = readFileSync(join(root, "package-lock.json"), "utf8");
const stamp = join(root, "node_modules/.installed-lock.json");
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== lock) {
  console.error("Installing the development tools, Deno and Bun among them...");
  // The peers in the benchmarks warn that they want a newer Node, though they run on 20.
  run("npm", ["ci", "--include=dev", "--loglevel=error", "--no-audit", "--no-fund"]);
  writeFileSync(stamp, lock);
}

await import("./build.mjs");
for (const name of readdirSync(join(root, "build")).filter((name) => name !== "package")) {
  rmSync(join(root, "build", name), { recursive: true });
}
compile("scripts/tsconfig.build.json");
compile("examples/megamaid");

// Node's share of the tests, the examples and the benchmarks run against the built package, as users get it.
for (const name of entries) writeFileSync(join(root, `build/${name}.js`), `export * from "../dist/${name}.js";\n`);
