// Packages that only these tests need. They are large, and several are versions of one, so the project does not list them.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../rig/runtime.ts";

export const TOOLS = join(root, "node_modules/.cache/konsoru");

/** Installs packages, each written `name@version`, unless they are there. Returns their `node_modules` folder. */
export function install(...packages) {
  const folder = join(TOOLS, packages.join("+").replaceAll("/", "-"));
  const stamp = join(folder, "installed");
  if (!existsSync(stamp)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), "{}");
    // With --force, npm takes a build for Windows too.
    const flags = ["--force", "--ignore-scripts", "--no-package-lock", "--no-audit", "--no-fund", "--loglevel=error"];
    execFileSync("npm", ["install", "--prefix", folder, ...flags, ...packages], { cwd: folder, stdio: "pipe" });
    writeFileSync(stamp, "");
  }
  return join(folder, "node_modules");
}
