import { setTimeout as sleep } from "node:timers/promises";
import { type Bar, Progress } from "@konsoru/core";

async function runTests(bar: Bar) {
  for (let test = 0; test < 48; test++) {
    await sleep(40);
    bar.advance();
  }
}

await Progress.default.steps([
  { label: "Install", run: (bar) => bar.finish("cached", { outcome: "skipped" }) },
  { label: "Compile", run: () => sleep(1200) },
  { label: "Test", total: 48, unit: "test", run: runTests },
  { label: "Publish", run: () => sleep(800) },
]);
