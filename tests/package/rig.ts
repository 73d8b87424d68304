// The checkout, seen as a package.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { buildSync } from "esbuild";
import { root, run } from "../rig/runtime.ts";

export const read = (path) => readFileSync(join(root, path), "utf8");
export const readJson = (path) => JSON.parse(read(path));

/** The names of the top-level modules, each of which is an entry point. */
export const entries = readdirSync(root).filter((name) => name.endsWith(".ts")).map((name) => name.slice(0, -3));

/** The files in a folder at any depth, as paths from it. */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile()).sort();
}

/** The files at or under these paths of the checkout. */
export function filesAt(paths) {
  return paths.flatMap((path) =>
    statSync(join(root, path)).isFile() ? [path] : filesIn(join(root, path)).map((name) => `${path}/${name}`)
  );
}

/** The package's TypeScript: the entry points, their folders, internal/ and runtime/. */
export const sources = filesAt(
  readdirSync(root).filter((name) => [...entries, "internal", "runtime"].includes(name.replace(/\.ts$/, ""))),
);

/** The files that importing these loads. */
export function loadedBy(...entryPoints) {
  const options = { absWorkingDir: root, bundle: true, format: "esm", outdir: "unused", write: false, metafile: true };
  return Object.keys(buildSync({ ...options, entryPoints, ignoreAnnotations: true }).metafile.inputs);
}

/** The source files that went into a joined file of dist/, as its source map names them. */
export function modulesIn(file) {
  return readJson(`${file}.map`).sources.map((path) => join(file, "..", path));
}

/** What a module or a declaration file imports, types included, as paths in the checkout or as bare names. */
export function importsOf(path) {
  const code = read(path).replace(/\/\*\*[^]*?\*\//g, "");
  return [...code.matchAll(/(?:\bfrom |\bimport ?\(?)"([^"]+)"/g)]
    .map(([, name]) => name.startsWith(".") ? join(path, "..", name) : name);
}

/** The working tree with nothing installed or built, as in a fresh clone. */
export function copyCheckout(folder) {
  const copy = join(folder, "konsoru");
  const filter = (path) => !["node_modules", "dist", "build", ".git"].includes(basename(relative(root, path)));
  cpSync(root, copy, { recursive: true, filter });
  return copy;
}

/** A copy with the checkout's tools and its build, which `npm pack` then finds current. */
export function copyBuiltCheckout(folder) {
  const copy = copyCheckout(folder);
  for (const path of ["node_modules", "examples/megamaid/node_modules"]) {
    symlinkSync(join(root, path), join(copy, path));
  }
  for (const path of ["dist", "build/package/stamp"]) cpSync(join(root, path), join(copy, path), { recursive: true });
  return copy;
}

/** Runs a command that has to succeed. */
export async function succeed(words, options) {
  const result = await run(words, options);
  assert.equal(result.status, 0, `${words.join(" ")}\n${result.stdout}${result.stderr}`);
  return result;
}
