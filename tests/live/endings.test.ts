// Every way for a program to end with a bar still running. `session.end` checks that the terminal is left sane.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import process from "node:process";
import { command, quote, runtime, sleep, test } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => [...command("tests/programs/live.ts", ["-A"]), ...values];

for (const modes of ["", "with modes set"]) {
  for (const [how, status] of [["return", 0], ["exit", 3], ["ownExit", 1]]) {
    testOnTerminals(`${how} draws the true last frame ${modes}`, program("ending", how, modes), {}, async (session) => {
      assert.deepEqual(await session.end(), { status, lines: ["before", "work 40.0%"] });
    });
  }

  for (const how of ["throw", "reject"]) {
    testOnTerminals(
      `an uncaught ${how} keeps its message ${modes}`,
      program("ending", how, modes),
      { columns: 200 },
      async (session) => {
        const { status, lines } = await session.end();
        assert.deepEqual([status, lines[0], lines.filter((line) => line.startsWith("work")).length], [1, "before", 1]);
        assert.equal(lines[1], "work 40.0%");
        assert.match(lines.join("\n"), /rror: first line\nsecond line\n[^]* +at /);
      },
    );
  }

  testOnTerminals(
    `Ctrl-C ends the process by its signal ${modes}`,
    program("ending", "wait", modes),
    {},
    async (session) => {
      await session.sees(/40\.0%/);
      await session.type("\x03");
      assert.deepEqual(await session.end(), { status: 130, lines: ["before", "work 40.0%", "more  0.0%"] });
    },
  );

  const line = quote(["sh", "-c", `echo $$ > pid; exec ${quote(program("ending", "wait", modes))}`]);
  testOnTerminals(`SIGTERM ends the process by its signal ${modes}`, line, {}, async (session) => {
    await session.sees(/40\.0%/);
    process.kill(Number(readFileSync(`${session.folder}/pid`, "utf8")), "SIGTERM");
    assert.deepEqual(await session.end(), { status: 143, lines: ["before", "work 40.0%", "more  0.0%", "Terminated"] });
  });
}

testOnTerminals(
  "the program's own SIGINT listener decides what Ctrl-C does",
  program("ownHandler"),
  {},
  async (session) => {
    await session.sees(/40\.0%/);
    await sleep(200);
    await session.type("\x03");
    assert.deepEqual(await session.end(), { status: 0, lines: ["work 40.0%", "stopped cleanly"] });
  },
);

testOnTerminals("with muteInput, typing leaves no mark", program("muted"), {}, async (session) => {
  await session.sees(/10\.0%/);
  await session.type("abc\r\r");
  await sleep(200);
  session.cue("typed");
  assert.deepEqual((await session.end()).lines, ["work 100.0%"]);
});

test("after Ctrl-Z and fg, the shell's lines stay", () =>
  withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
    await session.sees(/^>$/);
    await session.type(`${quote(program("untilCued"))}\r`);
    await session.sees(/10\.0%/);
    await session.type("\x1a");
    await session.sees(/Stopped.*\n>$/);
    await sleep(500);
    await session.type("fg\r");
    await session.sees(/> fg\n.*untilCued.*\nwork 10\.0%$/);
    session.cue("finish");
    await session.sees(/Stopped.*\n> fg\n.*untilCued.*\nwork 100\.0%\n>$/);
  }));

test("after a stop and fg, a step that is overdue does not draw on the shell's lines", () =>
  withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
    await session.sees(/^>$/);
    await session.type(`${quote(program("stepping"))}\r`);
    await session.sees(/Stopped.*\n>$/);
    await sleep(500);
    await session.type("fg\r");
    await session.sees(/Stopped.*\n> fg\n.*live\.[jt]s"? "?stepping"?\n {250}work \d+$/);
    session.cue("finish");
  }));

const numbered = (from, to) => Array.from({ length: to - from }, (_, index) => `line ${from + index}`);
const LAST_ROWS = ["work1 12", "work2 12", "work3 12"];
// With these flags Deno cannot read /proc, and so stands for other systems.
function withoutProc(...values) {
  const words = [...command("tests/programs/live.ts", ["-RWE", "--allow-run"]), ...values];
  return runtime === "deno" ? [["with no /proc", words]] : [];
}

for (
  const [name, line] of [
    ["", program("pausing", "stop")],
    ["in a loop that never yields", program("pausing", "stopInLoop")],
    ...withoutProc("pausing", "stop"),
  ]
) {
  test(`after a stop and fg, a line that is logged erases none of the shell's ${name}`, () =>
    withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
      await session.sees(/^>$/);
      await session.type(`${quote(line)}; sleep 1.2; seq 101 105; fg > /dev/null\r`);
      const expected = [101, 102, 103, 104, 105, ...numbered(5, 12), ...LAST_ROWS, ">"];
      await session.sees(new RegExp(`\n${expected.join("\n")}$`.replaceAll("\n", "\\n")));
    }));
}

test("after a stop and fg, a late message erases none of the shell's lines", () =>
  withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
    await session.sees(/^>$/);
    await session.type(`${quote(program("lateFinish"))}; sleep 0.4; seq 101 103; fg > /dev/null\r`);
    await session.sees(/\n101\n102\n103\nb: late\n>$/);
  }));

for (const how of ["child", "busy", "sleep"]) {
  for (const [name, line] of [["", program("pausing", how)], ...withoutProc("pausing", how)]) {
    test(`a ${how} pause is not taken for a stop ${name}`, () =>
      withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
        await session.sees(/^>$/);
        await session.type(`${quote(line)}\r`);
        await session.sees((lines) => assert.deepEqual(lines.slice(1), [...numbered(0, 12), ...LAST_ROWS, ">"]));
      }));
  }
}

for (const how of ["throw", "reject"]) {
  // Bun goes on after printing the error; the others end there.
  testOnTerminals(`an uncaught ${how} under a top-level await keeps its message`, program("goesOn", how), {
    columns: 200,
  }, async (session) => {
    const { status, lines } = await session.end();
    assert.equal(status, 1);
    assert.match(lines.join("\n"), /^work 10\.0%\n[^]*rror: first line\nsecond line\n[^]* +at /);
  });
}

testOnTerminals(
  "a rejection that the program handles changes nothing",
  program("goesOn", "reject", "handled"),
  {},
  async (session) => {
    assert.deepEqual(await session.end(), { status: 0, lines: ["handled", "work 100.0%"] });
  },
);

for (const [name, line] of [["", program("stopped")], ...withoutProc("stopped")]) {
  test(`the time for which a job is stopped is left out ${name}`, () =>
    withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
      await session.sees(/^>$/);
      await session.type(`${quote(line)}; sleep 3; fg\r`);
      await session.sees(/left out/);
      const [, seconds, share] = /left out (\S+), and (\S+)/.exec((await session.lines()).join("\n"));
      assert.ok(seconds > 2.5 && share > 0.3, `${seconds} ${share}`);
    }));
}

for (const [between, lines] of [["", ["work 100.0% Done"]], ["other", ["work 100.0%", "other", "work: Done"]]]) {
  test(`a last message after the bar has filled is shown once ${between && "below other output"}`, () =>
    withSession("xterm", program("filled", between), {}, async (session) => {
      assert.deepEqual((await session.end()).lines, lines);
    }));
}
