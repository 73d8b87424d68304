// Programs that need a process of their own: threads, and a garbage collector.

import { writeSync } from "node:fs";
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
      // With a clock that stands still, no line is due before the last, however slow the machine is.
      Progress.default = new Progress({ now: () => 0 });
      Bar.start({ label: "work", total: 1e6 }).advance(7);
      if (how === "throw") throw new Error("crash");
      process.exit(0);
    },
    leaves() {
      Bar.start({ label: "full", template: "{spinner} {label} {percent}" }).update({ total: 2 }).advance(2);
      Progress.default.live("first words").update("last words");
      process.exit(0);
    },
    leavesTallText() {
      const size = () => ({ columns: 20, rows: 5 });
      const write = (text) => writeSync(1, text);
      const progress = new Progress({ output: { write, size, isTerminal: true, colorLevel: 0 } });
      progress.live([..."abcdefgh"].join("\n"));
      progress.add({ label: "work", template: "{label}" });
    },
    async leftovers() {
      const progress = new Progress({ output: null });
      const first = progress.add();
      const repeat = (count, act) => Array.from({ length: count }).forEach(act);
      let last = first;
      const cases = {
        queued: () => repeat(30_000, () => progress.add({ after: first }).remove()),
        chained: () => repeat(30_000, () => (last = progress.add({ after: last })).remove()),
        children: () => repeat(30_000, () => progress.add({ parent: first, total: 1, unit: () => "" }).advance()),
        tasks: () =>
          repeat(10_000, () => {
            progress.task({ after: progress.bars[0] }, () => {}).catch(() => {});
            progress.bars.at(-1).remove();
          }),
        labels() {
          const line = (id) => `${JSON.stringify({ konsoru: 1, id, label: `${id}`.padEnd(1e6, "x"), current: 0 })}\n`;
          return new Promise((resolve) =>
            progress.follow((async function* () {
              for (let id = 0; id < 40; id++) yield line(id);
              await new Promise(() => resolve());
            })())
          );
        },
      };
      first.update({ autoFinish: false });
      async function megabytes() {
        for (let round = 0; round < 3; round++) {
          await new Promise((resolve) => setTimeout(resolve, 20));
          globalThis.Bun ? Bun.gc(true) : globalThis.gc();
        }
        return process.memoryUsage().heapUsed / 1e6;
      }
      const grown = {};
      for (const [name, work] of Object.entries(cases)) {
        const before = await megabytes();
        await work();
        grown[name] = await megabytes() - before;
      }
      process.stdout.write(JSON.stringify(grown));
      last.remove();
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
