// Programs that need a process of their own: threads, and a garbage collector.

import process from "node:process";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { Bar, Progress } from "../../mod.ts";
import { play } from "./cue.ts";

const STEPS = 100_000;
const STEP = 2 ** 20 + 1;

if (!isMainThread) {
  const bar = Bar.attach(workerData);
  for (let step = 0; step < STEPS; step++) bar.advance(STEP);
} else {
  await play({
    async workers() {
      const bar = Bar.start({ total: 3 * STEPS * STEP, template: "{current} {percent}" });
      for (let count = 0; count < 3; count++) new Worker(new URL(import.meta.url), { workerData: bar.share() });
      console.log((await bar.ended).state);
    },
    exits(how) {
      Bar.start({ label: "work", total: 1e6 }).advance(7);
      if (how === "throw") throw new Error("crash");
      process.exit(0);
    },
    async collected(most) {
      const output = { isTerminal: true, colorLevel: 0, size: () => ({ columns: 80, rows: 10 }), write() {} };
      const progress = new Progress({ output });
      const parent = progress.add({ autoFinish: false });
      const { signal } = new AbortController();
      const references = Array.from({ length: 1000 }, () => {
        const bar = progress.add({ total: 1, parent, signal });
        bar.advance();
        return new WeakRef(bar);
      });
      progress.refresh();
      // While V8 compiles a closure in the background, it holds on to that closure's frame of bars.
      let kept = references.length;
      for (let round = 0; round < 100 && kept > Number(most); round++) {
        await new Promise((resolve) => setTimeout(resolve, 50));
        globalThis.Bun ? Bun.gc(true) : globalThis.gc();
        kept = references.filter((each) => each.deref()).length;
      }
      process.stdout.write(`${kept} ${parent.current} ${signal.aborted}`);
    },
  });
}
