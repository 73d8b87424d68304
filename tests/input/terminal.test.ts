// readInput and the queries, in whole programs. `session.end` checks that raw mode and the mouse are off.

import assert from "node:assert/strict";
import process from "node:process";
import { command, eventually, quote, run, test } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => [...command("tests/programs/input.ts", ["-A"]), ...values];
const ON = "\x1b[?1002h\x1b[?1006h\x1b[?2004h\x1b[?1004h\x1b[>31u\x1b[>4;2m\x1b[?1h\x1b=";
const OFF = "\x1b[?1l\x1b>\x1b[>4m\x1b[<u\x1b[?1004l\x1b[?2004l\x1b[?1006l\x1b[?1002l";
const switches = (session) => session.bytes().split(ON).map((part) => part.split(OFF).length - 1);

test("keys as tmux encodes them", () =>
  withSession("tmux", program("echo"), { rows: 40 }, async (session) => {
    const keys = {
      a: "a",
      A: "shift+A",
      "é": "é",
      Up: "ArrowUp",
      "C-Left": "ctrl+ArrowLeft",
      "S-Down": "shift+ArrowDown",
      Home: "Home",
      End: "End",
      NPage: "PageDown",
      DC: "Delete",
      F1: "F1",
      "S-F3": "shift+F3",
      F12: "F12",
      BTab: "shift+Tab",
      Enter: "Enter",
      BSpace: "Backspace",
      "C-a": "ctrl+a",
      "M-j": "alt+j",
      KP5: "5",
      Escape: "Escape",
    };
    await session.sees(/ready/);
    await session.press(...Object.keys(keys));
    await session.sees(/Escape/);
    await session.press("q");
    assert.deepEqual(await session.end(), { status: 0, lines: ["ready", ...Object.values(keys)] });
  }), { needs: "tmux" });

testOnTerminals(
  "the mouse, a paste, a resize, and Ctrl-C as a key",
  program("echo", "no signals"),
  {},
  async (session) => {
    await session.sees(/ready/);
    assert.equal((await session.modes()).mouse, true);
    await session.type("\x1b[<0;12;7M\x1b[200~q t\x1b[201~\x03");
    await session.sees(/ctrl\+c/);
    await session.resize(60, 20);
    await session.sees(/resize/);
    await session.type("q");
    assert.deepEqual((await session.end()).lines, [
      "ready",
      "mouse press left 7 12",
      "paste q t",
      "ctrl+c",
      "resize 60 20",
    ]);
  },
);

const withPid = quote(["sh", "-c", `echo $$ > pid; exec ${quote(program("echo"))}`]);
const ENDINGS = [
  ["break", "q", 0],
  ["exit", "x", 3],
  ["an error in the loop", "t", 1],
  ["an uncaught error", "u", 1],
  ["Ctrl-C", "\x03", 130],
  ["Ctrl-C in the kitty protocol", "\x1b[99;5u", 130],
  ["SIGTERM", undefined, 143],
  ["SIGHUP", undefined, 129],
];
for (const [how, keys, status] of ENDINGS) {
  test(`every mode is undone once on ${how}`, () =>
    withSession("xterm", withPid, {}, async (session) => {
      await session.sees(/ready/);
      if (keys) session.type(keys);
      else process.kill(Number(session.read("pid")), how);
      assert.equal((await session.end()).status, status);
      assert.deepEqual(switches(session), [0, 1]);
    }));
}

test("Ctrl-C goes to the program's own listener, and reading goes on", () =>
  withSession("xterm", program("handled"), {}, async (session) => {
    await session.sees(/ready/);
    session.type("\x03");
    await session.sees(/interrupted/);
    await eventually(() => assert.deepEqual(switches(session), [0, 1, 0]));
    session.cue("never-mind");
    session.type("q");
    assert.deepEqual(await session.end(), { status: 0, lines: ["ready", "interrupted"] });
  }));

test("Ctrl-Z gives the shell a sane terminal, and fg takes it back", () =>
  withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
    await session.sees(/^>$/);
    session.type(`${quote(program("echo"))}\r`);
    await session.sees(/ready/);
    for (const times of [[0, 1, 0], [0, 1, 1, 0]]) {
      session.type("\x1a");
      await session.sees(/Stopped.*\n>$/);
      assert.equal((await session.modes()).mouse, false);
      session.type("stty -a | grep -o -- '-*icanon'; fg\r");
      await eventually(() => assert.deepEqual(switches(session), times));
      session.type("k");
      await session.sees(/\nicanon\n.*\nk$/);
    }
  }));

testOnTerminals("after an abort with nothing typed, the process exits", program("abort"), {}, async (session) => {
  assert.deepEqual(await session.end(), { status: 0, lines: ["aborted"] });
});

testOnTerminals(
  "each next reader gets every key: ours, readline and a child process",
  program("relay"),
  {},
  async (session) => {
    await session.sees(/ready/);
    await session.type("abcd");
    await session.sees(/cd/);
    await session.type("e\r");
    await session.sees(/child$/);
    await session.type("f\r");
    await session.sees(/child got f\nready/);
    await session.type("g");
    const got = (await session.end()).lines.filter((line) => line.includes(" got ")).map((line) =>
      line.replace(/^\? (cd)?/, "")
    );
    assert.deepEqual(got, ["first got a", "second got b", "readline got cde", "child got f", "last got g"]);
  },
);

test("queries work while bars are live and during readInput", () =>
  withSession(
    "xterm",
    program("queries"),
    { columns: 120, emulator: { windowOptions: { getWinSizeChars: true } } },
    async (session) => {
      await session.sees(/ready/);
      session.type("ab");
      const size = { columns: 120, rows: 24 };
      const { lines } = await session.end();
      assert.deepEqual(JSON.parse(lines.at(-1)), [{ row: 2, column: 1 }, size, "set", "a", size, "set", "b"]);
    },
  ));

test(
  "the size that tmux reports is the window's",
  () =>
    withSession("tmux", program("size"), { columns: 110, rows: 30 }, async (session) => {
      assert.deepEqual((await session.end()).lines, ['{"columns":110,"rows":30}']);
    }),
  { needs: "tmux" },
);

test("keys typed during queries reach the next reader, and an unanswered query times out", () =>
  withSession("xterm", program("colors"), {}, async (session) => {
    await session.sees(/asked/);
    session.type("a\x1b]4;5;rgb:ff/80/00\x07b\x1b]11;rgb:1e1e/2020/ffff\x1b\\");
    await session.sees(/\? ab/);
    session.type("\r");
    const answers = JSON.stringify([{ r: 30, g: 32, b: 255 }, { r: 255, g: 128, b: 0 }]);
    assert.deepEqual((await session.end()).lines, [
      "asked",
      answers,
      "? ab",
      "readline got ab",
      "unanswered: undefined",
    ]);
  }));

testOnTerminals("a cursor on the first row is not taken for F3", program("home"), {}, async (session) => {
  assert.deepEqual((await session.end()).lines, ["abcd 1;5"]);
});

test("from a pipe come events until its end, with no mode set and no signal", async () => {
  const { stdout, status } = await run(program("piped"), { input: `a\x03\x1b[A${"\x1b[B".repeat(100_000)}\x1b` });
  assert.deepEqual([stdout, status], ["a\nctrl+c\nArrowUp\n100004 events\n", 0]);
});

test("from /dev/null come no events", async () => {
  assert.equal((await run(["sh", "-c", `${quote(program("piped"))} < /dev/null`])).stdout, "0 events\n");
});
