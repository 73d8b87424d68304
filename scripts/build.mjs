// Builds dist/, the JavaScript and declarations of the npm package.

import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { compile, root } from "./tools.mjs";

const dist = join(root, "dist");
rmSync(dist, { recursive: true, force: true });
compile("scripts/tsconfig.dist.json");

// tsc leaves "./a.ts" in declarations, which Deno's checker rejects. And a user's settings may lack Symbol.dispose.
for (const name of readdirSync(dist, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".d.ts"))) {
  const text = readFileSync(join(dist, name), "utf8").replace(/(["']\.\.?\/[^"']*)\.ts(["'])/g, "$1.js$2");
  const lib = text.includes("Symbol.dispose") ? '/// <reference lib="esnext.disposable" />\n' : "";
  writeFileSync(join(dist, name), lib + text);
}

// Node spends its import time per file, so the modules are joined into a few shared chunks.
buildSync({
  absWorkingDir: join(root, "build/package"),
  entryPoints: readdirSync(root).filter((name) => name.endsWith(".ts")).map((name) => name.replace(/ts$/, "js")),
  outdir: dist,
  chunkNames: "chunks/[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  logLevel: "error",
});
