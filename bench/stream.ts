// What ProgressStream costs in time, and what streams and ended bars hold in memory. Its stderr has to be a terminal.

import { setTimeout as sleep } from "node:timers/promises";
import { Progress, ProgressStream } from "@konsoru/core";
import { heldBytes, race, report, reportMemory } from "./measure.ts";

function pipe(
  through: TransformStream<Uint8Array, Uint8Array>,
  count: number,
  next: (left: number) => Uint8Array,
): Promise<void> {
  return new ReadableStream<Uint8Array>({
    pull: (controller) => count-- > 0 ? controller.enqueue(next(count)) : controller.close(),
  }).pipeThrough(through).pipeTo(new WritableStream());
}

const CHUNKS = 100_000;
const small = new Uint8Array(1024);
const { ours, ...peers } = await race({
  ours: () => pipe(new ProgressStream({ total: CHUNKS * small.length }), CHUNKS, () => small),
  "new TransformStream()": () => pipe(new TransformStream(), CHUNKS, () => small),
  "a transform that only enqueues": () =>
    pipe(new TransformStream({ transform: (chunk, controller) => controller.enqueue(chunk) }), CHUNKS, () => small),
}, 9);
for (const [peer, time] of Object.entries(peers)) {
  const detail = `${(ours * 1e6 / CHUNKS).toFixed(0)} ns a chunk; ${(time * 1e6 / CHUNKS).toFixed(0)} ns`;
  report({ name: "ProgressStream, 1 KiB chunks", peer, kind: "cost", ratio: ours / time, detail });
}

/** Each chunk is new, so that one that was kept would show. */
async function heldByStream(total: number): Promise<number> {
  const size = 64_000;
  let held = 0;
  await pipe(new ProgressStream({ total }), total / size, (left) => {
    if (left === 0) held = heldBytes();
    return new Uint8Array(size);
  });
  return held;
}
reportMemory("memory held at 10 GB of a stream", "1 GB", await heldByStream(1e9), await heldByStream(1e10));

const progress = new Progress();
const running = progress.add();
async function heldAfterBars(count: number): Promise<number> {
  for (let done = 0; done < count; done++) progress.add({ label: `job ${done}`, total: 1 }).advance();
  await sleep(200);
  return heldBytes();
}
reportMemory(
  "memory held after 100,000 ended bars",
  "10,000",
  await heldAfterBars(10_000),
  await heldAfterBars(90_000),
);
running.finish();
