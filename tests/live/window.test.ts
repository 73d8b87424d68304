// Resizes and blocking loops, in whole programs.

import assert from "node:assert/strict";
import { command, test } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => [...command("tests/programs/live.ts", ["-A"]), ...values];
const EARLIER = Array.from({ length: 12 }, (_, line) => `line ${line}`);

function bars(columns, percent) {
  const cells = columns - `a [] ${percent.toFixed(1)}%`.length;
  const bar = "".padEnd(Math.floor(cells * percent / 100), percent === 100 ? "#" : "+").padEnd(cells, "-");
  return ["a", "b", "c"].map((label) => `${label} [${bar}] ${percent.toFixed(1)}%`);
}

function shows(session, columns) {
  return session.sees((lines) => assert.deepEqual(lines, [...EARLIER, ...bars(columns, 50)]));
}

for (const loop of ["", "blocking"]) {
  testOnTerminals(
    `the window narrows and widens ${loop}`,
    program("resize", loop),
    { columns: 100 },
    async (session) => {
      await shows(session, 100);
      for (const columns of [50, 23, 120]) {
        await session.resize(columns, 24);
        await shows(session, columns);
      }
      session.cue("finish");
      assert.deepEqual((await session.end()).lines, [...EARLIER, ...bars(120, 100)]);
    },
  );

  testOnTerminals(
    `the window shrinks to 2 rows and grows again ${loop}`,
    program("resize", loop),
    {},
    async (session) => {
      await shows(session, 80);
      await session.resize(80, 2);
      await session.sees((lines) => assert.deepEqual(lines, ["… 3 more: 3 running"]), { screenOnly: true });
      await session.resize(80, 24);
      await shows(session, 80);
      session.cue("finish");
      assert.deepEqual((await session.end()).lines, [...EARLIER, ...bars(80, 100)]);
    },
  );
}

test("where the terminal is known not to re-wrap, narrowing erases nothing earlier", () => {
  // In this mode xterm.js cuts its lines, as xterm does.
  const emulator = { windowsPty: { backend: "winpty", buildNumber: 1 } };
  const options = { columns: 100, emulator, env: { XTERM_VERSION: "XTerm(390)" } };
  return withSession("xterm", program("resize"), options, async (session) => {
    await shows(session, 100);
    await session.resize(50, 24);
    await shows(session, 50);
  });
});

for (const modes of ["", "with a hidden cursor"]) {
  testOnTerminals(
    `a loop that never yields draws, and Ctrl-C ends it ${modes}`,
    program("blocking", modes),
    {},
    async (session) => {
      await session.sees(/^first\nstep \d{3}$/);
      await session.type("\x03");
      const { status, lines } = await session.end();
      assert.equal(status, 130);
      assert.match(lines.join("\n"), /^first\nstep \d+$/);
    },
  );
}

testOnTerminals("a loop of quick steps still draws when it turns slow", program("turnsSlow"), {}, async (session) => {
  await session.sees(/^200000[1-9]\d$/);
  session.cue("seen");
  assert.equal((await session.end()).lines.length, 1);
});
