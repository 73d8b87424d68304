// Pinned bars, for pinned.test.ts.

import { Progress } from "../../mod.ts";
import { play } from "../programs/cue.ts";

const progress = new Progress({ mode: "pinned", defaults: { template: "{spinner} {label} {message}" } });
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

await play({
  async failure() {
    const [done, failed] = ["done", "failed", "running"].map((label) => progress.add({ label, total: 1 }));
    done.advance();
    failed.abort("no route");
    await sleep(60_000);
  },
  async again() {
    const bar = progress.add({ label: "crawl", total: 1 });
    for (let total = 2; total < 5; total++) {
      bar.advance();
      await sleep(0);
      bar.update({ total });
    }
    bar.advance();
    console.log("between");
    const late = progress.add({ label: "check", total: 1 });
    late.advance();
    await sleep(0);
    late.abort("bad sum");
    const [parent, last] = [progress.add({ label: "all" }), progress.add({ label: "last", total: 1 })];
    const part = progress.add({ label: "part", total: 1, parent });
    part.advance();
    part.abort("bad sum");
    last.advance();
  },
});
