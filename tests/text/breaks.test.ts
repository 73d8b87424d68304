// Where lines break. The rules are those of UAX #14, and for links those of the OSC 8 specification.

import assert from "node:assert/strict";
import stringWidth from "string-width";
import { stripAnsi, style, wrapAnsi } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { show } from "../rig/terminal.ts";

function checkRows(rows, options) {
  for (const [text, width, expected] of rows) {
    assert.equal(wrapAnsi(text, width, options).replaceAll("\n", "|"), expected);
  }
}

test("Chinese and Japanese break between characters, and Latin or Korean words among them stay whole", () => {
  for (const hard of [true, false]) {
    checkRows([
      ["使用 npm 安装这个软件包然后运行", 14, "使用 npm 安装|这个软件包然后|运行"],
      ["请使用TypeScript编写", 12, "请使用|TypeScript编|写"],
      ["a 𠀀𠀁𠀂", 6, "a 𠀀𠀁|𠀂"],
      ["가나 다라마", 8, "가나|다라마"],
    ], { hard });
  }
});

test("no line starts with closing punctuation or a small kana, or ends with an opening bracket", () => {
  checkRows([
    ["你好世界。再见", 8, "你好世|界。再见"],
    ["你好世界, ok", 8, "你好世|界, ok"],
    ["你好世界 。", 8, "你好世|界 。"],
    ["他说道「你好。」", 8, "他说道|「你|好。」"],
    ["あのチョコ", 6, "あの|チョコ"],
    ["abcdefgh。", 8, "abcdefg|h。"],
    ["中文\u00a0字", 5, "中|文\u00a0字"],
    ["好。。。", 4, "好。|。。"],
  ]);
});

test("breakAtHyphens breaks after a hyphen inside a word", () => {
  checkRows([["a well-known fact", 10, "a|well-known|fact"]]);
  checkRows([
    ["a well-known fact", 10, "a well-|known fact"],
    ["a b c d well\u2010known", 14, "a b c d well\u2010|known"],
    ["a well\u2011known", 10, "a|well\u2011known"],
    ["use --verbose", 10, "use|--verbose"],
    ["use -v", 5, "use|-v"],
    ["in utf-8", 7, "in|utf-8"],
  ], { breakAtHyphens: true });
});

test("breakAtUnicodeSpaces breaks at them and trims them, but for those that forbid a break", () => {
  for (const space of "\u1680\u2002\u2003\u2009\u200a\u200b\u205f\u3000") {
    checkRows([[`one${space}two`, 5, "one|two"]], { breakAtUnicodeSpaces: true });
    checkRows([[`one${space}two`, 5, `one${space}|two`]], { breakAtUnicodeSpaces: true, trim: false });
  }
  checkRows([["one\u2003two", 5, "one\u2003two"]], { hard: false });
  for (const space of "\u00a0\u2007\u202f") {
    checkRows([[`one${space}two`, 5, `one${space}two`]], { breakAtUnicodeSpaces: true, hard: false });
  }
});

test("with any options, no character is lost, no line overflows, and styles move no break", () => {
  const pieces = [..."a-  \u3000\u200b日本。」「ャ\n", "word", "e\u0301", "\x1b[1m", "\x1b[m"];
  const random = seeded(1);
  for (let round = 0; round < 5000; round++) {
    const [text, width] = [random.text(pieces, 20), 2 + random.below(9)];
    const [trim, breakAtHyphens, breakAtUnicodeSpaces] = [0, 0, 0].map(() => random.below(2) === 0);
    const options = { trim, breakAtHyphens, breakAtUnicodeSpaces };
    const wrapped = stripAnsi(wrapAnsi(text, width, options));
    const dropped = trim ? /[\s\u200b]/g : /\n/g;
    const label = JSON.stringify([text, width, options]);
    assert.equal(wrapped.replace(dropped, ""), stripAnsi(text).replace(dropped, ""), label);
    assert.equal(wrapped, wrapAnsi(stripAnsi(text), width, options), label);
    for (const line of wrapped.split("\n")) {
      assert.ok(stringWidth(line) <= width && !(trim && /^ | $/.test(line)), label);
    }
  }
});

/** For the first cell of each row, the number by which xterm.js knows its link. */
async function linkNumbers(text) {
  const terminal = show(text);
  const { active } = terminal.xterm.buffer;
  return (await terminal.lines()).map((_, row) => active.getLine(row).getCell(0).extended.urlId);
}

test("a wrapped link is one link to a terminal, and two links stay two", async () => {
  const link = (text) => style.link(text, "https://example.com/a");
  const text = `${wrapAnsi(`${link("one two")} ${link("three four")} plain`, 5)}\n${wrapAnsi(link("five six"), 5)}`;
  assert.deepEqual(await linkNumbers(text), [1, 1, 2, 2, 0, 3, 3]);
});

test("a link keeps its own id and parameters, and one on a single line stays as it is", () => {
  const link = (parameters, text) => `\x1b]8;${parameters};http://a\x1b\\${text}\x1b]8;;\x1b\\`;
  assert.equal(wrapAnsi(link("id=7", "a b"), 1), `${link("id=7", "a")}\n${link("id=7", "b")}`);
  assert.match(wrapAnsi(link("x=1", "a b"), 1), /^\x1b\]8;(x=1:id=[\w-]+);.*\n\x1b\]8;\1;/);
  assert.equal(wrapAnsi(`a ${link("", "b")} c`, 1), `a\n${link("", "b")}\nc`);
});

test("with indent, each line keeps its indentation, and its later rows get the same", () => {
  const keep = (text, width, options) => wrapAnsi(text, width, { indent: "keep", ...options });
  assert.equal(keep("  --force  overwrite files that exist", 24), "  --force  overwrite\n  files that exist");
  assert.equal(
    keep("Use:\r\n\n  \n\tone two \n three four\n", 11),
    "Use:\n\n\n        one\n        two\n three four\n",
  );
  assert.equal(keep("\x1b[4m  one two\x1b[24m", 5), "  \x1b[4mone\x1b[24m\n  \x1b[4mtwo\x1b[24m");
  assert.equal(keep("  abcdef", 5), "  abc\n  def");
  assert.equal(keep("  abcdef g", 5, { hard: false }), "  abcdef\n  g");
  assert.equal(keep(" a b  ", 3, { trim: false }), " a \n b \n  ");
  assert.throws(() => keep("", 1, { indent: 2 }), /indent must be one of keep, received 2/);
});

test("indented text fits any width, and loses nothing", () => {
  for (const line of ["one two three", "日本語 text", "\x1b[1mbold words\x1b[22m"]) {
    for (let width = 2; width <= 24; width++) {
      const rows = stripAnsi(wrapAnsi(`      ${line}`, width, { indent: "keep" })).split("\n");
      assert.ok(
        rows.every((row) => stringWidth(row) <= width && (width < 8 || /^ {6}\S/.test(row))),
        rows.join("\n"),
      );
      assert.equal(rows.join("").replaceAll(" ", ""), stripAnsi(line).replaceAll(" ", ""));
    }
  }
});
