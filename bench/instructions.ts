// Counts the instructions of a Node program on a pseudo-terminal, under valgrind. Unlike a time, the count repeats to
// about 0.1%, however busy the machine is. A program runs some 50 times more slowly there, so one whose work depends on
// the clock should be given a clock of its own.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { binaries, command, root } from "../scripts/binaries.ts";

/** Inside the checkout, so that a program finds the package and its peers by name. */
const FOLDER = join(root, "build/instructions");
const VALGRIND = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"];
/** With these, V8 starts no thread of its own, and lays out its hash tables alike in every run. */
const STEADY = ["--predictable", "--hash-seed=1", "--random-seed=1"];

/** The instructions of `node ...values`, from its start to its exit. The processes that it starts are not counted. */
export function countInstructions(...values: string[]): number {
  mkdirSync(FOLDER, { recursive: true });
  const log = join(FOLDER, "valgrind.log");
  const counted = [...VALGRIND, `--log-file=${log}`, "--child-silent-after-fork=yes", binaries.node, ...STEADY];
  const [bun, ...words] = [...command("bench/on_terminal.ts", [], "bun"), ...counted, ...values];
  // Variables such as NODE_OPTIONS and NODE_EXTRA_CA_CERTS would add work of their own.
  const env = { PATH: process.env.PATH, LANG: "C.UTF-8" };
  execFileSync(bun!, words, { cwd: root, env, stdio: ["ignore", "ignore", "inherit"] });
  const count = /I\s+refs:\s+([\d,]+)/.exec(readFileSync(log, "utf8"))?.[1];
  if (!count) throw new Error(`Cannot count instructions: ${log} has no total`);
  return Number(count.replaceAll(",", ""));
}

/** The instructions of a module with this code. Take off those of a module that does all but the work in question. */
export function countInstructionsOf(code: string): number {
  mkdirSync(FOLDER, { recursive: true });
  const file = join(FOLDER, "program.mjs");
  writeFileSync(file, code);
  return countInstructions(file);
}

export function inMillions(instructions: number): string {
  return `${(instructions / 1e6).toFixed(1)} million`;
}
