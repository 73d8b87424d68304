// What bars cost, with default options. Its stderr has to be a terminal.

import { Buffer } from "node:buffer";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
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
  target: 10,
  detail: Object.entries(step).map(([name, time]) => `${name} ${(time * 1e6 / STEPS).toFixed(1)} ns`).join("; "),
});

/** Moves 4 of 20 bars for 3 s. */
async function move(add: () => () => void): Promise<void> {
  const moving = Array.from({ length: 20 }, add).filter((_, index) => index % 5 === 0);
  for (const end = performance.now() + 3000; performance.now() < end; await sleep(10)) for (const go of moving) go();
}

const bytes = { ours: 0, peer: 0 };
const counted = (name: keyof typeof bytes) => (text: string) => {
  bytes[name] += Buffer.byteLength(text);
  stderr.write(text);
  return true;
};
const group = new Progress({
  output: { isTerminal: true, colorLevel: 3, size: () => stderr.size(), write: counted("ours") },
});
await move(() => {
  const bar = group.add({ total: 400 });
  return () => bar.advance();
});
group.stop();
const stream = { isTTY: true, columns: process.stderr.columns, write: counted("peer") };
const multi = new cliProgress.MultiBar({ stream: stream as unknown as NodeJS.WritableStream });
await move(() => {
  const bar = multi.create(400, 0);
  return () => bar.increment();
});
multi.stop();
report({
  name: "bytes for 20 bars, 4 moving",
  peer: "cli-progress",
  kind: "cost",
  ratio: bytes.ours / bytes.peer,
  target: 0.75,
  detail: `${bytes.ours} B; ${bytes.peer} B`,
});

const crowd = (count: number) => () => {
  const progress = new Progress();
  const bars = Array.from({ length: count }, (_, index) => progress.add({ label: `job ${index}`, total: 10 }));
  for (const bar of bars) for (let done = 0; done < 10; done++) bar.advance();
};
const { few, many } = await race({ few: crowd(1000), many: crowd(10_000) }, 4);
report({
  name: "10,000 bars",
  peer: "1,000 bars",
  kind: "cost",
  ratio: many / few,
  target: 12,
  detail: `${many.toFixed(0)} ms; ${few.toFixed(0)} ms`,
});
