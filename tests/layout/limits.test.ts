// Wrong arguments, and very large ones.

import assert from "node:assert/strict";
import { box, sideBySide, table } from "../../layout.ts";
import { test } from "../rig/runtime.ts";

test("a wrong argument throws at the call, and the message names it", () => {
  const calls = [
    [() => box(5), TypeError, "Cannot draw box: content must be a string, received 5"],
    [() => box("", null), TypeError, "options must be an object"],
    [() => box("", { widht: 5 }), TypeError, 'unknown option "widht"'],
    [() => box("", { title: 5 }), TypeError, "title must be"],
    [() => box("", { height: "5" }), TypeError, "height must be a number"],
    [() => box("", { padding: -1 }), RangeError, "padding must be"],
    [() => box("", { padding: null }), TypeError, "padding must be"],
    [() => box("", { padding: { y: 0.5 } }), RangeError, "padding.y must be"],
    [() => box("", { padding: { top: 1 } }), TypeError, 'unknown option "padding.top"'],
    [() => box("", { align: "top" }), RangeError, "align must be"],
    [() => box("", { overflow: "hide" }), RangeError, "overflow must be"],
    [() => sideBySide("ab"), TypeError, "blocks must be an array"],
    [() => sideBySide(["a", undefined]), TypeError, "blocks[1] must be a string"],
    [() => sideBySide([], { gap: -1 }), RangeError, "gap must be"],
    [() => sideBySide([], { align: "left" }), RangeError, "align must be"],
    [() => sideBySide([], { ambiguousIsWide: 1 }), TypeError, "ambiguousIsWide must be"],
    [() => table({}), TypeError, "Cannot draw table: rows must be an array, received an object"],
    ...["a", null, new Map(), Promise.resolve([])].map((row) => [() => table([[], row]), TypeError, "rows[1] must be"]),
    [() => table([], { header: "a" }), TypeError, "header must be"],
    [() => table([], { columns: {} }), TypeError, "columns must be an array"],
    [() => table([], { columns: [{}, 5] }), TypeError, "columns[1] must be an object"],
    ...["align", "width", "maxWidth", "overflow"]
      .map((name) => [() => table([], { columns: [{ [name]: true }] }), TypeError, `columns[0].${name} must be`]),
    ...[(options) => box("a", options), (options) => table([{ a: 1 }], options)].flatMap((draw) => [
      [() => draw({ width: NaN }), RangeError, "width must be a number, received NaN"],
      [() => draw({ border: "round" }), RangeError, "border must be one of rounded, single"],
      [() => draw({ borderStyle: 5 }), TypeError, "borderStyle must be"],
      [() => draw({ borderStyle: "gren" }), SyntaxError, '"gren"'],
      [() => draw({ borderStyle: () => {} }), TypeError, "the result of borderStyle must be a string"],
      [() => draw({ borderStyle: (text) => `<${text}>` }), RangeError, "the result of borderStyle must be as wide"],
      [() => draw({ ambiguousIsWide: "yes" }), TypeError, "ambiguousIsWide must be"],
    ]),
  ];
  for (const [call, kind, words] of calls) {
    assert.throws(call, (error) => error instanceof kind && error.message.includes(words), words);
  }
});

test("the arguments are left as they were", () => {
  const frozen = (...items) => Object.freeze(items.map(Object.freeze));
  const options = Object.freeze({ header: frozen("A"), columns: frozen({ maxWidth: 9 }), width: 2 });
  assert.equal(table(frozen(["abc"]), options), "A\n──\nab\nc");
});

/** More than any of the runtimes takes as the arguments of one call. */
const MANY = 700_000;

test("very many rows keep their order", () => {
  const numbers = Array.from({ length: MANY }, (_, row) => row);
  const drawn = table(numbers.map((row) => [row]), { width: 6 });
  assert.ok(drawn === numbers.map((row) => String(row).padStart(6)).join("\n"));
});

test("very many lines, blocks and columns overflow no stack", () => {
  const tall = "a\n".repeat(MANY).trimEnd();
  const bare = { border: "none", padding: 0 };
  assert.ok(box(tall, bare) === tall);
  assert.ok(box("a".repeat(MANY), { ...bare, width: 1 }) === tall);
  assert.ok(table([[tall]]) === tall);
  assert.ok(sideBySide([tall]) === tall);
  assert.ok(sideBySide(Array(MANY).fill("a"), { gap: 0 }) === "a".repeat(MANY));
  assert.ok(table([Array(MANY).fill("a")], { width: 2 * MANY - 1 }) === tall.replaceAll("\n", " "));
});
