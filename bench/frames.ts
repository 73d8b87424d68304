// What drawing costs on Node, in counts that do not vary: instructions, and bytes that are allocated.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { binaries, root } from "../scripts/binaries.ts";
import { countInstructions } from "./instructions.ts";
import { report } from "./measure.ts";

const PROGRAM = join(root, "build/bench/frames_program.js");
/** A young generation this large is not collected during a run, so its growth is what was allocated. */
const NO_COLLECTION = ["--expose-gc", "--min-semi-space-size=256", "--max-semi-space-size=256"];

function compare(name: string, ours: number, theirs: number, unit: string): void {
  const detail = [ours, theirs].map((count) => `${Math.round(count).toLocaleString("en")} ${unit}`).join("; ");
  report({ name, peer: "cli-progress", kind: "cost", ratio: ours === theirs ? 1 : ours / theirs, detail });
}

/** The first calls load and compile the code, so a shorter run is taken off a longer one. */
function instructionsOf(work: string, library: string, calls: number): number {
  const [short, long] = [calls, 3 * calls].map((count) => countInstructions(PROGRAM, work, library, `${count}`));
  return (long! - short!) / (2 * calls);
}

function bytesOf(work: string, library: string, calls: number): number {
  const values = [...NO_COLLECTION, PROGRAM, work, library, `${calls}`, "--bytes"];
  // The measuring itself allocates a part of a byte for each call.
  return Math.floor(Number(execFileSync(binaries.node, values, { encoding: "utf8" })));
}

for (const [name, work, calls] of [["20 moving bars", "frame", 500], ["1,000 bars", "crowd", 4]] as const) {
  const theirs = instructionsOf(work, "cli-progress", calls);
  compare(`${name}: instructions`, instructionsOf(work, "konsoru", calls), theirs, "instructions");
  compare(
    `${name}, with the peer's line: instructions`,
    instructionsOf(work, "same-line", calls),
    theirs,
    "instructions",
  );
}

const ALLOCATIONS = [
  ["advance", "advance", 100_000],
  ["advance and render of one line", "line", 5000],
  ["a frame of 20 moving bars", "frame", 500],
  ["cursor.hide()", "hide", 1_000_000],
] as const;
for (const [name, work, calls] of ALLOCATIONS) {
  compare(`${name}: bytes allocated`, bytesOf(work, "konsoru", calls), bytesOf(work, "cli-progress", calls), "B");
}
