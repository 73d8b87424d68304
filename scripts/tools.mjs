// Plain JavaScript, as are the other .mjs scripts, because they run before anything is compiled.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** The top-level modules, each of which is an entry point of the package. */
export const entries = readdirSync(root).filter((name) => name.endsWith(".ts")).map((name) =>
  name.replace(/\.ts$/, "")
);

/**
 * Runs a command in the project's root, and exits if it fails. Its output goes to stderr, to leave stdout to the
 * caller.
 * @param {string} command
 * @param {string[]} values
 */
export function run(command, values) {
  const shell = process.platform === "win32" && command === "npm";
  const { status, error } = spawnSync(command, values, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} project */
export function compile(project) {
  run(process.execPath, ["node_modules/typescript/bin/tsc", "-p", project]);
}

/**
 * A hash of the names and the contents of the files at or under these paths.
 * @param {string[]} paths
 */
export function hashOf(paths) {
  const hash = createHash("sha256");
  /** @param {string} path */
  function add(path) {
    const whole = join(root, path);
    if (statSync(whole).isFile()) hash.update(`${path}\0`).update(readFileSync(whole));
    else for (const name of readdirSync(whole).sort()) add(join(path, name));
  }
  paths.filter((path) => existsSync(join(root, path))).forEach(add);
  return hash.digest("hex");
}
