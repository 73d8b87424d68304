// The full-screen examples, and those of the README, as a person uses them.

import assert from "node:assert/strict";
import { command, quote, run, test } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

const pick = quote(command("examples/pick.ts"));
const [UP, DOWN] = ["\x1b[A", "\x1b[B"];
const mouse = (button, row, column) => `\x1b[<${button};${column};${row}M`;
const [CLICK, WHEEL_UP] = [0, 64];
const shows = (session, expected) => session.sees((lines) => assert.deepEqual(lines, expected));

test("pick filters 100,000 lines as you type, and hands the choice to the next command", () =>
  withSession("xterm", `seq 100000 | ${pick} | xargs echo chose`, { columns: 30, rows: 5 }, async (session) => {
    await shows(session, ["?", "  100000/100000", "> 1", "  2", "  3"]);
    session.type(`9999x\x7f${DOWN.repeat(4)}`);
    // 9999, and a digit before or after it; 99999 is both.
    await shows(session, ["? 9999", "  19/100000", "  29999", "  39999", "> 49999"]);
    session.type(`${mouse(CLICK, 3, 4)}\r`);
    assert.deepEqual(await session.end(), { status: 0, lines: ["chose 29999"] });
  }));

test("pick shows hostile lines as text, and Escape leaves it while more lines may come", () =>
  withSession(
    "xterm",
    `(printf 'a\\033[?1049lb\\n日本\\n'; while echo; do sleep 0.1; done) 2> /dev/null | ${pick}`,
    {},
    async (session) => {
      await session.sees(/^> ab\n {2}日本$/m);
      session.type("\x1b");
      assert.deepEqual(await session.end(), { status: 1, lines: [] });
    },
  ));

test("the dashboard follows the keys, the mouse and the window", () =>
  withSession("xterm", command("examples/dashboard.ts"), { columns: 100, rows: 8 }, async (session) => {
    await session.sees(/^│ >debian-netinst\.iso +[━╸─]+ +\d+\.\d% +\S+B\/s │ │ \d\d:\d\d /m);
    session.type(" ");
    await session.sees(/^│ >debian-netinst\.iso .* paused │/m);
    session.type(DOWN.repeat(9));
    await session.sees(/^│ >backup\.sql .*\n╰/m);
    session.type(mouse(CLICK, 4, 5));
    await session.sees(/^│ >lecture-07\.mp4 /m);
    session.type(mouse(WHEEL_UP, 4, 90).repeat(200));
    await session.sees(/^│ {2}File .* started debian/m);
    await session.resize(50, 12);
    await session.sees((lines) => {
      assert.deepEqual(lines.slice(0, -1).map((line) => line.length), Array(11).fill(50));
      assert.equal(lines.filter((line) => /[━╸─]+ +\d+\.\d%/.test(line)).length, 6);
    });
    session.type("q");
    assert.deepEqual(await session.end(), { status: 0, lines: [] });
  }));

test("the examples of the README run", async () => {
  const [steps, table] = await Promise.all([
    run(command("examples/readme/steps.ts")),
    run(command("examples/readme/table.ts")),
    withSession("xterm", command("examples/readme/fullscreen.ts"), {}, async (session) => {
      await session.sees(/Count: 0/);
      session.type(UP + UP);
      await session.sees(/Count: 2/);
      session.type("q");
      assert.deepEqual(await session.end(), { status: 0, lines: [] });
    }),
  ]);
  assert.match(steps.stderr, /Install.*cached[^]*✓ Test.*48\/48[^]*✓ Publish/);
  assert.match(table.stdout, /^│ backup\.tar │ 7340032 │ disk full │$/m);
});
