// Every way for pinned bars to end. `session.end` checks that the margins are reset and that no guard is left.

import assert from "node:assert/strict";
import { readlinkSync } from "node:fs";
import process from "node:process";
import { command, eventually, quote, runtime, test, unguardedCommand } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => [...command("tests/programs/shared.ts", ["-A"]), ...values];
/** Deno may start no process, so a worker guards the terminal. */
const withWorker = (...values) => [...command("tests/programs/shared.ts", ["-RWE"], "deno"), ...values];
/** Node may start neither. */
const unguarded = (...values) => [...unguardedCommand("tests/programs/shared.ts"), ...values];
/** A case for one runtime is left to that runtime's run of this file. */
const on = (name, ...cases) => runtime === name ? cases : [];
const isPinned = (session) => session.sees(/^before\n+\nwork$/);
const isReleased = (session) => eventually(async () => assert.equal((await session.modes()).margins, false));
/** Once it is, a signal cannot kill it. */
const isGuarded = (session) => eventually(() => assert.ok(session.guards()[0].isReady));

testOnTerminals("the last bar ends the guard, though the program goes on", program("ending"), {}, async (session) => {
  await isPinned(session);
  assert.equal((await session.modes()).margins, true);
  session.cue("go");
  await session.sees((lines) => assert.deepEqual(lines, ["before", "work"]));
  await eventually(() => assert.deepEqual(session.guards(), []));
  await isReleased(session);
  session.cue("end");
  assert.deepEqual(await session.end(), { status: 0, lines: ["before", "work"] });
});

for (const [how, status] of [["forget", 0], ["exit", 3]]) {
  test(`${how} leaves the last frame at the cursor`, () =>
    withSession("xterm", program("ending", how), {}, async (session) => {
      await isPinned(session);
      for (const name of ["go", "end"]) session.cue(name);
      assert.deepEqual(await session.end(), { status, lines: ["before", "work"] });
    }));
}

testOnTerminals("a crash keeps its message", program("ending", "throw"), { columns: 200 }, async (session) => {
  await isPinned(session);
  session.cue("go");
  const { status, lines } = await session.end();
  assert.deepEqual([status, lines.filter((line) => line === "work").length], [1, 1]);
  assert.match(lines.join("\n"), /^before\n[^]*rror: first line\nsecond line\n[^]* +at /);
});

for (const how of ["wait", "blocking", "oneCall"]) {
  testOnTerminals(`Ctrl-C ends it at once: ${how}`, program("ending", how), {}, async (session) => {
    await isPinned(session);
    await isGuarded(session);
    if (how === "oneCall") session.cue("go"), await session.sees(/blocked/);
    await session.type("\x03");
    const { status, lines } = await session.end();
    assert.deepEqual([status, lines], [130, how === "oneCall" ? ["before", "blocked"] : ["before"]]);
  });
}

for (const [signal, status, said] of [["SIGTERM", 143, "Terminated"], ["SIGKILL", 137, "Killed"]]) {
  testOnTerminals(`${signal} in a blocking loop`, program("ending", "blocking"), {}, async (session) => {
    await isPinned(session);
    process.kill(Number(session.read("pid")), signal);
    assert.deepEqual(await session.end(), { status, lines: ["before", said] });
  });
}

testOnTerminals("suspend gives the whole window back", program("ending", "suspend"), {}, async (session) => {
  await isPinned(session);
  session.cue("go");
  await session.sees((lines) => assert.deepEqual(lines, ["before", "suspended"]));
  await isReleased(session);
  for (const name of ["resume", "end"]) session.cue(name);
  assert.deepEqual((await session.end()).lines, ["before", "suspended", "work"]);
});

test("the guard holds no pipe of the pipeline", () =>
  withSession("xterm", `echo | ${quote(program("ending"))} | cat`, {}, async (session) => {
    await isPinned(session);
    const filesOf = (pid) => [0, 1, 2].map((descriptor) => readlinkSync(`/proc/${pid}/fd/${descriptor}`));
    const [input, output] = filesOf(session.read("pid"));
    assert.deepEqual(filesOf(session.guards()[0].pid).filter((file) => file === input || file === output), []);
  }));

for (
  const [name, words] of [
    ["", program("ending")],
    [" in a blocking loop", program("ending", "blocking")],
    ...on("node", [" with no guard", unguarded("ending")]),
    ...on("deno", [" with no guard but a worker", withWorker("ending")]),
    ...on("deno", [" with no guard but a worker, in a blocking loop", withWorker("ending", "blocking")]),
  ]
) {
  testOnTerminals(
    `Ctrl-Z gives the window back, and fg takes it again${name}`,
    "PS1='> ' sh -i",
    { columns: 300, isNotOnBun: name.includes("no guard") },
    async (session) => {
      await session.sees(/^>$/);
      await session.type(`${quote(words)}\r`);
      await session.sees(/before\n+\nwork$/);
      if (!name.includes("no guard")) await isGuarded(session);
      await session.type("\x1a");
      await session.sees(/Stopped.*\n>$/);
      await isReleased(session);
      await session.type("seq 30; fg\r");
      await session.sees(/> seq 30; fg\n(\d+\n){30}.*ending.*\n+work$/);
      await session.type("\x03");
      await session.sees(/ending.*\n\^C\n>$/);
      await isReleased(session);
    },
  );
}

for (
  const [name, words] of [
    ...on("node", ["listeners", unguarded("ending")]),
    ...on("deno", ["a worker", withWorker("ending")], [
      "a worker, in a blocking loop",
      withWorker("ending", "blocking"),
    ]),
  ]
) {
  test(`with no guard process, Ctrl-C releases the rows through ${name}`, () =>
    withSession("xterm", words, {}, async (session) => {
      await isPinned(session);
      await session.type("\x03");
      assert.deepEqual(await session.end(), { status: 130, lines: ["before"] });
    }));
}

if (runtime === "node") {
  test("with no guard, a blocking loop gets the listeners taken off, and Ctrl-C ends it", () =>
    withSession("xterm", unguarded("ending", "blocking"), {}, async (session) => {
      await session.sees((lines) => assert.deepEqual(lines, ["before", "work"]));
      await isReleased(session);
      await session.type("\x03");
      await eventually(() => assert.equal(session.read("status"), "130\n"));
      assert.equal((await session.modes()).cursor, true);
    }));
}
