// The joined and minified files of dist/.

import assert from "node:assert/strict";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { binaries, root, run, test } from "../rig/runtime.ts";
import { entries, loadedBy, modulesIn, read } from "./rig.ts";

/** Variables that only save work, so that each copy of their module may have its own. */
const CACHES = [
  "ansi/functions.ts built",
  "ansi/pen.ts resets",
  "ansi/scanner.ts sequencePattern",
  "chain.ts methods",
  "style.ts presets",
  "text/width.ts unpacked",
];

/** The top-level variables of a module that are assigned again, or that hold something to fill. */
function variablesOf(path) {
  const { code } = transformSync(read(path), { loader: "ts", ignoreAnnotations: true });
  const variable = /^(?:export )?(?:(?:let|var) (\w+)|const ([a-z]\w*) = (?:new |\[|\{))/gm;
  return [...code.matchAll(variable)].map(([, assigned, filled]) => `${path} ${assigned ?? filled}`);
}

for (const folder of ["dist", "dist/cjs"]) {
  test(`no entry point in ${folder} has state of its own`, () => {
    const modules = loadedBy(...entries.map((entry) => `${folder}/${entry}.js`)).flatMap(modulesIn);
    const copied = new Set(modules.filter((path, index) => modules.indexOf(path) !== index));
    assert.ok(modules.includes("runtime/current.ts") && variablesOf("runtime/current.ts").length > 0);
    const state = [...copied].flatMap(variablesOf).filter((variable) => !CACHES.includes(variable));
    assert.deepEqual(state, [], `Move each to runtime/ or above, or if it is a cache, list it:\n${state.join("\n")}`);
  });

  test(`a bar loads at most four files from ${folder}`, () => {
    for (const entry of ["mod", "bar"]) assert.ok(loadedBy(`${folder}/${entry}.js`).length <= 4, entry);
  });

  test(`the classes and functions in ${folder} have the names that they are exported by`, async () => {
    for (const entry of ["bar", "download", "input", "upload"]) {
      for (const [name, value] of Object.entries(await import(join(root, folder, `${entry}.js`)))) {
        if (typeof value === "function") assert.equal(value.name, name);
      }
    }
  });

  const crash = async (...flags) => {
    const code = `import("./${folder}/bar.js").then(({ Bar }) => Bar.start({ total: "many" }))`;
    return (await run([binaries.node, ...flags, "-e", code])).stderr;
  };

  test(`an uncaught error in ${folder} prints a short line of code, and a stack with names`, async () => {
    const report = await crash();
    assert.match(report, /^TypeError: .*total[^]*at reject [^]*at (Bar|Function)\.start /m);
    assert.deepEqual(report.split("\n").filter((line) => line.length > 300), []);
  });

  test(`with source maps, the stack of an error in ${folder} leads to the line that threw`, async () => {
    const [, path, line] = /^ +at .*?(internal\/\w+\.ts):(\d+):/m.exec(await crash("--enable-source-maps"));
    assert.match(read(path).split("\n")[line - 1], /\bthrow\b/);
  });
}
