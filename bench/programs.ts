// What bars cost a whole program: each run is a new process on a terminal of its own.

import { execFileSync } from "node:child_process";
import { command } from "../scripts/binaries.ts";
import { report } from "./measure.ts";

const COSTS = {
  bytes: { name: "bytes", unit: "B" },
  cpu: { name: "CPU", unit: "ms" },
  firstFrame: { name: "until the first frame", unit: "ms" },
  time: { name: "until the call returns", unit: "ms" },
};

type Cost = keyof typeof COSTS;

interface Comparison {
  name: string;
  work: string;
  ours?: string;
  peer?: string;
  rounds: number;
  costs: Cost[];
}

const COMPARISONS: Comparison[] = [
  { name: "20,000 log lines under ten bars", work: "log", peer: "none", rounds: 5, costs: ["bytes", "cpu"] },
  { name: "20 bars, four moving for 3 s", work: "move", rounds: 3, costs: ["bytes", "cpu"] },
  { name: "the same, with the peer's line", work: "move", ours: "same-line", rounds: 1, costs: ["bytes"] },
  { name: "1,000 bars from start to end", work: "crowd", rounds: 7, costs: ["cpu"] },
  { name: "import and first bar", work: "start", rounds: 15, costs: ["firstFrame", "time"] },
];

function costOf(work: string, library: string): Record<Cost, number> {
  const [bun, ...values] = [
    ...command("bench/on_terminal.ts", [], "bun"),
    "--count",
    ...command("bench/program.ts", ["-A"]),
  ];
  const lines = execFileSync(bun!, [...values, work, library], { encoding: "utf8" }).trim().split("\n");
  const { startedAt, drawnAt, ...costs } = Object.assign({}, ...lines.map((line) => JSON.parse(line)));
  return { ...costs, firstFrame: drawnAt - startedAt };
}

for (const { name, work, ours = "konsoru", peer = "cli-progress", rounds, costs } of COMPARISONS) {
  const runs = Array.from({ length: rounds }, () => ({ ours: costOf(work, ours), theirs: costOf(work, peer) }));
  for (const cost of costs) {
    const least = (side: "ours" | "theirs") => Math.min(...runs.map((run) => run[side][cost]));
    report({
      name: `${name}: ${COSTS[cost].name}`,
      peer: peer === "none" ? "no bars" : peer,
      kind: "cost",
      ratio: least("ours") / least("theirs"),
      detail: [least("ours"), least("theirs")].map((value) => `${Number(value.toFixed(1))} ${COSTS[cost].unit}`)
        .join("; "),
    });
  }
}
