// The size of a minified bundle that takes one name from the built package.

import { buildSync } from "esbuild";
import { root } from "../scripts/binaries.ts";

export function bundleSize(name: string): number {
  const stdin = { contents: `import { ${name} } from "@konsoru/core"; console.log(${name});`, resolveDir: root };
  return buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false }).outputFiles[0]!.contents.length;
}
