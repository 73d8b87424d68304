// As it installs, Deno's npm package links node_modules/.bin/deno to its binary. `deno task` runs whatever is there as
// JavaScript, so every task that calls `deno` would fail. This puts the package's JavaScript launcher back.

import { lstatSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.mjs";

const link = join(root, "node_modules/.bin/deno");

if (lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) {
  rmSync(link);
  symlinkSync("../deno/bin.cjs", link);
}
