import assert from "node:assert/strict";
import { safeOutput, style } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { show, TestLog, TestTerminal } from "../rig/terminal.ts";

test("the outer style resumes after any kind of reset", async () => {
  const outer = style.create("blue.bold");
  const cases = [
    [style.create("red")("b"), "b fg1 bold"],
    ["\x1b[31mb\x1b[0m", "b fg1 bold"],
    ["\x1b[31mb\x1b[m", "b fg1 bold"],
    ["\x9b31mb\x9b39;49m", "b fg1 bold"],
    ["\x1b[0;3mb\x1b[23m", "b fg4 bold italic"],
    ["\x1b[38;5;0mb\x1b[39m", "b fg0 bold"],
    ["\x1b[48;2;0;39;22mb\x1b[49m", "b fg4 bg#002716 bold"],
    [style.create("faint")("b"), "b fg4 bold dim"],
  ];
  for (const [inner, cell] of cases) {
    assert.deepEqual(await show(`${outer(`a${inner}c`)}d`).cells(), ["a fg4 bold", cell, "c fg4 bold", "d"]);
  }
});

test("a style that the text leaves open does not leak", async () => {
  assert.deepEqual(await show(`${style.create("red")("\x1b[4ma")}b`).cells(), ["a fg1 underline", "b"]);
});

test("each line of a styled text stands alone", async () => {
  const lines = style.create("bgRed")("a\x1b[32mb\r\nc\x1b[39m").split("\r\n");
  assert.deepEqual(await show(`${lines[0]}x`).cells(), ["a bg1", "b fg2 bg1", "x"]);
  assert.deepEqual(await show(`${lines[1]}x`).cells(), ["c fg2 bg1", "x"]);
});

test("colours are lowered to the level", async () => {
  const drawn = (level) => show(style.create("#ff0000.bg#000087.underline", level)("a")).cells();
  assert.deepEqual((await Promise.all([3, 2, 1, 0].map(drawn))).flat(), [
    "a fg#ff0000 bg#000087 underline",
    "a fg196 bg18 underline",
    "a fg9 bg4 underline",
    "a",
  ]);
});

test("chalk's names are understood, and a wrong part is named at every level", async () => {
  assert.deepEqual(await show(style.create("gray.dim.bgRedBright")("a")).cells(), ["a fg8 bg9 dim"]);
  for (const level of [0, 3]) {
    assert.throws(() => style.create("red.blod", level), { name: "SyntaxError", message: /"blod"/ });
  }
});

const STYLED = `\x1b[1;38;2;255;0;0ma\x1b[48:2::0:0:135mb\x1b[0m\x1b]8;;http://x/${
  "y".repeat(600)
}\x1b\\c\x1b]8;;\x07\x1b[2Cd`;

test("safeOutput lowers colours and drops escapes, however the writes are split", async () => {
  const random = seeded(2);
  for (let round = 0; round < 30; round++) {
    const [terminal, log] = [new TestTerminal({ colorLevel: 2 }), new TestLog()];
    const outputs = [safeOutput(terminal), safeOutput(log)];
    for (let at = 0; at < STYLED.length;) {
      const piece = STYLED.slice(at, at += 1 + random.below(round));
      for (const output of outputs) output.write(piece);
    }
    assert.deepEqual([await terminal.lines(), log.text], [["abc  d"], "abcd"]);
    assert.deepEqual((await terminal.cells()).slice(0, 2), ["a fg196 bold", "b fg196 bg18 bold"]);
    assert.ok(terminal.writes.join("").includes(`http://x/${"y".repeat(600)}\x1b\\`));
  }
});

test("safeOutput keeps styles off a terminal only where a level is given", () => {
  const log = new TestLog();
  safeOutput(log, { colorLevel: 1 }).write("\x1b[2J\x1b[38;5;196ma");
  assert.equal(log.text, "\x1b[91ma");
});
