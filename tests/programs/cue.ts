// Lets a program wait for its test, so that neither depends on how fast the other runs.

import { existsSync } from "node:fs";
import process from "node:process";

export function isCued(name) {
  return existsSync(`${process.env.CUES}/${name}`);
}

export async function cue(name) {
  while (!isCued(name)) await new Promise((resolve) => setTimeout(resolve, 10));
}

export function block(milliseconds) {
  for (const end = Date.now() + milliseconds; Date.now() < end;);
}

/** Runs the scenario that the command line names. */
export function play(scenarios) {
  return scenarios[process.argv[2]](...process.argv.slice(3));
}
