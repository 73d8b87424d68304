// What bars cost, with default options. Its stderr has to be a terminal.

import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import cliProgress from "cli-progress";
import NodeProgress from "progress";
import { Bar, type BarOptions, columns, Progress, stderr } from "@konsoru/core";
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

/** A terminal for either library, which counts what passes. */
function meter() {
  const output = {
    bytes: 0,
    isTerminal: true,
    isTTY: true,
    colorLevel: 3 as const,
    columns: stderr.size()?.columns,
    size: () => stderr.size(),
    write(text: string) {
      output.bytes += Buffer.byteLength(text);
      stderr.write(text);
    },
  };
  return output;
}

async function ourBytes(defaults: BarOptions): Promise<number> {
  const output = meter();
  const progress = new Progress({ output, defaults });
  await move(() => {
    const bar = progress.add({ total: 400 });
    return () => bar.advance();
  });
  progress.stop();
  return output.bytes;
}

const stream = meter();
const multi = new cliProgress.MultiBar({ stream: stream as unknown as NodeJS.WritableStream });
await move(() => {
  const bar = multi.create(400, 0);
  return () => bar.increment();
});
multi.stop();

const PEERS_LINE: BarOptions = {
  template: ["progress [{bar}] ", columns.percent({ decimals: 0 }), " | ETA: {remain} | {current}/{total}"],
  theme: { filled: "=", empty: "-", barWidth: 40 },
};
for (const [look, defaults, target] of [["the same line", PEERS_LINE, 0.75], ["our default line", {}]] as const) {
  const bytes = await ourBytes(defaults);
  const detail = `${bytes} B; ${stream.bytes} B`;
  report({
    name: `bytes for 20 bars, ${look}`,
    peer: "cli-progress",
    kind: "cost",
    ratio: bytes / stream.bytes,
    target,
    detail,
  });
}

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
  target: 12,
  detail: `${many.toFixed(0)} ms; ${few.toFixed(0)} ms`,
});
