// Lets a program wait for its test, so that neither depends on how fast the other runs.

import { existsSync } from "node:fs";
import process from "node:process";

export function isCued(name) {
  return existsSync(`${process.env.CUES}/${name}`);
}

export async function cue(name) {
  while (!isCued(name)) await new Promise((resolve) => setTimeout(resolve, 10));
}

// Taken before any bar has wrapped it, so that a pause is as silent as a slow disk.
const { wait } = Atomics;

/** Holds up the event loop, and leaves the cores to other tests. */
export function block(milliseconds) {
  wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Runs the scenario that the command line names. */
export function play(scenarios) {
  return scenarios[process.argv[2]](...process.argv.slice(3));
}
