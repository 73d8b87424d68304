// Plain JavaScript, as are the other .mjs scripts, because they run before anything is compiled.

import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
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
