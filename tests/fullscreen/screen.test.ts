// A full screen on an output of the test's own.

import assert from "node:assert/strict";
import { Writable } from "node:stream";
import { test } from "node:test";
import { fullscreen } from "../../fullscreen.ts";
import { matches, parseSequence, Progress } from "../../mod.ts";
import { eventually } from "../rig/runtime.ts";
import { TestLog, TestTerminal } from "../rig/terminal.ts";

async function withScreen(options, use) {
  const terminal = new TestTerminal({ columns: 20, rows: 4 });
  terminal.write("shell\r\n");
  const screen = fullscreen({ output: terminal, ...options });
  const shows = (lines) => eventually(async () => assert.deepEqual(await terminal.lines(), lines));
  try {
    await use({ screen, terminal, shows });
  } finally {
    screen.close();
  }
  assert.equal((await terminal.lines())[0], "shell");
}

test("a frame is a string, lines or a function, and with none the last is drawn again", () =>
  withScreen({}, async ({ screen, terminal, shows }) => {
    screen.draw("a\nb");
    await shows(["a", "b"]);
    screen.draw(["c\nd", "e"]);
    await shows(["c", "d", "e"]);
    screen.draw(({ columns, rows }) => `${columns}x${rows}`);
    await shows(["20x4"]);
    await terminal.resize(10, 3);
    assert.deepEqual(screen.size, { columns: 10, rows: 3 });
    screen.draw();
    await shows(["10x3"]);
  }));

test("many calls of draw in one tick make one frame", () =>
  withScreen({}, async ({ screen, shows }) => {
    let calls = 0;
    for (let count = 1; count <= 100; count++) screen.draw(() => `${count} in call ${++calls}`);
    await shows(["100 in call 1"]);
  }));

test("a program that awaits only promises still gets frames", () =>
  withScreen({}, async ({ screen }) => {
    let calls = 0;
    for (const end = Date.now() + 20_000; calls < 3 && Date.now() < end; await null) screen.draw(() => `${++calls}`);
    assert.equal(calls, 3);
  }));

test("a slow terminal gets the latest frame, and no queue", async () => {
  const [writes, callbacks] = [[], []];
  const write = (chunk, _, callback) => void (writes.push(String(chunk)), callbacks.push(callback));
  const output = Object.assign(new Writable({ write }), { isTTY: true, columns: 20, rows: 4 });
  const screen = fullscreen({ output });
  for (const letter of "ABCDE") {
    screen.draw(letter.repeat(9));
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  await eventually(() => (callbacks.shift()?.(), assert.match(writes.join(""), /EEE/)));
  screen.close();
  assert.doesNotMatch(writes.join(""), /AAA|BBB|CCC|DDD/);
});

test("redraw mends what something else has drawn over", () =>
  withScreen({}, async ({ screen, terminal, shows }) => {
    screen.draw("frame");
    await shows(["frame"]);
    terminal.write("\x1b[Hdirt\r\nmore");
    screen.redraw();
    await shows(["frame"]);
  }));

test("suspend shows the normal screen, settles as its function does, and draws again", () =>
  withScreen({}, async ({ screen, terminal, shows }) => {
    screen.draw("frame");
    assert.deepEqual(await screen.suspend(() => terminal.lines()), ["shell"]);
    await shows(["frame"]);
    await assert.rejects(screen.suspend(() => Promise.reject(new Error("no editor"))), /no editor/);
    await shows(["frame"]);
    await screen.suspend(() => screen.close());
    await shows(["shell"]);
  }));

test("after the close, draw and a second close write nothing, and the loop ends", () =>
  withScreen({}, async ({ screen, terminal }) => {
    screen[Symbol.dispose]();
    const before = terminal.writes.length;
    screen.draw("late");
    screen.close();
    for await (const event of screen) assert.fail(event);
    assert.deepEqual([await terminal.lines(), terminal.writes.length], [["shell"], before]);
  }));

test("a signal closes the screen, and one that has aborted never opens it", async () => {
  const controller = new AbortController();
  await withScreen({ signal: controller.signal }, async ({ shows }) => {
    await shows([]);
    controller.abort();
    await shows(["shell"]);
  });
  await withScreen({ signal: controller.signal }, ({ terminal }) => assert.deepEqual(terminal.writes, ["shell\r\n"]));
});

test("bars on the same output wait for the close, and can be put in a frame", () =>
  withScreen({}, async ({ screen, terminal, shows }) => {
    const progress = new Progress({ output: terminal, defaults: { template: "{label} {percent}" } });
    const bar = progress.add({ label: "copy", total: 4 });
    bar.advance();
    progress.log("logged");
    screen.draw(({ columns }) => ["title", progress.render({ columns })]);
    await shows(["title", "copy 25.0%"]);
    bar.advance(3);
    screen.close();
    await shows(["shell", "logged", "copy 100.0%"]);
  }));

test("a wrong argument throws at the call", () =>
  withScreen({}, ({ screen, terminal }) => {
    const calls = [
      [() => fullscreen({ output: terminal }), /another one is already open/],
      [() => fullscreen({ output: new TestLog() }), /output is not a terminal/],
      [() => fullscreen({ mouse: "hover" }), /mouse must be one of click, drag, motion, received "hover"/],
      [() => screen.draw(5), /the frame must be a string or an array of lines, received 5/],
      [() => screen.draw(["a", null]), /line 2 of the frame must be a string, received null/],
      [() => screen.draw("", { cursor: { row: 0, column: 1 } }), /cursor.row must be an integer of 1 or more/],
      [() => screen.suspend("vi"), /run must be a function, received "vi"/],
    ];
    for (const [call, message] of calls) assert.throws(call, message);
  }));

test("matches is true if any of its keys matches, and checks them all", () => {
  const { event } = parseSequence("\x1b[A");
  assert.deepEqual([matches(event, "k", "up"), matches(event, "up", "k"), matches(event, "k", "j")], [
    true,
    true,
    false,
  ]);
  assert.throws(() => matches(event, "up", "ctrl+nothing"), /nothing/);
});
