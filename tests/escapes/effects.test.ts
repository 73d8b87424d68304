// Each generator by what it does to an emulator, or by xterm's wire form where it has no effect there.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chain, color, cursor, screen, style, truncate, wrapAnsi } from "../../mod.ts";
import { root, test } from "../rig/runtime.ts";
import { show, TestTerminal } from "../rig/terminal.ts";

test("the cursor goes where it is told", async () => {
  const moves = [
    [cursor.moveTo(2, 9), 2, 9],
    [cursor.moveToHome(), 1, 1],
    [cursor.moveToColumn(7), 5, 7],
    [cursor.up(), 4, 5],
    [cursor.up(0), 5, 5],
    [cursor.down(2), 7, 5],
    [cursor.forward(3), 5, 8],
    [cursor.backward(2), 5, 3],
    [cursor.nextLine(2), 7, 1],
    [cursor.previousLine(), 4, 1],
    [`${cursor.savePosition()}\nabc${cursor.restorePosition()}`, 5, 5],
  ];
  for (const [move, row, column] of moves) assert.deepEqual(await show(`\x1b[5;5H${move}`).cursor(), { row, column });
});

test("the screen is cleared and scrolled around the cursor", async () => {
  const cases = [
    [screen.clearScreen(), ""],
    [screen.clearLine(), "abc||ghi"],
    [screen.clearToEndOfScreen(), "abc|d"],
    [screen.clearToEndOfLine(), "abc|d|ghi"],
    [screen.clearToBeginningOfScreen(), "|  f|ghi"],
    [screen.clearToBeginningOfLine(), "abc|  f|ghi"],
    [screen.scrollUp(), "def|ghi"],
    [screen.scrollDown(2), "||abc"],
    [screen.insertLines(), "abc||def"],
    [screen.deleteLines(), "abc|ghi"],
    [screen.useAlternateBuffer(), ""],
    [`${screen.useAlternateBuffer()}x${screen.useMainBuffer()}`, "abc|def|ghi"],
    [screen.setScrollRegion(1, 2) + screen.scrollUp(), "def||ghi"],
    [screen.setScrollRegion(1, 2) + screen.resetScrollRegion() + screen.scrollUp(), "def|ghi"],
  ];
  for (const [sequence, expected] of cases) {
    const terminal = show(`abc\ndef\nghi\x1b[2;2H${sequence}`, { rows: 3 });
    assert.equal((await terminal.lines({ screenOnly: true })).join("|"), expected, JSON.stringify(sequence));
  }
  assert.deepEqual(await show(`a\nb\nc${screen.clearScrollback()}`, { rows: 2 }).lines(), ["b", "c"]);
});

test("requests are answered, and modes are set", async () => {
  const requests = cursor.requestPosition() + cursor.requestSize() + screen.requestScreenSize();
  const modes = [cursor.hide(), cursor.show()].map((mode) => `${mode}\x1b[?25$p`).join("") +
    [screen.beginSynchronizedUpdate(), screen.endSynchronizedUpdate()].map((mode) => `${mode}\x1b[?2026$p`).join("");
  const terminal = show(`ab${requests}${modes}`, { emulator: { windowOptions: { getWinSizeChars: true } } });
  await terminal.settle();
  assert.equal(
    terminal.replies,
    "\x1b[1;3R\x1b[8;24;80t\x1b[8;24;80t\x1b[?25;2$y\x1b[?25;1$y\x1b[?2026;1$y\x1b[?2026;2$y",
  );
});

test("colours and attributes reach the cell", async () => {
  const orange = { r: 255, g: 136, b: 0 };
  const cases = [
    [color.fg4("red") + color.bg4("brightBlue"), "fg1 bg12"],
    [color.fg8(208) + color.bg8(17), "fg208 bg17"],
    [color.fg24(orange) + color.bg24(orange), "fg#ff8800 bg#ff8800"],
    [color.fgHex("#f80") + color.bgHex("010203"), "fg#ff8800 bg#010203"],
    [color.fg(orange, 2) + color.bg(196, 1), "fg208 bg9"],
    [color.fg("red", 0), ""],
    [`\x1b[31;42m${color.resetFg()}`, "bg2"],
    [`\x1b[31;42m${color.resetBg()}`, "fg1"],
    [`\x1b[1;31m${color.resetAll()}`, ""],
  ];
  const attributes = {
    bold: "bold",
    faint: "dim",
    italic: "italic",
    underline: "underline",
    blinkSlow: "blink",
    inverse: "inverse",
    conceal: "invisible",
    strike: "strikethrough",
    doubleUnderline: "underline",
    curlyUnderline: "underline",
    overline: "overline",
  };
  for (const [name, flag] of Object.entries(attributes)) {
    cases.push([style.set(name), flag], [style.set(name) + style.resetAttribute(name), ""]);
  }
  for (const [sequence, drawn] of cases) assert.deepEqual(await show(`${sequence}x`).cells(), [`x ${drawn}`.trim()]);
  const texts = style.boldText("a") + style.underlineText("b") + style.errorText("c") + style.successText("d");
  assert.deepEqual(await show(`${texts}e`).cells(), ["a bold", "b underline", "c fg1 bold", "d fg2 bold", "e"]);
});

test("the rest have xterm's wire forms", () => {
  const forms = [
    [cursor.setShape("default"), "[0 q"],
    [cursor.setShape("block"), "[2 q"],
    [cursor.setShape("underline", { blink: true }), "[3 q"],
    [cursor.setShape("bar"), "[6 q"],
    [style.setFont(3), "[13m"],
    [style.set("fraktur", "blinkFast", "framed"), "[20;6;51m"],
    [style.resetAttribute("encircled"), "[54m"],
    [color.underline("#010203"), "[58:2::1:2:3m"],
    [color.underline("red"), "[58:5:1m"],
    [color.setPaletteColor(1, "#f80"), "]4;1;rgb:ff/88/00\x1b\\"],
    [color.getPaletteColor(1), "]4;1;?\x1b\\"],
    [color.resetPaletteColor(1), "]104;1\x1b\\"],
    [color.resetPaletteColor(), "]104\x1b\\"],
    [screen.setIconName("a"), "]1;a\x1b\\"],
    [screen.setProgress("error", 42.9), "]9;4;2;42\x1b\\"],
    [screen.setClipboard("é\x07"), "]52;c;w6kH\x1b\\"],
  ];
  for (const [actual, form] of forms) assert.equal(actual, `\x1b${form}`);
});

test("text in a title or a link stays text", async () => {
  const hostile = "a\x07\x1b\\\x1b[2J\x9cb\nc";
  const terminal = new TestTerminal();
  let title;
  terminal.xterm.onTitleChange((text) => title = text);
  terminal.write(`kept ${screen.setTitle(hostile)}${style.link(hostile, `http://x/${hostile}`)}`);
  assert.deepEqual([await terminal.lines(), title], [["kept ab c"], "ab c"]);
  assert.equal(style.link(style.link("a", "http://evil"), "http://é"), "\x1b]8;;http://%C3%A9\x1b\\a\x1b]8;;\x1b\\");
});

test("rgbTo256 finds the nearest entry, as a search of xterm's palette does", () => {
  assert.deepEqual([16, 67, 231, 232, 255].map((index) => Object.values(color.color8ToRgb(index)).join()), [
    "0,0,0",
    "95,135,175",
    "255,255,255",
    "8,8,8",
    "238,238,238",
  ]);
  const palette = Array.from({ length: 256 }, (_, index) => color.color8ToRgb(index));
  const distance = (a, b) => (a.r - b.r) ** 2 + (a.g - b.g) ** 2 + (a.b - b.b) ** 2;
  for (let packed = 0; packed < 1 << 24; packed += 4099) {
    const rgb = { r: packed >> 16, g: packed >> 8 & 255, b: packed & 255 };
    assert.equal(
      distance(palette[color.rgbTo256(rgb)], rgb),
      Math.min(...palette.slice(16).map((each) => distance(each, rgb))),
    );
  }
  assert.deepEqual(["#000", "#c00", "#f00", "#fff"].map((hex) => color.rgbTo16(color.hexToRgb(hex))), [0, 1, 9, 15]);
});

test("a chain composes, is written in one call, and can be used again", async () => {
  const terminal = new TestTerminal();
  const built = chain().moveTo(2, 2).fgRgb(1, 2, 3).bold().underline().write("a").reset().fg("red").write("b");
  built.writeTo(terminal);
  assert.deepEqual([await terminal.cells(2), terminal.writes.length], [["a fg#010203 bold underline", "b fg1"], 1]);
  assert.equal(`${built.clear().hide()}`, "\x1b[?25l");
  assert.throws(() => built.up(-1), RangeError);
});

test("writef agrees with C's printf", () => {
  // From printf(1).
  const format = "%5s|%-5s|%.2s|%d|%05d|%+d|%.3d|%f|%8.2f|%-8.1f|%08.2f|%x|%04X|%%";
  const values = ["ab", "ab", "abc", -7, -42, 5, 7, 1.5, 3.14159, 2.26, -3.14159, 255, 255];
  assert.equal(
    `${chain().writef(format, ...values)}`,
    "   ab|ab   |ab|-7|-0042|+5|007|1.500000|    3.14|2.3     |-0003.14|ff|00FF|%",
  );
  assert.equal(`${chain().writef("%5s|", "日本")}`, " 日本|");
  for (const wrong of [["%q", 1], ["%d"], ["%d", "1"], ["a", 1], ["%"]]) {
    assert.throws(() => chain().writef(...wrong), /Cannot format/);
  }
});

test("composed output matches its golden file", () => {
  const [blue, red] = [style.create("blue"), style.create("red.bold")];
  const composed = [
    chain().useAlternateBuffer().hide().moveTo(2, 3).bg("#102030", 2).writef("%-4s%3d%%", "cpu", 7).reset().toString(),
    blue(`a ${red("b")} c`),
    wrapAnsi(red(`see ${style.link("the manual", "https://example.com")}`), 7),
    truncate(blue("日本語のテキスト"), 7),
  ].join("\n");
  assert.equal(
    `${composed.replaceAll("\x1b", "␛")}\n`,
    readFileSync(join(root, "tests/fixtures/composed.golden"), "utf8"),
  );
});
