// What bars cost, with default options. Its stderr has to be a terminal.

import cliProgress from "cli-progress";
import NodeProgress from "progress";
import { Bar, Progress, stderr } from "@konsoru/core";
import { race, report } from "./measure.ts";

if (!stderr.isTerminal) throw new Error("Cannot measure bars: stderr must be a terminal");

const STEPS = 5_000_000;
const step = await race({
  ours() {
    const bar = Bar.start({ total: STEPS });
    for (let done = 0; done < STEPS; done++) bar.advance();
  },
  progress() {
    const bar = new NodeProgress(":bar :percent :current/:total :etas", { total: STEPS, width: 40 });
    for (let done = 0; done < STEPS; done++) bar.tick();
  },
  "cli-progress"() {
    const bar = new cliProgress.SingleBar({});
    bar.start(STEPS, 0);
    for (let done = 0; done < STEPS; done++) bar.increment();
    bar.stop();
  },
}, 5);
report({
  name: "advance",
  peer: "progress, cli-progress",
  kind: "faster",
  ratio: Math.min(step.progress, step["cli-progress"]) / step.ours,
  detail: Object.entries(step).map(([name, time]) => `${name} ${(time * 1e6 / STEPS).toFixed(1)} ns`).join("; "),
});

function crowd(count: number): void {
  const progress = new Progress();
  const bars = Array.from({ length: count }, (_, index) => progress.add({ label: `job ${index}`, total: 10 }));
  for (const bar of bars) for (let done = 0; done < 10; done++) bar.advance();
}
// Ten small runs, so that both sides pay for the collections that they cause.
const { tenSmall, many } = await race({
  tenSmall: () => Array(10).fill(1000).forEach(crowd),
  many: () => crowd(10_000),
}, 5);
const few = tenSmall / 10;
report({
  name: "10,000 bars",
  peer: "1,000 bars",
  kind: "cost",
  ratio: many / few,
  detail: `${many.toFixed(0)} ms; ${few.toFixed(0)} ms`,
});
