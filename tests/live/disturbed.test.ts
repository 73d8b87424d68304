// Bars on a terminal that the user or the environment disturbs.

import assert from "node:assert/strict";
import { command, eventually, quote, run, sleep, test } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => quote([...command("tests/programs/shared.ts", ["-A"]), ...values]);
const ROWS = "work1 \\d+\\nwork2 \\d+\\nwork3 \\d+$";

testOnTerminals("a typed Enter costs one stale row", program("moving"), {}, async (session) => {
  await session.sees(new RegExp(`^${ROWS}`));
  await session.type("\r");
  await session.sees(new RegExp(`^work1 \\d+\\n${ROWS}`));
});

for (const mode of ["live", "pinned"]) {
  test(
    `${mode} rows are whole again after the terminal resets itself`,
    () =>
      withSession("tmux", program("moving", "work", JSON.stringify({ mode })), {}, async (session) => {
        await session.sees(new RegExp(ROWS));
        await session.press("-R");
        await session.sees(new RegExp(`^\\n*${ROWS}`), { screenOnly: true });
      }),
    { needs: "tmux" },
  );
}

for (const options of [{}, { muteInput: true }, { mode: "pinned" }]) {
  test(`a background job draws no frames, and runs on: ${JSON.stringify(options)}`, () =>
    withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
      await session.sees(/^>$/);
      await session.type(`${program("moving", "work", JSON.stringify(options))} &\r`);
      await session.sees(/&\n>$/);
      await session.type("sleep 1; seq 5\r");
      await session.sees(/&\n> sleep 1; seq 5\n1\n2\n3\n4\n5\n>$/);
      session.cue("end");
      await eventually(() => session.read("ended"));
      await session.sees(/\n5\n> work1 done\nwork2 done\nwork3 done$/);
    }));
}

test("a job that is brought to the foreground starts to draw", () =>
  withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
    await session.sees(/^>$/);
    await session.type(`${program("moving")} & sleep 0.7; fg\r`);
    await session.sees(new RegExp(`fg\\n.*moving.*\\n${ROWS}`));
  }));

testOnTerminals("pinned rows follow the window's size", `seq 30; ${program("moving")} | cat`, {}, async (session) => {
  const earlier = Array.from({ length: 30 }, (_, line) => `${line + 1}`);
  for (const [columns, rows] of [[80, 24], [40, 10], [100, 40], [30, 3], [80, 24]]) {
    await session.resize(columns, rows);
    await session.sees((lines) => {
      assert.equal(lines.length, rows);
      assert.match(lines.join("\n"), rows === 3 ? /\n… 3 more: 3 running$/ : new RegExp(ROWS));
    }, { screenOnly: true });
  }
  session.cue("end");
  // tmux tells the program of a new size late, and a frame that is too tall for the window leaves rows between the two.
  const { lines } = await session.end();
  assert.deepEqual([...lines.slice(0, 30), ...lines.slice(-3)], [...earlier, "work1 done", "work2 done", "work3 done"]);
});

test("a window that is dragged narrower is left with no stale row", () =>
  withSession("xterm", `seq 30; ${program("moving", "w".repeat(70))}`, { columns: 100 }, async (session) => {
    await session.sees(/w3 \d+$/);
    for (let columns = 98; columns >= 50; columns -= 4) await session.resize(columns, 24), await sleep(15);
    await session.sees((lines) => assert.match(lines.slice(28).join("\n"), /^29\n30(\n[w…\d ]{50}){3}$/));
  }));

for (
  const [env, isPlain] of [[{ CI: "true" }, true], [{ ACCESSIBLE: "1" }, true], [{ CI: "false" }, false], [
    { CI: "0" },
    false,
  ]]
) {
  test(`${JSON.stringify(env)} gets ${isPlain ? "plain lines" : "frames"} on a terminal`, () =>
    withSession("xterm", program("blockingLines", "2", "0"), { env }, async (session) => {
      assert.deepEqual((await session.end()).lines, ["line 0", "line 1", "work 2"]);
      assert.equal(session.bytes().includes("\x1b"), !isPlain);
    }));
}

test("the step that blocks is the one that is named", () =>
  withSession("xterm", program("steps"), {}, async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, ["step 110"]));
    session.cue("seen");
  }));

test("a spinner's labels reach a log, though the process is killed", async () => {
  const { stderr } = await run([...command("tests/programs/shared.ts", ["-A"]), "killed"]);
  assert.deepEqual(stderr.match(/[a-z]{2,}/g), ["connect", "query", "save"]);
});
