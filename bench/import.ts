// The time that an import takes in a new process.

import { execFileSync } from "node:child_process";
import { command } from "../scripts/binaries.ts";
import { report } from "./measure.ts";

const ROUNDS = 15;
const PEER = "cli-progress";
const ENTRY_POINTS = ["@konsoru/core", "@konsoru/core/style"];

const [binary, ...values] = command("bench/import_one.ts", ["-A"]);
const best: Record<string, number> = {};
for (let round = 0; round < ROUNDS; round++) {
  for (const name of [PEER, ...ENTRY_POINTS]) {
    const time = Number(execFileSync(binary!, [...values, name], { encoding: "utf8" }));
    best[name] = Math.min(best[name] ?? Infinity, time);
  }
}
for (const name of ENTRY_POINTS) {
  const [ours, theirs] = [best[name]!, best[PEER]!];
  const detail = `${ours.toFixed(1)} ms; ${theirs.toFixed(1)} ms`;
  report({ name: `import ${name}`, peer: PEER, kind: "cost", ratio: ours / theirs, detail });
}
