// The time that an import takes in a new process.

import { execFileSync } from "node:child_process";
import { command } from "../scripts/binaries.ts";
import { report } from "./measure.ts";

const ROUNDS = 15;
const PEER = "cli-progress";
const TARGETS: Record<string, number | undefined> = { "@konsoru/core": 1.25, "@konsoru/core/style": undefined };

const [binary, ...values] = command("bench/import_one.ts", ["-A"]);
const best: Record<string, number> = {};
for (let round = 0; round < ROUNDS; round++) {
  for (const name of [PEER, ...Object.keys(TARGETS)]) {
    const time = Number(execFileSync(binary, [...values, name], { encoding: "utf8" }));
    best[name] = Math.min(best[name] ?? Infinity, time);
  }
}
for (const [name, target] of Object.entries(TARGETS)) {
  const detail = `${best[name].toFixed(1)} ms; ${best[PEER].toFixed(1)} ms`;
  report({ name: `import ${name}`, peer: PEER, kind: "cost", ratio: best[name] / best[PEER], target, detail });
}
