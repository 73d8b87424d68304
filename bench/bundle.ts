// What a bundler keeps of the package.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { root } from "../scripts/binaries.ts";

/** JSR serves a file for each module, and no `sideEffects` flag. A file that a plugin has found gets no flag either. */
const asFromJsr: Plugin = {
  name: "as from JSR",
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ path, importer, namespace }) => ({
      path: new URL(path, `file:///${namespace === "jsr" ? importer : ""}`).pathname.slice(1),
      namespace: "jsr",
    }));
    build.onLoad({ filter: /./, namespace: "jsr" }, ({ path }) => ({
      contents: readFileSync(join(root, path), "utf8"),
      loader: "ts",
    }));
  },
};

/** A program, minified and bundled. It imports the npm package by its name, and the sources by paths from the root. */
export async function bundleOf(contents: string, options: BuildOptions = { minify: true }): Promise<string> {
  const plugins = contents.includes('"@konsoru/core') ? [] : [asFromJsr];
  const stdin = { contents, resolveDir: root };
  const { outputFiles } = await build({ ...options, stdin, plugins, bundle: true, format: "esm", write: false });
  return outputFiles[0]!.text;
}

/** The bytes of a bundle that takes one name from the root: from npm, and from JSR. */
export function bundleSizes(name: string): Promise<number[]> {
  return Promise.all(["@konsoru/core", "./mod.ts"].map(async (from) => {
    const bundle = await bundleOf(`import { ${name} } from "${from}"; console.log(${name});`);
    return new TextEncoder().encode(bundle).length;
  }));
}
