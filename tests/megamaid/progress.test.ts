import assert from "node:assert/strict";
import { run, test } from "../rig/runtime.ts";
import { tool, withRoutes } from "./rig.ts";

async function summary(input) {
  const { status, stdout, stderr } = await run(tool("progress"), { input });
  const figures = /^[^\x1b\r\n]* (\d+\/[\d?]+ .*) [\d.]+[KMG]?B\/s\n$/.exec(stdout)?.[1] ?? stdout;
  return [status, figures, stderr];
}

test("off a terminal it prints one plain line, whatever the names hold", async () => {
  const input = "total,4\r\nout/a,b,1000,new\r\n\r\ntotal,500,new\r\nout/x,9,error,1000,resumed\r\nout/日本,0,skipped";
  assert.deepEqual(await summary(input), [0, "4/4 2 new 1 resumed 1 skipped 0 failed 2.5KB", ""]);
});

test("an empty job has succeeded", async () => {
  assert.deepEqual(await summary("total,0\n"), [0, "0/0 0 new 0 resumed 0 skipped 0 failed 0B", ""]);
});

test("a failed file, or input that ends early, fails the pipeline", async () => {
  assert.deepEqual(await Promise.all(["total,1\na,0,error\n", "total,2\na,5,new\n", ""].map(summary)), [
    [1, "1/1 0 new 0 resumed 0 skipped 1 failed 0B", ""],
    [1, "1/2 1 new 0 resumed 0 skipped 0 failed 5B", ""],
    [1, "0/? 0 new 0 resumed 0 skipped 0 failed 0B", ""],
  ]);
});

test("a line from something else is shown, harmlessly, and not counted", async () => {
  assert.deepEqual(await summary("total,1\nhello\x1b[2J\na,5,new\n"), [
    0,
    "1/1 1 new 0 resumed 0 skipped 0 failed 5B",
    "mega-progress: Line 2 is not from mega-fetch: hello%1B[2J\n",
  ]);
});

test("any name that mega-fetch can print is counted", () =>
  withRoutes({ "*": "text" }, async ({ origin, run }) => {
    const names = ["a\ufffdb", "\ufeffa", "a\u2028b", "a\x85b", "a\nb", "a\x1a", "total", "a,1,new", " ", "😀"];
    const list = [...names.map(encodeURIComponent), "%FF"].map((name) => `${origin}/${name}\n`).join("");
    const { stdout } = await run(["fetch", "-", "."], list);
    assert.deepEqual(await summary(stdout), [0, "11/11 11 new 0 resumed 0 skipped 0 failed 44B", ""]);
  }));

test("a list that is given by mistake is shown without its secrets", async () => {
  const [, , warning] = await summary("https://me:secret@site.invalid/a?key=secret,5\n");
  assert.equal(warning, "mega-progress: Line 1 is not from mega-fetch: https://site.invalid/a\n");
});
