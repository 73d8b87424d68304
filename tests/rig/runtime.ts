// Tests that run whole programs.

import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test as nodeTest } from "node:test";
import { binaries, command, root } from "../../scripts/binaries.ts";

export { binaries, command, root, runtime } from "../../scripts/binaries.ts";

/** Whether scripts/test.ts is running all three runtimes, and wants no work repeated that does not depend on them. */
export const isQuickRun = Boolean(process.env.QUICK_RUN);

/** An environment in which nothing of the tester's own terminal shows through. */
export function environment(more = {}) {
  const { PATH, HOME } = process.env;
  return { PATH, HOME, LANG: "C.UTF-8", DENO_NO_UPDATE_CHECK: "1", ...more };
}

/** Runs a command to its end, on pipes. */
export function run([file, ...values], { input, env, cwd } = {}) {
  const child = spawn(file, values, { env: environment(env), cwd: cwd ?? root });
  const [stdout, stderr] = [[], []];
  child.stdout.on("data", (chunk) => stdout.push(chunk));
  child.stderr.on("data", (chunk) => stderr.push(chunk));
  child.stdin.on("error", () => {});
  child.stdin.end(input);
  const text = (chunks) => chunks.reduce((all, chunk) => all + decoder.decode(chunk, { stream: true }), "");
  const decoder = new TextDecoder();
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status, signal) => resolve({ status, signal, stdout: text(stdout), stderr: text(stderr) }));
  });
}

export function quote(words) {
  return words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");
}

export function isInstalled(program) {
  return [...process.env.PATH.split(":"), "/usr/sbin"].some((folder) => existsSync(join(folder, program)));
}

/** `node:test`'s test, with time for whole programs. `needs` names a program to skip it without, `skip` a reason. */
export function test(name, body, { needs, skip } = {}) {
  if (needs && !isInstalled(needs)) skip = `${needs} is not installed`;
  if (skip) nodeTest(`${name} (skipped: ${skip})`, { skip: true }, () => {});
  else nodeTest(name, { timeout: 180_000 }, body);
}

export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Calls `check` until it no longer throws, with a `pause` between two calls. */
export async function eventually(check, milliseconds = 20_000, pause = () => sleep(20)) {
  for (const start = Date.now();; await pause()) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() - start > milliseconds) throw error;
    }
  }
}

export async function withFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), "konsoru-"));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

let nodeHelp;

/** The flags that turn Node's permission model on, with leave only to read files. */
export function permissionFlags() {
  nodeHelp ??= execFileSync(binaries.node, ["--help"], { encoding: "utf8", env: environment() });
  return [/--(experimental-)?permission/.exec(nodeHelp)[0], "--allow-fs-read=*", "--no-warnings"];
}

/** The command for a program on a Node that may start no guard. */
export function unguardedCommand(file) {
  return command(file, [], "node").toSpliced(1, 0, ...permissionFlags(), "--allow-fs-write=*");
}
