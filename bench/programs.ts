// What bars cost a whole program: each run is a new process on a terminal of its own.

import { execFileSync } from "node:child_process";
import { command } from "../scripts/binaries.ts";
import { report } from "./measure.ts";

type Cost = Record<"time" | "cpu" | "bytes", number>;

const UNITS = { time: "ms", cpu: "ms", bytes: "B" };
const WORKS = [
  { work: "log", name: "20,000 log lines under ten bars", peer: "none", rounds: 5, costs: ["bytes", "cpu"] },
  { work: "move", name: "20 bars, four moving for 3 s", peer: "cli-progress", rounds: 3, costs: ["bytes", "cpu"] },
  { work: "crowd", name: "1,000 bars from start to end", peer: "cli-progress", rounds: 7, costs: ["cpu"] },
  {
    work: "start",
    name: "from before the import to the first frame",
    peer: "cli-progress",
    rounds: 15,
    costs: ["time"],
  },
] as const;

function costOf(work: string, library: string): Cost {
  const [bun, ...values] = [
    ...command("bench/on_terminal.ts", [], "bun"),
    "--count",
    ...command("bench/program.ts", ["-A"]),
  ];
  const lines = execFileSync(bun!, [...values, work, library], { encoding: "utf8" }).trim().split("\n");
  return Object.assign({}, ...lines.map((line) => JSON.parse(line)));
}

for (const { work, name, peer, rounds, costs } of WORKS) {
  const runs = Array.from({ length: rounds }, () => ({ ours: costOf(work, "konsoru"), theirs: costOf(work, peer) }));
  for (const cost of costs) {
    const least = (side: "ours" | "theirs") => Math.min(...runs.map((run) => run[side][cost]));
    report({
      name: `${name}: ${cost === "cpu" ? "CPU" : cost}`,
      peer: peer === "none" ? "no bars" : peer,
      kind: "cost",
      ratio: least("ours") / least("theirs"),
      detail: [least("ours"), least("theirs")].map((value) => `${Number(value.toFixed(1))} ${UNITS[cost]}`).join("; "),
    });
  }
}
