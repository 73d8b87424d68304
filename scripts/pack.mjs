// Bun builds nothing when it installs from git, so package.json sends it to the sources. A tarball has dist/, whose
// joined files load faster. So the condition "bun" points there while npm packs, and is put back afterwards.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root } from "./tools.mjs";

const path = join(root, "package.json");
const target = process.argv[2] === "before" ? "./dist/$1.js" : "./$1.ts";
writeFileSync(path, readFileSync(path, "utf8").replace(/"bun": "\.\/(?:dist\/)?(\w+)\.[jt]s"/g, `"bun": "${target}"`));
