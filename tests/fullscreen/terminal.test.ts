// A full screen in whole programs. `session.end` checks that the terminal is as it was before.

import assert from "node:assert/strict";
import process from "node:process";
import { command, eventually, quote, run, runtime, test } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => quote([...command("tests/programs/fullscreen.ts", ["-A"]), ...values]);
const [ENTER, LEAVE] = ["\x1b[?1049h", "\x1b[?1049l"];
const count = (session, sequence) => session.bytes().split(sequence).length - 1;
const hasKeys = (session, keys) => session.sees(new RegExp(`keys:${keys}$`), { screenOnly: true });

const ENDINGS = [
  ["break", "q", 0, /^closed after$/],
  ["close", "c", 0, /^closed after c$/],
  ["exit", "x", 3, /^$/],
  ["an error in the loop", "e", 1, /thrown in the loop/],
  ["an error in a timer", "t", 1, /thrown in a timer/],
  ["a rejection", "r", 1, /thrown in a promise/],
  ["an error in a frame", "f", 1, /thrown in a frame/],
  ["Ctrl-C", "\x03", 130, /^$/],
  ["SIGTERM", undefined, 143, /^(Terminated)?$/],
  ["SIGHUP", undefined, 129, /^(Hangup)?$/],
];
for (const [how, keys, status, rest] of ENDINGS) {
  test(`the normal screen comes back on ${how}, with what was printed`, () =>
    withSession("xterm", `echo before; ${program("endings")}`, { columns: 200 }, async (session) => {
      await session.sees((lines) => assert.deepEqual(lines, ["frame 200x24", "keys:"]));
      if (keys) session.type(keys);
      else process.kill(Number(session.read("pid")), how);
      const end = await session.end();
      assert.deepEqual([end.status, ...end.lines.slice(0, 2)], [status, "before", "held"]);
      assert.match(end.lines.slice(2).join("\n"), rest);
      assert.deepEqual([count(session, ENTER), count(session, LEAVE)], [1, 1]);
      // The flags belong to the alternate screen.
      assert.match(session.bytes(), /\?1049h.*\[>31u.*\[<u.*\?1049l/s);
      assert.doesNotMatch(session.bytes(), /\?100[23]l|\?2004l|\?1004l/);
    }));
}

test("the normal screen comes back after SIGKILL", () =>
  withSession("xterm", program("endings"), {}, async (session) => {
    await hasKeys(session, "");
    await eventually(() => assert.equal(session.guards()[0]?.isReady, true));
    process.kill(Number(session.read("pid")), "SIGKILL");
    await eventually(async () => {
      const { alternate, cursor, mouse, wrap } = await session.modes();
      assert.deepEqual({ alternate, cursor, mouse, wrap }, {
        alternate: false,
        cursor: true,
        mouse: false,
        wrap: true,
      });
    });
  }));

test("a program that runs out of work gives the terminal back", () =>
  withSession("xterm", program("idle"), {}, async (session) => {
    assert.deepEqual(await session.end(), { status: 0, lines: ["held"] });
  }));

test("a signal that the program handles leaves the screen open", () =>
  withSession("xterm", program("handled"), {}, async (session) => {
    await hasKeys(session, "");
    let heard = "";
    for (const signal of ["SIGINT", "SIGTERM", "SIGINT", "SIGTERM"]) {
      if (heard === "") session.type("\x03");
      else process.kill(Number(session.read("pid")), signal);
      heard += `${signal}\n`;
      await eventually(() => assert.equal(session.read("heard"), heard));
    }
    session.type("k");
    await hasKeys(session, "k");
    assert.equal(count(session, LEAVE), 0);
    session.type("q");
    assert.deepEqual(await session.end(), { status: 0, lines: ["held", "closed after k"] });
    assert.equal(session.read("heard"), heard);
  }));

for (const listener of ["once", "signalExit"]) {
  test(`a listener that sends its signal again ends the program on the normal screen: ${listener}`, () =>
    withSession("xterm", program(listener), {}, async (session) => {
      await hasKeys(session, "");
      session.type("\x03");
      assert.deepEqual(await session.end(), { status: 130, lines: ["held", "cleaned up"] });
    }));
}

test("a listener that prints and exits loses nothing", () =>
  withSession("xterm", program("exitsOnSignal"), {}, async (session) => {
    await hasKeys(session, "");
    session.type("\x03");
    assert.deepEqual(await session.end(), { status: 4, lines: ["held", "bye"] });
  }));

testOnTerminals("after Ctrl-Z, a resize and fg, the frame has the new size", "PS1='> ' sh -i", {}, async (session) => {
  await session.sees(/^>$/);
  await session.type(`${program("endings")}\r`);
  await hasKeys(session, "");
  await session.type("\x1a");
  await session.sees(/\nheld\n.*Stopped.*\n>$/s);
  assert.deepEqual(await session.modes(), { cursor: true, wrap: true, mouse: false, alternate: false, margins: false });
  await session.resize(70, 20);
  await session.type("stty -a | grep -o -- '-*icanon'\r");
  await session.sees(/\nicanon\n>$/);
  await session.type("fg\r");
  await session.sees((lines) => assert.deepEqual(lines, ["frame 70x20", "keys:"]), { screenOnly: true });
  await session.type("kq");
  await session.sees(/\nicanon\n.*closed after k\n>$/s);
});

test("a resize draws the frame again, and so does Ctrl-L, which is still an event", () =>
  withSession("xterm", program("endings"), {}, async (session) => {
    await hasKeys(session, "");
    await session.resize(50, 10);
    await session.sees((lines) => assert.deepEqual(lines, ["frame 50x10", "keys:"]));
    const before = count(session, "50x10");
    session.type("\x0c");
    await session.sees(() => assert.equal(count(session, "50x10"), before + 1));
    await hasKeys(session, "l");
  }));

test("what is printed meanwhile appears after the close, as it does without a screen", async () => {
  const alone = quote([...command("tests/programs/printers.ts", ["-A"]), "alone"]);
  const { lines } = await withSession("xterm", alone, { rows: 40 }, (session) => session.end());
  await withSession("xterm", program("prints"), { rows: 40 }, async (session) => {
    await hasKeys(session, "");
    session.type("p");
    await session.sees((shown) => assert.deepEqual(shown, ["frame 80x40", "keys:p"]));
    assert.equal(count(session, LEAVE), 0);
    session.type("q");
    assert.deepEqual((await session.end()).lines, ["held", ...lines, "closed after p"]);
  });
});

test("past 16 MiB, the screen steps aside and prints what it holds", () =>
  withSession("xterm", program("floods"), {}, async (session) => {
    await hasKeys(session, "");
    session.type("p");
    await hasKeys(session, "p");
    assert.equal(count(session, LEAVE), 1);
    session.type("q");
    const lines = Array.from({ length: 17 }, (_, index) => `line ${index + 1}`);
    assert.deepEqual((await session.end()).lines, ["held", ...lines, "closed after p"]);
  }));

test("bars stay off the screen, and come back after it", () =>
  withSession("xterm", program("bars"), {}, async (session) => {
    await hasKeys(session, "");
    session.type("b");
    await session.sees((lines) => assert.deepEqual(lines, ["frame 80x24", "keys:b"]));
    session.type("q");
    const { lines } = await session.end();
    assert.deepEqual(lines.map((line) => line.replace(/ +/g, " ")), [
      "held",
      "logged",
      "early 100.0%",
      "closed after b",
      "late 25.0%",
    ]);
  }));

for (
  const [what, key, before] of [["a child", "a", ""], ["a synchronous child", "s", ""], [
    "a child in a pipeline",
    "t",
    "true | ",
  ]]
) {
  test(`suspend gives every key to ${what}, also around Ctrl-Z`, () =>
    withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
      await session.sees(/^>$/);
      session.type(`${before}${program("edits")}\r`);
      await hasKeys(session, "");
      session.type(key);
      await session.sees(/\nheld\nediting$/);
      session.type("one\r");
      await session.sees(/\ngot one$/);
      session.type("\x1a");
      await session.sees(/Stopped.*\n>$/);
      session.type("fg\r");
      await session.sees(/> fg\n.+$/);
      session.type("two\r");
      await session.sees((lines) => assert.deepEqual(lines, ["frame 300x24", `keys:${key}`]));
      assert.equal(count(session, ENTER), 2);
      session.type("q");
      await session.sees(new RegExp(`\ntwo\ngot two\nclosed after ${key}\n>$`));
    }));
}

test("in a pipeline, keys come from the terminal and only the result goes down the pipe", async () => {
  const line = (flags) => `printf 'a\\nb\\n' | ${quote([...command("tests/programs/fullscreen.ts", flags), "picks"])}`;
  await withSession("xterm", `${line(["--allow-env"])} | tr b B > chosen`, {}, async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, ["a", "b"]));
    session.type("1");
    assert.deepEqual(await session.end(), { status: 0, lines: ["held"] });
    assert.equal(session.read("chosen"), "B\n");
  });
});

test("Ctrl-Z stops the whole pipeline, or is a key where Deno may not signal the other commands", () =>
  withSession("xterm", "PS1='> ' sh -i", {}, async (session) => {
    await session.sees(/^>$/);
    const words = [...command("tests/programs/fullscreen.ts", ["--allow-env", "--allow-write"]), "endings"];
    session.type(`${quote(words)} | cat > /dev/null\r`);
    await hasKeys(session, "");
    session.type("\x1a");
    await (runtime === "deno" ? hasKeys(session, "z") : session.sees(/Stopped.*\n>$/s));
  }));

test("with no terminal, it throws an error that says so", async () => {
  const { status, stdout, stderr } = await run(["sh", "-c", program("idle")]);
  assert.deepEqual([status, stdout], [1, ""]);
  assert.match(stderr, /Cannot open full screen: neither stdout nor stderr is a terminal/);
});
