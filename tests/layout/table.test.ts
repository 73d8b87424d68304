import assert from "node:assert/strict";
import PeerTable from "cli-table3";
import { table } from "../../layout.ts";
import { run, test } from "../rig/runtime.ts";
import { columnsOf, lines, red, render } from "./rig.ts";

const FILES = [{ name: "a.txt", size: 812 }, { name: "photo.png", size: 48213 }];

test("a table is a header, a rule and aligned columns, with no spaces at the ends of its lines", () => {
  assert.equal(table(FILES), lines("name        size", "─────────  ─────", "a.txt        812", "photo.png  48213"));
  assert.equal(table([["a", "b", ""], ["cc", "ddd", null], ["e"]]), lines("a   b", "cc  ddd", "e"));
});

test("awk reads the fields of a table", async () => {
  const { stdout } = await run(["awk", "NR > 2 { print $1; total += $2 } END { print total }"], {
    input: table(FILES),
  });
  assert.equal(stdout, "a.txt\nphoto.png\n49025\n");
}, { needs: "awk" });

test("a table with a border is what cli-table3 draws", () => {
  const [header, rows] = [["Name", "Size"], [["名前", 5], ["two\nlines", 48213]]];
  const peer = new PeerTable({
    head: header,
    colAligns: ["left", "right"],
    style: { head: [], border: [], compact: true },
  });
  peer.push(...rows);
  assert.equal(table(rows, { header, border: "single" }), peer.toString());
});

test("each border has its own joints", () => {
  const drawn = (border) => table([{ a: 1, b: 2 }], { border }).replace(/[ \nab12]/g, "").replace(/(.)\1\1/g, "$1");
  assert.equal(drawn("rounded"), "╭─┬─╮│├─┼─┤│╰─┴─╯");
  assert.equal(drawn("double"), "╔═╦═╗║╠═╬═╣║╚═╩═╝");
  assert.equal(drawn("heavy"), "┏━┳━┓┃┣━╋━┫┃┗━┻━┛");
  assert.equal(drawn("ascii"), "+-+-+|+-+-+|+-+-+");
});

test("borderStyle styles the rule of a table with no border", () => {
  assert.equal(table([{ a: "b" }], { borderStyle: "red" }), lines("a", red("─"), "b"));
});

test("emoji and Japanese line up in their column", async () => {
  const rows = ["✅ ok", "👨‍👩‍👧", "名前", "🇯🇵", "e\u0301", "plain"].map((cell) => [cell, "x"]);
  assert.deepEqual(await columnsOf("x", table(rows)), Array(6).fill([7]));
});

test("the keys of all records make the columns, but inherited ones do not", () => {
  assert.equal(table([{ a: "x" }, { note: "y", a: "z" }]), lines("a  note", "─  ────", "x", "z  y"));
  assert.equal(table([{ a: "x" }, { constructor: "y" }]), lines("a  constructor", "─  ───────────", "x", "   y"));
});

test("a header names the columns, picks keys, or is left out", () => {
  assert.equal(table([["x", "y"]], { header: ["A"] }), lines("A", "─  ─", "x  y"));
  assert.equal(table([["x"]], { header: ["A", "B"] }), lines("A  B", "─  ─", "x"));
  const rows = [{ a: "x", b: "y", c: "z" }];
  assert.equal(table(rows, { header: ["A", "B"] }), lines("A  B  c", "─  ─  ─", "x  y  z"));
  assert.equal(table(rows, { header: ["c", "d", "a"] }), lines("c  d  a", "─  ─  ─", "z     x"));
  assert.equal(table(rows, { header: true }), lines("a  b  c", "─  ─  ─", "x  y  z"));
  assert.equal(table(rows, { header: false }), "x  y  z");
  class File {
    name = "x.ts";
    get type() {
      return "ts";
    }
  }
  assert.equal(table([new File()], { header: ["name", "type"] }), lines("name  type", "────  ────", "x.ts  ts"));
});

test("a table with no rows is its header, or nothing", () => {
  assert.equal(table([]), "");
  assert.equal(table([], { header: ["A"] }), lines("A", "─"));
});

test("a cell may be any value", () => {
  const loop = { name: "a" };
  loop.self = loop;
  const cells = [
    [null, ""],
    [undefined, ""],
    [false, "false"],
    [0, "0"],
    [10n, "10"],
    [Symbol("s"), "Symbol(s)"],
    [new Date(0), "1970-01-01T00:00:00.000Z"],
    [new Date(NaN), "Invalid Date"],
    [new Error("no"), "Error: no"],
    [new URL("https://example.com/"), "https://example.com/"],
    [[1, "a", null], '[1, "a", null]'],
    [new Map([["a", 1]]), '[["a", 1]]'],
    [Object.create(null), "{}"],
    [loop, '{ name: "a", self: [Circular] }'],
    [[[[[[1]]]]], "[[[[[Array]]]]]"],
    [Math.max, "[Function max]"],
    [{ toString: () => assert.fail() }, "[Unreadable]"],
  ];
  for (const [value, text] of cells) assert.equal(table([[value]]), text);
});

test("numbers are aligned right, also formatted ones and the other cells of their column", () => {
  const column = (...cells) => table(cells.map((cell) => [cell])).split("\n");
  assert.deepEqual(column(1, 100n, "-"), ["  1", "100", "  -"]);
  assert.deepEqual(column("1.2MB", "45%", "-1,234.5", red("7")), [
    "   1.2MB",
    "     45%",
    "-1,234.5",
    `       ${red("7")}`,
  ]);
  assert.deepEqual(column("a", "word", 1), ["a", "word", "   1"]);
  assert.deepEqual(column("1.2.3", "2024-01-01"), ["1.2.3", "2024-01-01"]);
});

test("a column's align, width, maxWidth and overflow apply to it alone", () => {
  const drawn = (column, cell = "ab cd") => table([["x", cell, "y"]], { columns: [undefined, column] });
  assert.equal(drawn({ width: 7.5 }), "x  ab cd    y");
  assert.equal(drawn({ width: 7, align: "right" }), "x    ab cd  y");
  assert.equal(drawn({ width: 7, align: "center" }), "x   ab cd   y");
  assert.equal(drawn({ width: 3, align: "left" }, 1), "x  1    y");
  assert.equal(drawn({ maxWidth: 7 }), "x  ab cd  y");
  assert.equal(drawn({ maxWidth: 2 }), lines("x  ab  y", "   cd"));
  assert.equal(drawn({ maxWidth: 2, overflow: "truncate" }), "x  a…  y");
});

test("a table that is too wide wraps its widest columns first", () => {
  const rows = [["short", "one two three four", "aaa bbb ccc"]];
  assert.equal(table(rows, { width: 33 }), lines("short  one two three  aaa bbb ccc", "       four"));
  assert.equal(table(rows, { width: 23 }), lines("short  one two  aaa bbb", "       three    ccc", "       four"));
});

test("a column with a width gives way after the others", () => {
  const drawn = (width) => table([["aaaaaa", "bbbb"]], { width, columns: [{ width: 6 }] });
  assert.equal(drawn(10), lines("aaaaaa  bb", "        bb"));
  assert.equal(drawn(7), lines("aaa  bb", "aaa  bb"));
});

test("numbers are the last to be cut, and a cut one ends in an ellipsis", () => {
  for (const number of [1234567, "1234567"]) {
    assert.equal(table([["abcd", number]], { width: 11 }), lines("ab  1234567", "cd"));
    assert.equal(table([["ab", number]], { width: 9 }), lines("a 1234567", "b"));
  }
  assert.equal(table([["a", 1234567]], { width: 7 }), "a 1234…");
  assert.equal(table([[1234]], { columns: [{ width: 2, overflow: "wrap" }] }), lines("12", "34"));
  assert.equal(table([["0123"]], { columns: [{ width: 2 }] }), lines("01", "23"));
});

test("a table fills its width with its last column of text that may grow", async () => {
  const drawn = (columns) => table([["a", "b", 1]], { width: 33 / 2, border: "ascii", columns }).split("\n")[1];
  assert.equal(drawn([]), "| a | b    | 1 |");
  assert.equal(drawn([{}, { maxWidth: 2 }]), "| a   | b  | 1 |");
  assert.equal(drawn([{ width: 1 }, { width: 1 }]), "| a | b |    1 |");
  assert.equal(drawn(Array(3).fill({ width: 1 })), "| a | b | 1 |   ");
  for (const row of await render(table(FILES, { width: 81 / 2, border: "heavy" }))) assert.equal(row.width, 40);
});

test("with too many columns for its width, a table shows the first ones", () => {
  assert.equal(table([Array(20).fill("abc")], { width: 12 }), "abc abc abc…");
});
