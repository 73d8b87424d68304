// Ctrl-C reaches every tool of a pipeline, so each gets its signal just as its input ends.

import assert from "node:assert/strict";
import process from "node:process";
import { eventually, sleep, test } from "../rig/runtime.ts";
import { start, tool, withRoutes } from "./rig.ts";

/** Has the tool find both waiting: the signal, and the end of its input. */
async function interrupt({ child }, signal) {
  process.kill(child.pid, "SIGSTOP");
  await sleep(50);
  process.kill(child.pid, signal);
  child.stdin.end();
  await sleep(50);
  process.kill(child.pid, "SIGCONT");
}

for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]]) {
  for (const total of [1, 2]) {
    test(`mega-progress hears ${signal} as its input ends after 1 file of ${total}`, async () => {
      const running = start(tool("progress"));
      running.child.stdin.write(`total,${total}\na,5,new\nstray\n`);
      await eventually(() => assert.match(running.stderr, /stray/));
      await interrupt(running, signal);
      assert.equal(await running.status, status);
    });
  }

  test(`mega-fetch hears ${signal} as its list ends, and does not ask for half an address`, () =>
    withRoutes({}, async (site) => {
      const running = start(tool("fetch", "-", "out"), site.folder);
      running.child.stdin.write(`${site.origin}/gone\n${site.origin}/hal`);
      await eventually(() => assert.match(running.stderr, /404/));
      await interrupt(running, signal);
      assert.deepEqual([await running.status, site.requests], [status, ["GET /gone"]]);
      assert.equal(running.stdout, "total,1\nout/gone,0,error\n");
    }));
}
