// The quick paths for usual text, held to the general ones on text that is anything but.

import assert from "node:assert/strict";
import { skipSequence, walk } from "../../ansi/scanner.ts";
import { attributesOf, codeOf, soleCode } from "../../ansi/pen.ts";
import { sliceAnsi, stripAnsi, visibleLength, wrapAnsi } from "../../mod.ts";
import { Clusters } from "../../text/width.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";

const WILD = [
  ..."\x1b\x1b\x1b[[]PX^_\\\x07\x18\x1a\x7f\x90\x98\x9b\x9c\x9d\x9f;1 m(a\r\n日±",
  ..."\u0301\u200d\ufe0f\u0600\u0915\u094d\u1100\u1161\uac00⚙😀🏻🇯🇵",
  "\ud83d",
  "\x1b[31m",
  "\x1bPtmux;",
];

test("strip, width, slice and wrap all see the sequences that the scanner does", () => {
  const random = seeded(1);
  for (let round = 0; round < 30_000; round++) {
    const text = random.text(WILD, 12);
    let [plain, whole, width] = ["", "", 0];
    walk(text, (run) => (plain += run, whole += run), (sequence) => whole += sequence);
    for (const clusters = new Clusters(plain); clusters.next();) width += clusters.width;
    assert.deepEqual([stripAnsi(text), visibleLength(text)], [plain, width], escape(text));
    assert.deepEqual([sliceAnsi(text, 1, 4), wrapAnsi(text, 3)], [sliceAnsi(whole, 1, 4), wrapAnsi(whole, 3)]);
  }
});

test("an SGR sequence that is read in place has the one attribute that it seems to", () => {
  const random = seeded(2);
  let read = 0;
  for (let round = 0; round < 30_000; round++) {
    const sequence = `\x1b[${random.text(["38", "48;5", "58;2", ";", ";1", ";", "0", "2", "5", "4", ":", "?"], 5)}m`;
    const code = soleCode(sequence, 0, skipSequence(sequence, 0));
    if (code >= 0) read++, assert.deepEqual(attributesOf(sequence).map(codeOf), [code], escape(sequence));
  }
  assert.ok(read > 1000);
});
