// Joins the compiled modules into a few minified files, since a runtime spends its import time per file and per byte.

import { readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { buildSync, transform } from "esbuild";
import { rollup } from "rollup";
import { entries } from "./tools.mjs";

/** A runtime prints the whole line at which an uncaught error was thrown. */
const LINE_LENGTH = 120;

/**
 * The root exports every escape sequence, and a bar needs only a few. So these modules, which have no state, are built
 * twice: whole for the root, and for the other entry points with only what they use.
 */
const SEQUENCES = ["ansi/controls.js", "ansi/functions.js", "color.js", "cursor.js", "screen.js"];
const ROOT_COPY = "?root";

/**
 * An entry point, the modules that it loads, and their layers: "bar" for both bar.js and bar/stream.js.
 * @typedef {{ name: string, modules: Set<string>, layers: Set<string> }} Entry
 */

/**
 * @param {string} compiled
 * @param {string} name
 * @returns {Entry}
 */
function traceEntry(compiled, name) {
  const options = { absWorkingDir: compiled, entryPoints: [`${name}.js`], bundle: true, write: false };
  const paths = Object.keys(buildSync({ ...options, format: "esm", metafile: true }).metafile.inputs);
  return { name, modules: new Set(paths), layers: new Set(paths.map((path) => path.split(/[/.]/)[0])) };
}

/**
 * A module goes into the chunk of the highest layer that all its users load anyway. So there is at most one chunk for
 * each layer, and no entry point loads a layer that its sources do not.
 * @param {string} path
 * @param {Entry[]} group The entry points, highest first.
 */
function chunkOf(path, group) {
  const users = group.filter((entry) => entry.modules.has(path));
  return group.find(({ name }) => users.every((user) => user.layers.has(name)))?.name ?? "shared";
}

/**
 * Keeps the names of top-level functions and classes, which errors and stack traces show. esbuild does so in a script
 * but not in a module, so the imports and exports go around it. Its `keepNames` would cost a call for each at start-up.
 * @param {string} code
 */
function minify(code) {
  const statements = /^(?:import|export) .*;$/gm;
  const [imports, exports] = ["import", "export"].map((word) =>
    (code.match(statements) ?? []).filter((line) => line.startsWith(word)).join("\n")
  );
  const options = { minify: true, target: "es2022", lineLimit: LINE_LENGTH, sourcemap: true };
  return transform(code.replace(statements, ""), { ...options, banner: imports, footer: exports });
}

/**
 * Builds entry points that share one copy of each module.
 * @param {string} compiled
 * @param {Entry[]} group
 * @param {{ es: string, cjs: string }} folders
 */
async function joinGroup(compiled, group, folders) {
  /** @param {string} id */
  const pathOf = (id) => relative(compiled, id).replaceAll(sep, "/");
  /** @param {string} id */
  const isOnlyInRoot = (id) => group.every(({ name, modules }) => name === "mod" || !modules.has(pathOf(id)));
  const bundle = await rollup({
    input: group.map(({ name }) => join(compiled, `${name}.js`)),
    preserveEntrySignatures: "strict",
    plugins: [{
      name: "konsoru",
      resolveId(path, importer) {
        if (!importer) return null;
        const id = join(importer, "..", path);
        return isOnlyInRoot(importer) && SEQUENCES.includes(pathOf(id)) ? id + ROOT_COPY : id;
      },
      load(id) {
        const file = id.replace(ROOT_COPY, "");
        return { code: readFileSync(file, "utf8"), map: readFileSync(`${file}.map`, "utf8") };
      },
      renderChunk: minify,
    }],
    onwarn(warning) {
      throw new Error(`Cannot join the modules: ${warning.message}`);
    },
  });
  /** @param {string} id */
  function manualChunks(id) {
    if (id.endsWith(ROOT_COPY)) return null;
    const chunk = chunkOf(pathOf(id), group);
    // What no other entry point needs stays in the entry point's own file.
    return group.some(({ name, layers }) => name !== chunk && layers.has(chunk)) || chunk === "shared" ? chunk : null;
  }
  for (const format of /** @type {const} */ (["es", "cjs"])) {
    await bundle.write({
      format,
      dir: folders[format],
      chunkFileNames: "chunks/[name].js",
      manualChunks,
      hoistTransitiveImports: false,
      generatedCode: "es2015",
      sourcemap: true,
      // The package has the sources themselves.
      sourcemapExcludeSources: true,
    });
  }
}

/**
 * State lives in runtime/ and the layers above it, so the entry points that load runtime/ are built together. Each of
 * the others is one file, with its own copy of the functions that it needs.
 * @param {string} compiled
 * @param {{ es: string, cjs: string }} folders
 */
export async function joinModules(compiled, folders) {
  const traced = entries.map((name) => traceEntry(compiled, name)).sort((a, b) => b.layers.size - a.layers.size);
  const stateful = traced.filter(({ layers }) => layers.has("runtime"));
  const pure = traced.filter((entry) => !stateful.includes(entry));
  for (const group of [stateful, ...pure.map((entry) => [entry])]) await joinGroup(compiled, group, folders);
}
