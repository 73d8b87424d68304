import assert from "node:assert/strict";
import process from "node:process";
import { Writable } from "node:stream";
import { Progress, safeOutput, stdout, toOutput } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { eventually, test } from "../rig/runtime.ts";
import { TestLog, TestTerminal } from "../rig/terminal.ts";

function through(pieces, traits, options) {
  const log = Object.assign(new TestLog(), traits);
  const safe = safeOutput(log, options);
  for (const piece of pieces) safe.write(piece);
  return log.text;
}

function collector(traits = {}) {
  const stream = new Writable({
    write(chunk, _, done) {
      stream.text += chunk;
      done(stream.failure);
    },
  });
  return Object.assign(stream, { text: "" }, traits);
}

// In xterm's palette, 196 and 9 are #ff0000, and 46 and 10 are #00ff00.
const STYLED = "\x1b[1;38;2;255;0;0ma\x1b[0;48;5;46mb\x1b[0;38:2::255:0:0mc\x1b[0;32md\x1b[me";

test("safeOutput lowers colours to what the terminal has", async () => {
  const expected = [
    ["a", "b", "c", "d", "e"],
    ["a fg9 bold", "b bg10", "c fg9", "d fg2", "e"],
    ["a fg196 bold", "b bg46", "c fg196", "d fg2", "e"],
    ["a fg#ff0000 bold", "b bg46", "c fg#ff0000", "d fg2", "e"],
  ];
  for (const [colorLevel, cells] of expected.entries()) {
    const terminal = new TestTerminal({ colorLevel });
    safeOutput(terminal).write(STYLED);
    assert.deepEqual(await terminal.cells(), cells, `level ${colorLevel}`);
  }
});

const MIXED = "a\x1b[2J\x1b[31mb\x1b]8;;https://example.com\x1b\\c\x1b]8;;\x07\x1b7\x1bPq#0\x1b\\\x9b1Ad\n";

test("safeOutput drops every sequence off a terminal, and only styles on one without colour", () => {
  assert.equal(through([MIXED]), "abcd\n");
  assert.equal(through([MIXED], { isTerminal: true }), MIXED.replace("\x1b[31m", ""));
});

test("an explicit level comes before the output's own", () => {
  assert.equal(through([MIXED], {}, { colorLevel: 1 }), "a\x1b[31mbcd\n");
  assert.equal(through([STYLED], { isTerminal: true, colorLevel: 3 }, { colorLevel: 0 }), "abcde");
});

test("safeOutput gives the same result wherever the text is cut", () => {
  const text = STYLED + MIXED;
  for (const traits of [{}, { isTerminal: true, colorLevel: 1 }, { isTerminal: true, colorLevel: 3 }]) {
    const whole = through([text], traits);
    assert.equal(through([...text], traits), whole);
    for (let cut = 1; cut < text.length; cut++) {
      assert.equal(through([text.slice(0, cut), text.slice(cut)], traits), whole, `cut at ${cut}`);
    }
  }
});

test("long and broken sequences come out the same in any pieces", () => {
  const starts = ["\x1b", "\x1b\x1b", "\x1b[", "\x1b]", "\x1bP", "\x1bPtmux;", "\x9d"];
  const parts = [...starts, "\x1b\\", "\x07", "\x18", "m", "\n", "1;".repeat(150)];
  for (let seed = 0; seed < 2000; seed++) {
    const random = seeded(seed);
    const text = random.text(parts, 10);
    const pieces = text.match(new RegExp(`[^]{1,${random.pick([1, 7, 100, 301])}}`, "g")) ?? [];
    const traits = { isTerminal: true, colorLevel: 3 };
    assert.equal(through(pieces, traits), through([text], traits), `seed ${seed}`);
  }
});

test("a sequence of megabytes passes whole, and one past 16 MiB is dropped", () => {
  const clipboard = (count) => ["a\x1b]52;c;", ...Array(count).fill("A".repeat(4096)), "\x07b"];
  assert.ok(through(clipboard(1000), { isTerminal: true }) === clipboard(1000).join(""));
  assert.ok(through(clipboard(4200), { isTerminal: true }) === "ab");
});

test("safeOutput follows the size of its output", async () => {
  const terminal = new TestTerminal({ unicode: false });
  const safe = safeOutput(terminal);
  await terminal.resize(33, 7);
  assert.deepEqual([safe.size(), safe.isTerminal, safe.unicode], [{ columns: 33, rows: 7 }, true, false]);
});

test("toOutput makes a log of a plain stream", async () => {
  const stream = collector();
  const output = toOutput(stream);
  assert.deepEqual([output.isTerminal, output.size()], [false, undefined]);
  new Progress({ output }).add({ label: "copy", total: 1, template: "{label} {percent}" }).advance();
  await eventually(() => assert.equal(stream.text, "copy 100.0%\n"));
});

test("toOutput takes a terminal's size at each call, and options before what is detected", () => {
  const stream = collector({ isTTY: true, columns: 100, rows: 40 });
  const output = toOutput(stream, { colorLevel: 2, unicode: false });
  assert.deepEqual([output.isTerminal, output.colorLevel, output.unicode], [true, 2, false]);
  assert.deepEqual(output.size(), { columns: 100, rows: 40 });
  Object.assign(stream, { columns: 0, rows: 0 });
  assert.deepEqual(output.size(), { columns: 80, rows: 24 });
  assert.equal(toOutput(process.stdout, { colorLevel: 3 }).colorLevel, 3);
});

test("a stream that fails or ends takes no more, and raises no error", async () => {
  for (const stop of [(stream) => stream.failure = new Error("disk full"), (stream) => stream.end("b")]) {
    const stream = collector();
    const output = toOutput(stream);
    const closed = new Promise((resolve) => stream.on("close", resolve));
    output.write("a");
    stop(stream);
    output.write("b");
    await closed;
    output.write("c");
    assert.equal(stream.text, "ab");
  }
});

test("a wrong argument throws at the call, and is named", () => {
  assert.throws(() => safeOutput(process.stdout), { name: "TypeError", message: /output\.size/ });
  assert.throws(() => safeOutput(new TestLog(), { colorLevel: 4 }), { message: /colorLevel.*received 4/ });
  assert.throws(() => safeOutput(new TestLog()).write(1), { name: "TypeError", message: /text.*received 1/ });
  assert.throws(() => toOutput(undefined), { name: "TypeError", message: /stream\.write/ });
  assert.throws(() => stdout.write(null), { name: "TypeError", message: /stdout.*received null/ });
  assert.throws(() => stdout.onResize("listener"), { name: "TypeError", message: /listener/ });
  assert.throws(() => stdout.style("reddish"), { message: /reddish/ });
});
