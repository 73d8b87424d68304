// Bun builds nothing when it installs from git, so package.json sends it to the sources. A tarball has dist/, whose
// joined files load faster. So the condition "bun" is renamed while npm packs, and gets its name back afterwards.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root } from "./tools.mjs";

const path = join(root, "package.json");
const [from, to] = process.argv[2] === "before" ? ["bun", "source"] : ["source", "bun"];
writeFileSync(path, readFileSync(path, "utf8").replaceAll(`"${from}": "./`, `"${to}": "./`));
