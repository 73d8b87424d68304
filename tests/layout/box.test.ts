import assert from "node:assert/strict";
import boxen from "boxen";
import { box, sideBySide, table } from "../../layout.ts";
import { test } from "../rig/runtime.ts";
import { columnsOf, lines, link, red, render } from "./rig.ts";

test("a box is rounded, fits its content, and has a space at each side", () => {
  assert.equal(box("one\nthree"), lines("╭───────╮", "│ one   │", "│ three │", "╰───────╯"));
  assert.equal(box(""), lines("╭──╮", "│  │", "╰──╯"));
});

test("each border has the characters that boxen gives it", () => {
  const names = { rounded: "round", single: "single", double: "double", heavy: "bold", ascii: "classic" };
  for (const [border, borderStyle] of Object.entries(names)) {
    assert.equal(box("日本\na", { border }), boxen("日本\na", { borderStyle, padding: { left: 1, right: 1 } }));
  }
  assert.equal(box("ab\nc", { border: "none" }), lines(" ab ", " c  "));
});

test("a title stands in the top border, widens the box, and is cut to a width", () => {
  assert.equal(box("a", { title: "Log" }), lines("╭─ Log ─╮", "│ a     │", "╰───────╯"));
  const top = (options) => box("", options).split("\n")[0];
  assert.equal(top({ title: "Log", width: 7 }), "╭ Log ╮");
  assert.equal(top({ title: "Downloads", width: 9 }), "╭ Down… ╮");
  assert.equal(top({ title: "Log", width: 4 }), "╭──╮");
  assert.equal(top({ title: "a\nb\x1b[2J" }), "╭─ a b ─╮");
  assert.equal(box("a", { title: "Log", border: "none" }), lines(" Log ", " a   "));
});

test("a width is the outer one, is rounded down, and is 0 at the least", async () => {
  for (const [width, cells] of [[81 / 2, 40], [12, 12], [1.9, 1], [-3, 0], [-Infinity, 0], [Infinity, 9]]) {
    for (const row of await render(box("hello", { width }))) assert.equal(row.width, cells);
  }
});

test("a height adds empty rows, or leaves out the last ones", () => {
  assert.equal(box("a", { height: 4.9 }), lines("╭───╮", "│ a │", "│   │", "╰───╯"));
  assert.equal(box("aa bb\ncc", { width: 6, height: 3 }), lines("╭────╮", "│ aa │", "╰────╯"));
  assert.equal(box("a", { height: 2 }), lines("╭───╮", "╰───╯"));
  assert.equal(box("a\nb", { height: 1 }), " a ");
  assert.equal(box("a", { height: -1 }), "");
});

test("padding is a number or has two directions, and gives way to the text", () => {
  assert.equal(box("a", { padding: 0 }), lines("╭─╮", "│a│", "╰─╯"));
  assert.equal(box("a", { padding: { x: 2 } }), lines("╭─────╮", "│  a  │", "╰─────╯"));
  for (const padding of [1, { y: 1 }]) {
    assert.equal(box("a", { padding }), lines("╭───╮", "│   │", "│ a │", "│   │", "╰───╯"));
  }
  assert.equal(box("日", { padding: 3, width: 4, height: 3 }), lines("╭──╮", "│日│", "╰──╯"));
});

test("align places each line", () => {
  const inside = (align) => box("a\nbcd", { align, width: 9 }).split("\n").slice(1, -1);
  assert.deepEqual(inside("left"), ["│ a     │", "│ bcd   │"]);
  assert.deepEqual(inside("center"), ["│   a   │", "│  bcd  │"]);
  assert.deepEqual(inside("right"), ["│     a │", "│   bcd │"]);
});

test("a long line wraps under its indentation, or is truncated", () => {
  const bare = (text, options) => box(text, { border: "none", padding: 0, width: 7, ...options });
  assert.equal(bare("one two three"), lines("one two", "three  "));
  assert.equal(bare("  one two"), lines("  one  ", "  two  "));
  assert.equal(bare(red("  one two")), lines(`  ${red("one")}  `, `  ${red("two")}  `));
  assert.equal(bare("      one two"), "one two");
  assert.equal(bare("one two three", { overflow: "truncate" }), "one tw…");
  assert.equal(bare(red("one two   "), { overflow: "truncate" }), red("one two"));
});

test("borderStyle, as a name or a function, styles the border and nothing else", async () => {
  for (const borderStyle of ["green", (text) => `\x1b[32m${text}`]) {
    const results = [
      box("a", { title: "b", borderStyle }),
      table([{ a: "b", c: 1 }], { border: "single", borderStyle }),
    ];
    for (const { cells, end } of await render(results.join("\n"))) {
      for (const { text, color } of [...cells, end]) assert.equal(color, /[─-╿]/.test(text) ? 2 : -1, text);
    }
  }
});

test("tabs stop at every 8 cells of the content", () => {
  assert.equal(box("a\tb\n日本\tc"), lines("╭───────────╮", "│ a       b │", "│ 日本    c │", "╰───────────╯"));
});

test("CR LF and a lone CR end a line, and a line break at the very end starts none", () => {
  for (const text of ["a\r\nb", "a\rb", "a\r\r\nb", "a\nb\n", "a\r\nb\r\n"]) assert.equal(box(text), box("a\nb"));
  assert.equal(box("a\n\n").split("\n").length, 4);
});

test("a wide character in one cell becomes an ellipsis", () => {
  assert.equal(box("日本", { width: 3 }), lines("╭─╮", "│…│", "│…│", "╰─╯"));
  assert.equal(table([["日本", "a"]], { columns: [{ width: 1 }] }), lines("…  a", "…"));
});

test("a red link is red and linked on each of its rows, and no border or neighbour is", async () => {
  for (
    const text of [
      red(link("xxx xxx xxx")),
      red(link("xxx\nxxx\nxxx")),
      "\x1b[31m\x1b]8;;https://example.com/\x07xxxxxxxxx",
    ]
  ) {
    const inTable = table([[text, "b"]], { border: "single", columns: [{ width: 3 }] });
    for (const result of [box(text, { width: 7 }), inTable, sideBySide([text, "b\nb"])]) {
      const cells = (await render(result)).flatMap(({ cells, end }) => [...cells, end]);
      const marked = cells.filter((cell) => !cell.isPlain && cell.text !== " ");
      assert.deepEqual(marked, Array(9).fill({ text: "x", color: 1, url: "https://example.com/", isPlain: false }));
    }
  }
});

test("the rows of a wrapped link have one id, so that a terminal treats them as one link", () => {
  const ids = box(link("xxx xxx"), { width: 7 }).match(/id=[^;]+/g);
  assert.deepEqual(ids, [ids[0], ids[0]]);
});

test("a sequence that never ends takes no later line with it", () => {
  assert.equal(box("a\x1b]0;title\nb"), box("a\nb"));
});

test("with ambiguousIsWide, such characters take two cells, and borders are ASCII", () => {
  const ambiguousIsWide = true;
  assert.equal(box("±\nabc", { ambiguousIsWide }), lines("+-----+", "| ±  |", "| abc |", "+-----+"));
  assert.equal(box("±", { ambiguousIsWide, width: 1 }), "~");
  assert.equal(sideBySide(["±\nabc", "d"], { ambiguousIsWide }), lines("±  d", "abc  "));
  assert.equal(table([{ abc: "±", d: "e" }], { ambiguousIsWide }), lines("abc  d", "---  -", "±   e"));
});

test("blocks stand side by side, each as wide as its widest line", () => {
  assert.equal(sideBySide(["a\n日本", "b", "c\nd"]), lines("a    b c", "日本   d"));
  assert.equal(sideBySide(["a", "b"], { gap: 3 }), "a   b");
  assert.equal(sideBySide(["a", "b"], { gap: 0 }), "ab");
  assert.equal(sideBySide([]), "");
});

test("align places a block beside a taller one", () => {
  const placed = (align) => sideBySide(["1\n2\n3", "a"], { align });
  assert.equal(placed("top"), lines("1 a", "2  ", "3  "));
  assert.equal(placed("center"), lines("1  ", "2 a", "3  "));
  assert.equal(placed("bottom"), lines("1  ", "2  ", "3 a"));
});

test("with no gap, characters of two blocks do not join", () => {
  assert.equal(sideBySide(["👍", "🏽"], { gap: 0 }), "👍\u200b🏽");
  assert.equal(sideBySide(["e", "\u0301a"], { gap: 0 }), "ea");
});

test("results nest, and keep their shape", async () => {
  const inner = table([["名前", 1]], { border: "ascii" });
  const result = box(sideBySide([box(inner, { border: "double" }), table([[box("a", { border: "heavy" })]])]));
  assert.equal(
    result,
    lines(
      "╭────────────────────────╮",
      "│ ╔══════════════╗ ┏━━━┓ │",
      "│ ║ +------+---+ ║ ┃ a ┃ │",
      "│ ║ | 名前 | 1 | ║ ┗━━━┛ │",
      "│ ║ +------+---+ ║       │",
      "│ ╚══════════════╝       │",
      "╰────────────────────────╯",
    ),
  );
  assert.deepEqual((await columnsOf("│", result)).slice(1, -1), Array(5).fill([0, 25]));
});
