// What ProgressStream costs in time, and what streams and ended bars cost in memory. Its stderr has to be a terminal.

import process from "node:process";
import { Progress, ProgressStream } from "@konsoru/core";
import { race, report } from "./measure.ts";

function pipe(through: TransformStream<Uint8Array, Uint8Array>, count: number, next: () => Uint8Array): Promise<void> {
  return new ReadableStream<Uint8Array>({
    pull: (controller) => count-- > 0 ? controller.enqueue(next()) : controller.close(),
  }).pipeThrough(through).pipeTo(new WritableStream());
}

const CHUNKS = 50_000;
const small = new Uint8Array(1024);
const time = await race({
  ours: () => pipe(new ProgressStream({ total: CHUNKS * small.length }), CHUNKS, () => small),
  identity: () => pipe(new TransformStream(), CHUNKS, () => small),
}, 11);
report({
  name: "ProgressStream, 1 KiB chunks",
  peer: "identity TransformStream",
  kind: "cost",
  ratio: time.ours / time.identity,
  target: 1.3,
  detail: `${(time.ours * 1e6 / CHUNKS).toFixed(0)} ns a chunk; ${(time.identity * 1e6 / CHUNKS).toFixed(0)} ns`,
});

function reportMemory(name: string, peer: string, before: number, after: number): void {
  const detail = `${(after / 1e6).toFixed(0)} MB; ${(before / 1e6).toFixed(0)} MB`;
  report({ name, peer, kind: "cost", ratio: after / before, target: 1.2, detail });
}

/** Each chunk is new, and written to, so that one that was kept would show. */
async function peakForStream(total: number): Promise<number> {
  const size = 64_000;
  let [peak, count] = [0, 0];
  await pipe(new ProgressStream({ total }), total / size, () => {
    if (count++ % 500 === 0) peak = Math.max(peak, process.memoryUsage.rss());
    return new Uint8Array(size).fill(1);
  });
  return peak;
}
reportMemory("memory for a 10 GB stream", "1 GB", await peakForStream(1e9), await peakForStream(1e10));

const progress = new Progress();
const running = progress.add();
async function peakForBars(count: number): Promise<number> {
  let peak = 0;
  for (let done = 0; done < count; done++) {
    progress.add({ label: `job ${done}`, total: 1 }).advance();
    if (done % 500 === 0) peak = Math.max(peak, process.memoryUsage.rss()), await new Promise((go) => setTimeout(go));
  }
  return peak;
}
reportMemory("memory after 100,000 ended bars", "10,000", await peakForBars(10_000), await peakForBars(90_000));
running.finish();
