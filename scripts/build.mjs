// Builds dist/, the JavaScript and declarations of the npm package. CONTRIBUTING.md says who gets which part.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { joinModules } from "./join.mjs";
import { compile, entries, hashOf, root } from "./tools.mjs";

const compiled = join(root, "build/package");
const dist = join(root, "dist");

/**
 * @param {string} path
 * @param {string} text
 */
function write(path, text) {
  mkdirSync(dirname(join(dist, path)), { recursive: true });
  writeFileSync(join(dist, path), text);
}

// The declarations count as CommonJS, since an ES module can import those and not the other way round. With one set, a
// `Bar` from `require` has the same type as one from `import`.
function writeDeclarations() {
  write("cjs/package.json", '{ "type": "commonjs" }\n');
  for (const name of entries) {
    write(`${name}.d.ts`, `export * from "./cjs/${name}.js";\n`);
    write(`cjs/${name}.mjs`, `export * from "./${name}.js";\n`);
  }

  // Only the declarations that an entry point leads to: the set grows as it is walked.
  const declared = new Set(entries);
  for (const name of declared) {
    // tsc leaves "./a.ts" in declarations, which Deno's checker rejects. And a user's settings may lack Symbol.dispose.
    const text = readFileSync(join(compiled, `${name}.d.ts`), "utf8").replace(/"(\.\.?\/[^"]*)\.ts"/g, (_, path) => {
      declared.add(join(dirname(name), path));
      return `"${path}.js"`;
    });
    const lib = text.includes("Symbol.dispose") ? '/// <reference lib="esnext.disposable" />\n' : "";
    write(`cjs/${name}.d.ts`, lib + text);
  }
}

/** A bundler leaves out the most while each module is a file of its own, with its marks of pure calls. */
function writeModules() {
  const modules = readdirSync(compiled, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".js"));
  for (const name of modules) {
    const { code } = transformSync(readFileSync(join(compiled, name), "utf8"));
    if (code.trim() !== "" && code.trim() !== "export {};") write(`modules/${name}`, code);
  }
}

// npm builds as it installs and again as it packs, and every task starts with a build. So one that is current is kept.
const sources = [...entries.flatMap((name) => [`${name}.ts`, name]), "internal", "runtime"];
const stamp = join(compiled, "stamp");
const inputs = hashOf([...sources, "scripts", "tsconfig.json", "package-lock.json"]);

if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== inputs + hashOf(["dist"])) {
  for (const folder of [compiled, dist]) rmSync(folder, { recursive: true, force: true });
  compile("scripts/tsconfig.dist.json");
  writeDeclarations();
  writeModules();
  await joinModules(compiled, { es: dist, cjs: join(dist, "cjs") });
  writeFileSync(stamp, inputs + hashOf(["dist"]));
}
