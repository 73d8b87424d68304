// Builds dist/, the JavaScript and declarations of the npm package.

import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync, transformSync } from "esbuild";
import { compile, entries, root } from "./tools.mjs";

const compiled = join(root, "build/package");
const dist = join(root, "dist");

rmSync(dist, { recursive: true, force: true });
compile("scripts/tsconfig.dist.json");

// Only the declarations that an entry point leads to: the set grows as it is walked.
const declared = new Set(entries);
for (const name of declared) {
  // tsc leaves "./a.ts" in declarations, which Deno's checker rejects. And a user's settings may lack Symbol.dispose.
  const text = readFileSync(join(compiled, `${name}.d.ts`), "utf8").replace(/"(\.\.?\/[^"]*)\.ts"/g, (_, path) => {
    declared.add(join(dirname(name), path));
    return `"${path}.js"`;
  });
  const lib = text.includes("Symbol.dispose") ? '/// <reference lib="esnext.disposable" />\n' : "";
  mkdirSync(join(dist, dirname(name)), { recursive: true });
  writeFileSync(join(dist, `${name}.d.ts`), lib + text);
}

// A bundler can leave out what is not used only while each module is a file of its own. It finds these by the "module"
// condition in package.json.
const modules = readdirSync(compiled, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".js"));
for (const name of modules) {
  const code = transformSync(readFileSync(join(compiled, name), "utf8")).code;
  mkdirSync(join(dist, "modules", dirname(name)), { recursive: true });
  if (code.trim() !== "" && code.trim() !== "export {};") writeFileSync(join(dist, "modules", name), code);
}

// Node and Bun spend their import time per file, so for them the modules are joined. The entry points that hold state
// have to share it, and so share chunks. The pure ones stand alone, since sharing with them would cut those chunks into
// twenty. Syntax is not minified: esbuild would inline the constants of one chunk in another, and drop the import that a
// namespace such as `ansi` still needs.
// Each set of entry points that reach a module gets a chunk. These imports make the sets few, and so the chunks large.
const STATEFUL = {
  mod: [],
  terminal: ["terminal/modes"],
  input: ["terminal"],
  bar: ["terminal"],
  download: ["bar"],
  node: ["bar"],
  upload: ["bar"],
};
for (const [name, imports] of Object.entries(STATEFUL)) {
  appendFileSync(join(compiled, `${name}.js`), imports.map((path) => `import "./${path}.js";\n`).join(""));
}
for (const splitting of [true, false]) {
  buildSync({
    absWorkingDir: compiled,
    entryPoints: entries.filter((name) => name in STATEFUL === splitting).map((name) => `${name}.js`),
    outdir: dist,
    chunkNames: "chunks/[hash]",
    bundle: true,
    splitting,
    ignoreAnnotations: splitting,
    format: "esm",
    logLevel: "error",
  });
}
