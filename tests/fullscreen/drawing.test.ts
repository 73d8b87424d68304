// What a frame shows, and how little it writes.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import stripAnsi from "strip-ansi";
import { test, withFolder } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";
import { cellsOf, cursorOf, withScreen } from "./drawing_rig.ts";

const entries = (first, count) => Array.from({ length: count }, (_, at) => `entry ${(first + at) * 1111}`);
const link = (text) => `\x1b]8;;https://example.com/\x1b\\${text}\x1b]8;;\x1b\\`;

test("a frame writes only the cells that changed, in one synchronized update", () =>
  withScreen({}, async ({ terminal, draw }) => {
    await draw("title\ncopied 10 files: 日本\nfooter");
    assert.equal(await draw("title\ncopied 10 files: 日本\nfooter"), "");
    const bytes = await draw("title\ncopied 11 files: 日本\nfooter");
    assert.equal(stripAnsi(bytes), "1");
    assert.equal(terminal.writes.at(-1), bytes);
    assert.ok(bytes.startsWith("\x1b[?2026h") && bytes.endsWith("\x1b[?2026l"));
    assert.deepEqual(await terminal.lines(), ["title", "copied 11 files: 日", "footer"]);
  }));

test("rows that scroll between a header and a footer are moved, not written again", () =>
  withScreen({ rows: 8 }, async ({ terminal, draw }) => {
    const frame = (first) => ["header", ...entries(first, 6), "footer"];
    await draw(frame(1));
    for (const [first, written] of [[2, entries(7, 1)], [5, entries(8, 3)], [3, entries(3, 2)]]) {
      assert.equal(stripAnsi(await draw(frame(first))), written.join(""));
      assert.deepEqual(await terminal.lines(), frame(first));
    }
  }));

test("a frame as large as the window, or larger, does not scroll it", () =>
  withScreen({ columns: 4, rows: 2 }, async ({ terminal, draw }) => {
    const frames = [
      ["abcd\nefgh", "abcd", "efgh"],
      ["abcd\nefgX\n", "abcd", "efgX"],
      ["abcde\nfghij\nklmno", "abcd", "fghi"],
      ["abc日\nab日", "abc", "ab日"],
      ["a\nab😀😀", "a", "ab😀"],
    ];
    for (const [frame, ...expected] of frames) {
      assert.doesNotMatch(await draw(frame), /\n|\x1b\[\d?J/);
      assert.deepEqual(await terminal.lines(), expected);
    }
  }));

test("where the terminal measures an emoji otherwise, text keeps its column and nothing stale stays", () =>
  withScreen({ columns: 8, rows: 2, knowsEmoji: false }, async ({ terminal, draw }) => {
    await draw("❤️❤️ab|\nbelow");
    assert.deepEqual(cellsOf(terminal)[0].join(""), "❤️❤️  ab| ");
    await draw("❤️ a\nbelow");
    assert.deepEqual(cellsOf(terminal)[0].join(""), "❤️  a    ");
    await draw("abcdef👨‍👩‍👧\n👨‍👩‍👧");
    await draw("abcdef\nx");
    assert.deepEqual(await terminal.lines(), ["abcdef", "x"]);
  }));

test("a style or a link goes on in the next line, also from a part that is cut off", () =>
  withScreen({ columns: 2, rows: 3 }, async ({ terminal, draw }) => {
    const firstColumn = () => cellsOf(terminal).map((row) => row[0]);
    await draw(`abc\x1b[31m\nd${link("e\nf")}`);
    assert.deepEqual(firstColumn(), ["a", "d fg1", "f fg1 Underline https://example.com/"]);
    await draw(`abc\x1b[32m\nd${link("e\nf")}`);
    assert.deepEqual(firstColumn(), ["a", "d fg2", "f fg2 Underline https://example.com/"]);
  }));

test("a sequence that never ends takes only the rest of its line", () =>
  withScreen({}, async ({ terminal, draw }) => {
    await draw("a\x1b]0;title\nb\x1b[3\nc\x1bP\nd\x1b\ne");
    assert.deepEqual(await terminal.lines(), [..."abcde"]);
  }));

test("an accent stays on its letter when a style comes between them", () =>
  withScreen({}, async ({ terminal, draw }) => {
    await draw("\x1b[1me\x1b[22m\u0301x\n\u0301y");
    assert.deepEqual(cellsOf(terminal).slice(0, 2).map((row) => row.slice(0, 2)), [["e\u0301 Bold", "x"], ["y", " "]]);
  }));

test("colours are fitted to the output's level", async () => {
  const expected = ["a", "a fg9 bg4", "a fg196 bg4", `a fg${0xff0000} bg4`];
  for (const [colorLevel, cell] of expected.entries()) {
    await withScreen({ colorLevel }, async ({ terminal, draw }) => {
      const forms = ["\x1b[38;2;255;0;0m\x1b[44m", "\x1b[44;38:2::255:0:0m", "\x9b38;2;255;0;0;44m"];
      await draw(forms.map((form) => `${form}a\x1b[m`).join(""));
      assert.deepEqual(cellsOf(terminal)[0].slice(0, 3), [cell, cell, cell]);
    });
  }
});

test("an underline keeps its kind and its colour, and a colour that is cut short changes nothing", () =>
  withScreen({}, async ({ terminal, draw }) => {
    assert.match(await draw("\x1b[4:3;58;5;1ma\x1b[0;32m\x1b[38;2;1mb"), /\x1b\[4:3m\x1b\[58:5:1ma/);
    assert.deepEqual(cellsOf(terminal)[0].slice(0, 2), ["a Underline line3", "b fg2"]);
  }));

test("the cursor shows where a frame puts it, and a frame without one hides it even after a resize", () =>
  withScreen({}, async ({ terminal, draw }) => {
    for (const cursor of [{ row: 2, column: 3 }, { row: 5, column: 20 }, undefined, { row: 1, column: 1 }]) {
      await draw("text", { cursor });
      assert.deepEqual(cursorOf(terminal), cursor);
    }
    await terminal.resize(10, 4);
    await draw("text");
    assert.equal(cursorOf(terminal), undefined);
  }));

test("redraw mends a screen on which another writer has left text, a style, a link and margins", () =>
  withScreen({}, async ({ terminal, screen, draw }) => {
    const frame = entries(1, 5);
    await draw(frame);
    const before = cellsOf(terminal);
    terminal.write("\x1b[2;3r\x1b[41m\x1b]8;;https://example.com/\x1b\\some other text");
    screen.redraw();
    await draw(frame);
    assert.deepEqual(cellsOf(terminal), before);
  }));

test("tmux shows each frame of a run with scrolls, wide characters and a full last row", async () => {
  const frames = [
    ["header", ...entries(1, 4), "x".repeat(20)],
    ["header", ...entries(2, 4), "x".repeat(19) + "y"],
    ["header", ...entries(0, 4), "x".repeat(18) + "日"],
    ["日本語 ✅ e\u0301 end", "a日本語", "\x1b[41mred\x1b[0m", link("link"), "", "x".repeat(18) + "😀"],
    ["a日本語", "日本語 end", "re", "", "", "x".repeat(19) + "→"],
    ["last"],
  ];
  const [opening, ...updates] = await withScreen({ rows: 6 }, async ({ terminal, draw }) => {
    const bytes = [terminal.writes.join("")];
    for (const frame of frames) bytes.push(await draw(frame));
    return bytes;
  });
  await withFolder((folder) => {
    updates.forEach((bytes, at) => writeFileSync(join(folder, `${at}`), at === 0 ? opening + bytes : bytes));
    const replay = `stty -echo; for file in '${folder}'/*; do cat "$file"; read line; done`;
    return withSession("tmux", replay, { columns: 20, rows: 6 }, async (session) => {
      for (const frame of frames) {
        await session.sees((lines) => assert.deepEqual(lines, frame.map(stripAnsi)), { screenOnly: true });
        await session.type("\r");
      }
    });
  });
}, { needs: "tmux" });
