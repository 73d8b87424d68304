// Every TypeScript example in the documents and the doc comments is type-checked, and run unless its fence says
// `no-run`. A line that is an expression, followed by a comment that is only a literal, has to give that value.

import assert from "node:assert/strict";
import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { binaries, command, root, run, test, withFolder } from "../rig/runtime.ts";
import { filesAt, read, readJson, sources, succeed } from "./rig.ts";

const FENCE = /^([ *]*)```(?:ts|typescript|js|javascript)( no-run)?\n([^]*?)^[ *]*```/gm;
const CLAIM = /^(?!(?:const|let|import|for|if|while) )(\w.*); +\/\/ ("(?:[^"\\]|\\.)*"|-?[\d.]+|true|false)$/gm;

function examplesIn(path) {
  const text = read(path);
  return [...text.matchAll(FENCE)].map(({ 1: margin, 2: noRun, 3: body, index }) => {
    const code = body.split("\n").map((line) => line.slice(margin.length)).join("\n")
      .replaceAll('"jsr:@konsoru/core', '"@konsoru/core');
    const line = text.slice(0, index).split("\n").length;
    return { name: `${path.replaceAll("/", "-")}-${line}`, code, isRun: !noRun, isForDeno: /\bDeno\./.test(code) };
  });
}

const documents = filesAt(["README.md", "docs", "examples"].filter((path) => existsSync(join(root, path))))
  .filter((path) => path.endsWith(".md") && !path.includes("node_modules"));
const examples = [...documents, ...sources].flatMap(examplesIn);

const AS_FROM_JSR = Object.fromEntries(
  Object.entries(readJson("jsr.json").exports)
    .map(([subpath, source]) => [`@konsoru/core${subpath.slice(1)}`, join(root, source)]),
);

/** A project that has the package installed, and a file for each example. */
function withProject(chosen, fileOf, use) {
  assert.notEqual(chosen.length, 0);
  return withFolder((folder) => {
    symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    writeFileSync(join(folder, "deno.json"), JSON.stringify({ imports: AS_FROM_JSR }));
    const files = chosen.map(fileOf);
    for (const [name, text] of files) writeFileSync(join(folder, name), text);
    return use(folder, files.map(([name]) => name));
  });
}

const asTypeScript = ({ name, code }) => [`${name}.ts`, `${code}\nexport {};`];

function asJavaScript({ name, code }) {
  const checked = code.replace(
    CLAIM,
    (line, expression, value) =>
      /^(console\.|std(out|err)\.write)/.test(line) ? line : `equal(${expression}, ${value});`,
  );
  const text = `import { strictEqual as equal } from "node:assert";\n${checked}`;
  return [`${name}.js`, transformSync(text, { loader: "ts", target: "node20" }).code];
}

test("the examples type-check with tsc", () =>
  withProject(examples.filter(({ isForDeno }) => !isForDeno), asTypeScript, (cwd, files) => {
    const settings = "--noEmit --strict --skipLibCheck --target esnext --module nodenext --types node".split(" ");
    return succeed([join(root, "node_modules/.bin/tsc"), ...settings, ...files], { cwd });
  }));

test("the examples type-check on Deno", () =>
  withProject(examples, asTypeScript, (cwd, files) => succeed([binaries.deno, "check", "-q", ...files], { cwd })));

for (const runtime of ["deno", "bun", "node"]) {
  const chosen = examples.filter(({ isRun, isForDeno }) => isRun && (runtime === "deno" || !isForDeno));
  test(`the examples run on ${runtime}`, () =>
    withProject(chosen, asJavaScript, async (cwd, files) => {
      const { status, stderr } = await run([...command("tests/programs/examples.ts", ["-A"], runtime), ...files], {
        cwd,
      });
      assert.ok(status === 0 && stderr.includes(`ran ${files.length} examples`), stderr.slice(-3000));
    }));
}
