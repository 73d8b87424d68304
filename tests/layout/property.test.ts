// Random content in random layouts, at every width, as a terminal emulator shows them.

import assert from "node:assert/strict";
import process from "node:process";
import stringWidth from "string-width";
import stripAnsi from "strip-ansi";
import { box, sideBySide, table } from "../../layout.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { TestTerminal } from "../rig/terminal.ts";
import { render } from "./rig.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 25);
const WIDEST = 30;

const LETTERS = ["a", "bc", "defgh", "42", "日", "本語", "한", "e\u0301", "✅", "😀", "👍🏽", "👨‍👩‍👧", "🇯🇵", "❤️"];
const SPACES = [" ", " ", "   ", "\t", "\n", "\r\n", "\r"];
const STYLES = ["31", "39", "1", "7", "4:3", "0", "44", "1;38;2;1;2;3"].map((code) => `\x1b[${code}m`);
const LINKS = ["\x1b]8;;https://example.com/\x1b\\", "\x1b]8;id=1;https://example.org/\x07", "\x1b]8;;\x1b\\"];
const MOVES = ["\x1b[2J", "\x1b[5A", "\x9b9C", "\x1bM", "\x1bc", "\b", "\v", "\f", "\x85"];
const MODES = ["\x1b[?1049h", "\x1b[?7l", "\x1b[4h", "\x1b(0", "\x0e", "\x1b[6n", "\x1b]0;title\x07", "\u202e"];
const BROKEN = ["\x1b", "\x1b[3", "\x1b]8;;", "\x1bP", "\0", "\x7f"];
const PIECES = [...LETTERS, ...LETTERS, ...SPACES, ...STYLES, ...LINKS, ...MOVES, ...MODES, ...BROKEN];
const BORDERS = ["rounded", "single", "double", "heavy", "ascii"];
const STYLE_OR_LINK = /\x1b\[[\d;:]*m|\x1b\]8;[!-~]*?\x1b\\/g;

/** Each makes random content and options, and gives a function that draws them at a width. */
const LAYOUTS = {
  box(random, text, more) {
    const content = text(25);
    const options = {
      title: random.pick([undefined, text(5)]),
      height: random.pick([undefined, undefined, 1 + random.below(8)]),
      padding: random.pick([undefined, 0, 2, { x: 3 }]),
      align: random.pick(["left", "center", "right"]),
      border: random.pick([...BORDERS, "none"]),
      overflow: random.pick(["wrap", "truncate"]),
    };
    return (width) => box(content, { ...options, ...more, width });
  },
  table(random, text, more) {
    const some = (most, make) => Array.from({ length: 1 + random.below(most) }, make);
    const rows = some(3, () => some(4, () => random.pick([text(8), text(8), random.below(100_000), null])));
    const options = {
      header: random.pick([undefined, some(4, () => text(3))]),
      border: random.pick(BORDERS),
      columns: some(4, () => ({
        [random.pick(["width", "maxWidth"])]: random.pick([undefined, random.below(8)]),
        align: random.pick([undefined, "center", "right"]),
        overflow: random.pick([undefined, "wrap", "truncate"]),
      })),
    };
    return (width) => table(rows, { ...options, ...more, width });
  },
  sideBySide(random, text, more) {
    const [left, right] = [LAYOUTS.box(random, text, more), LAYOUTS.table(random, text, more)];
    const [gap, align] = [random.below(3), random.pick(["top", "center", "bottom"])];
    const loose = text(10);
    return (width) => {
      if (width === undefined) return sideBySide([loose, left(), loose, right()], { gap, align, ...more });
      const half = Math.floor(width / 2);
      const fittedGap = Math.min(gap, half);
      return sideBySide([left(half - fittedGap), right(width - half)], { gap: fittedGap, align, ...more });
    };
  },
};

function* resultsOf(layout, pieces, more = {}) {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const draw = layout(random, (most) => random.text(pieces, most), more);
    for (const width of [undefined, ...Array(WIDEST + 1).keys()]) {
      const result = draw(width);
      yield { result, width, label: `seed ${seed}, width ${width}: ${JSON.stringify(result)}` };
    }
  }
}

for (const [name, layout] of Object.entries(LAYOUTS)) {
  test(`${name}: every line has one width, no style leaks, and the terminal obeys nothing`, async () => {
    const terminal = new TestTerminal({ columns: 400 });
    const modes = { ...terminal.xterm.modes };
    for (const { result, width, label } of resultsOf(layout, PIECES)) {
      assert.doesNotMatch(result.replace(STYLE_OR_LINK, ""), /[\0-\t\v-\x1f\x7f-\x9f\u202e]/, label);
      const rows = await render(result, terminal);
      assert.equal(rows.length, result.split("\n").length, label);
      for (const row of rows) {
        assert.equal(row.width, width ?? rows[0].width, label);
        assert.ok([row.end, ...row.cells.filter(({ text }) => /[─-╿|+-]/.test(text))].every((c) => c.isPlain), label);
      }
      assert.deepEqual({ ...terminal.xterm.modes }, modes, label);
    }
    assert.equal(terminal.replies, "");
  });

  test(`${name}: plain text gives no escape sequence, and lines of one width with ambiguousIsWide`, () => {
    const pieces = [...LETTERS, ...SPACES, "±", "…", "Ω"];
    for (const { result, width, label } of resultsOf(layout, pieces, { ambiguousIsWide: true })) {
      assert.ok(!result.includes("\x1b"), label);
      const widths = result.split("\n").map((line) => stringWidth(line, { ambiguousIsNarrow: false }));
      assert.deepEqual(new Set(widths), new Set([width ?? widths[0]]), label);
    }
  });
}

test("a table with no border is never too wide, and no line of it ends in a space", () => {
  const pieces = [...LETTERS, ...SPACES, ...STYLES];
  for (const { result, width = Infinity, label } of resultsOf(LAYOUTS.table, pieces, { border: "none" })) {
    for (const line of stripAnsi(result).split("\n")) {
      assert.ok(stringWidth(line) <= width && !line.endsWith(" "), label);
    }
  }
});

test("wrapping loses no character while each column has two cells", () => {
  const random = seeded(1);
  const lettersOf = (text) => stripAnsi(text).replace(/[\s|]/g, "");
  for (let round = 0; round < ROUNDS * 20; round++) {
    const cells = Array.from({ length: 3 }, () => `x${random.text([...LETTERS, ...SPACES, ...STYLES], 12)}`);
    const rows = table([cells], { border: "ascii", width: 10 + random.below(WIDEST) }).split("\n").slice(1, -1);
    const columns = cells.map((_, index) => rows.map((row) => row.split("|")[index + 1]).join(""));
    assert.deepEqual(columns.map(lettersOf), cells.map(lettersOf));
    const boxed = box(cells[0], { border: "none", width: 2 + random.below(WIDEST) });
    assert.equal(lettersOf(boxed), lettersOf(cells[0]));
  }
});
