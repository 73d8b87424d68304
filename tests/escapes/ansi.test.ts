import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ansi, color, cursor, screen, style } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { root, test } from "../rig/runtime.ts";

const byteOf = (position) => Number(position.slice(0, 2)) * 16 + Number(position.slice(3));
const STANDARD = readFileSync(join(root, "tests/fixtures/ecma48.txt"), "utf8").trim().split("\n").slice(1).map(
  (row) => {
    const [mnemonic, notation, ...positions] = row.split(" ");
    return { mnemonic, notation, bytes: positions.map(byteOf) };
  },
);

test("all 162 control functions have the standard's bytes", () => {
  assert.equal(STANDARD.length, 162);
  for (const { mnemonic, notation, bytes } of STANDARD) {
    const text = String.fromCharCode(...bytes);
    if (notation.startsWith("P")) {
      const values = notation.includes(";") || notation.endsWith("...") ? [2, 1] : [2];
      assert.equal(ansi[mnemonic](...values), `\x1b[${values.join(";")}${text}`, mnemonic);
    } else {
      assert.equal(ansi[mnemonic], notation === "C0" ? text : `\x1b${text.at(-1)}`, mnemonic);
      if (notation !== "Fs") assert.equal(ansi.ControlCode[mnemonic], bytes[0], mnemonic);
    }
  }
});

test("defaults are the standard's, and a count of 0 is nothing", () => {
  assert.deepEqual(
    [ansi.CUU(), ansi.CUP(), ansi.ED(), ansi.SGR(), ansi.GSM(), ansi.TCC(5), ansi.CUU(0), ansi.DL(0), ansi.REP(0)],
    ["\x1b[1A", "\x1b[1;1H", "\x1b[0J", "\x1b[0m", "\x1b[100;100 B", "\x1b[5;32 c", "", "", ""],
  );
  assert.throws(() => ansi.SM(), TypeError);
  assert.throws(() => ansi.FNK(), TypeError);
});

test("the builders write xterm's forms", () => {
  assert.equal(ansi.csi([1, undefined, [4, 3]], "m"), "\x1b[1;;4:3m");
  assert.equal(ansi.osc(7, "file:///a"), "\x1b]7;file:///a\x1b\\");
  assert.equal(ansi.dcs("$qm"), "\x1bP$qm\x1b\\");
  assert.equal(ansi.setMode(7) + ansi.resetMode(7) + ansi.requestMode(7), "\x1b[?7h\x1b[?7l\x1b[?7$p");
});

test("an error names the action, the rule and the value", () => {
  const message = "Cannot move cursor: row must be an integer of 1 or more, received 0";
  assert.throws(() => cursor.moveTo(0, 1), { name: "RangeError", message });
  assert.throws(() => cursor.up("\x1b[2J\x9b"), { name: "TypeError", message: /received "\\u001b\[2J\\u009b"$/ });
  assert.throws(() => color.fgHex("#12"), SyntaxError);
});

test("no call yields a malformed sequence", () => {
  const values = [
    ...[-1, 0, 1, 1.5, 300, NaN, Infinity, 1e21, 2n, null, undefined, true, {}, [], [1, -1], { r: 1, g: 2, b: 300 }],
    ...["", "1", "red", "m", "toString", "normal", "\x07", "a\x1b\\b", "\x9c", "\x1b]2;", "\x18"],
  ];
  const wellFormed =
    /^(\x1b\[[<-?]?[\d;:]*[ -/]*[@-~]|\x1b[\]P][^\0-\x1f\x7f-\x9f]*\x1b\\|\x1b[78]|[^\0-\x1f\x7f-\x9f])*$/;
  // These hand on the text that they are given.
  const passesText = /Text$/;
  let made = 0;
  for (const [name, generate] of [ansi, color, cursor, screen, style].flatMap(Object.entries)) {
    if (typeof generate !== "function" || passesText.test(name)) continue;
    for (const [first, second] of values.flatMap((first) => values.map((second) => [first, second]))) {
      let result;
      try {
        result = generate(first, second);
      } catch (error) {
        if (!error.message.startsWith("Cannot ")) assert.fail(`${name}: ${error.stack}`);
      }
      if (typeof result !== "string") continue;
      assert.match(result, wellFormed, name);
      made++;
    }
  }
  assert.ok(made > 5000);
});

test("tokenize knows each kind, in 7 and 8 bits, and loses nothing", () => {
  const tokens = [
    ["text", "a"],
    ["csi", "\x1b[?1;2 q"],
    ["csi", "\x9b1m"],
    ["control", "\n"],
    ["osc", "\x1b]0;t\x07"],
    ["osc", "\x9d0;t\x9c"],
    ["dcs", "\x1bPa\x07b\x1b\\"],
    ["apc", "\x1b_G\x1b\\"],
    ["pm", "\x9ea\x9c"],
    ["sos", "\x1bXa\x1b\\"],
    ["escape", "\x1b(B"],
    ["invalid", "\x1b[1"],
    ["text", "é"],
    ["invalid", "\x1b]open"],
  ];
  assert.deepEqual(
    ansi.tokenize(tokens.map(([, text]) => text).join("")).map(({ type, text }) => [type, text]),
    tokens,
  );
  const random = seeded(1);
  for (let round = 0; round < 2000; round++) {
    const text = random.text([..."\x1b\x1b[]P\\;1m a\x07\x9b\x9c\x18é"], 12);
    assert.equal(ansi.tokenize(text).map((token) => token.text).join(""), text);
  }
});
