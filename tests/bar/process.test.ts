import assert from "node:assert/strict";
import { command, run, runtime, test } from "../rig/runtime.ts";
import { TestTerminal } from "../rig/terminal.ts";

const PROGRAM = "tests/programs/bars.ts";

test("three workers count exactly, past 2^32", async () => {
  const { status, stdout, stderr } = await run([...command(PROGRAM, ["--allow-read"]), "workers"]);
  assert.deepEqual([status, stdout, stderr], [0, "done\n", "314573100000 100.0%\n"]);
});

test("ended bars that have left the screen are not kept in memory", async () => {
  const [binary, ...rest] = command(PROGRAM, ["--v8-flags=--expose-gc"]);
  const most = 20;
  const { stdout } = await run([
    binary,
    ...(runtime === "node" ? ["--expose-gc"] : []),
    ...rest,
    "collected",
    `${most}`,
  ]);
  const [kept, counted] = stdout.split(" ").map(Number);
  assert.equal(counted, 1000);
  assert.ok(kept <= most, stdout);
});

test("removed bars, and lines that were cut, leave nothing in memory", async () => {
  const [binary, ...rest] = command(PROGRAM, ["--v8-flags=--expose-gc"]);
  const { stdout, stderr } = await run([binary, ...(runtime === "node" ? ["--expose-gc"] : []), ...rest, "leftovers"]);
  const megabytes = Object.entries(JSON.parse(stdout || assert.fail(stderr)));
  assert.equal(megabytes.length, 5);
  assert.deepEqual(megabytes.filter(([, grown]) => grown > 8), []);
});

test("with KONSORU_PROGRESS=json, the last line is out before the process exits or crashes", async () => {
  for (const how of ["exit", "throw"]) {
    const { stderr } = await run([...command(PROGRAM, ["--allow-env"]), "exits", how], {
      env: { KONSORU_PROGRESS: "json" },
    });
    const lines = stderr.match(/^\{"konsoru".*/gm).map((line) => JSON.parse(line));
    assert.deepEqual(lines.map(({ state, current }) => [state, current]), [["running", 0], ["aborted", 7]]);
  }
});

test("at exit, a total that came by update and was reached is a success, and live text is printed", async () => {
  const { stderr } = await run([...command(PROGRAM), "leaves"]);
  assert.deepEqual(stderr.split("\n").sort(), ["", "last words", "✓ full 100.0%"]);
});

test("at exit, live text that is taller than the window is left whole", async () => {
  const terminal = new TestTerminal({ columns: 20, rows: 5 });
  terminal.write((await run([...command(PROGRAM), "leavesTallText"])).stdout);
  assert.deepEqual(await terminal.lines(), [..."abcdefgh", "work"]);
});
