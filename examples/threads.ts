// Workers that advance one bar through shared memory. On Deno, a worker needs --allow-read.

import { isMainThread, Worker, workerData } from "node:worker_threads";
import { Bar } from "@konsoru/core";

const WORKERS = 2;
const STEPS = 10_000_000;

if (isMainThread) {
  const bar = Bar.start({ label: `${WORKERS} workers`, total: WORKERS * STEPS });
  for (let count = 0; count < WORKERS; count++) {
    new Worker(new URL(import.meta.url), { workerData: bar.share() }).on("error", (error) => bar.abort(error));
  }
  await bar.ended;
} else {
  const bar = Bar.attach(workerData);
  for (let step = 0; step < STEPS; step++) bar.advance();
}
