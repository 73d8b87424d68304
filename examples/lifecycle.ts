// A group of tasks that run two at a time: one is retried, one pauses, one fails, and a last step waits for them all.

import { type Bar, Progress } from "@konsoru/core";
import { sleep } from "./sleep.ts";

async function work(bar: Bar, steps: number): Promise<void> {
  for (let step = 0; step < steps; step++, bar.advance()) await sleep(30);
}

const jobs: Record<string, (bar: Bar) => Promise<void>> = {
  core: (bar) => work(bar, 30),
  async docs(bar) {
    await work(bar, 20);
    progress.log("docs: the connection dropped, trying again");
    bar.reset();
    await work(bar, 30);
  },
  async server(bar) {
    await work(bar, 15);
    bar.update({ message: "waiting for a lock" }).pause();
    await sleep(700);
    bar.update({ message: "" }).resume();
    await work(bar, 15);
  },
  async client(bar) {
    await work(bar, 12);
    throw new Error("2 type errors");
  },
};

const progress = new Progress({ concurrency: 2, defaults: { unit: "file", show: { speed: false } } });
const build = progress.add({ label: "build" });
await Promise.allSettled([
  ...Object.entries(jobs).map(([label, job]) => progress.task({ label, total: 30, parent: build }, job)),
  progress.task({ label: "clean up", after: build }, (bar) => work(bar, 20)),
]);
