import assert from "node:assert/strict";
import stringWidth from "string-width";
import peerWrap from "wrap-ansi";
import {
  humanSize,
  humanTime,
  pad,
  sanitize,
  sliceAnsi,
  stripAnsi,
  truncate,
  visibleLength,
  wrapAnsi,
} from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { show } from "../rig/terminal.ts";

const STYLES = ["1", "2", "22", "3", "4:3", "24", "31", "39", "0", "", "1;38;2;1;2;3", "48;5;0", "49"].map((code) =>
  `\x1b[${code}m`
);
const PIECES = ["a", "bc", "defgh", " ", " ", "  ", "日", "本語", "e\u0301", "😀", "🇯🇵", ...STYLES];

test("strip takes out every kind of sequence", () => {
  const sequences = [
    "\x1b]0;D:\\my dir\x07",
    "\x1b=",
    "\x1b[4:3m",
    "\x9b1m",
    "\x1bPq\x1b\\",
    "\x1b_G;a\x9c",
    "\x1b(0",
    "\x1b[1;\x1b[m",
  ];
  for (const sequence of sequences) assert.equal(stripAnsi(`a${sequence}b\n`), "ab\n");
});

test("plain words wrap as in wrap-ansi", () => {
  const random = seeded(4);
  for (let round = 0; round < 1500; round++) {
    const text = Array.from({ length: 1 + random.below(9) }, () => "x".repeat(1 + random.below(14))).join(
      random.pick([" ", " ", "\n"]),
    );
    const [width, hard] = [2 + random.below(15), round % 2 === 0];
    assert.equal(wrapAnsi(text, width, { hard }), peerWrap(text, width, { hard }), `${width} ${text}`);
  }
});

test("wrapping loses no character, overflows no line, and breaks the same with and without styles", () => {
  const random = seeded(5);
  for (let round = 0; round < 2000; round++) {
    const [text, width, trim] = [random.text([...PIECES, "\n"], 25), 2 + random.below(12), round % 2 === 0];
    const wrapped = wrapAnsi(text, width, { trim });
    const dropped = trim ? /[ \n]/g : /\n/g;
    assert.equal(stripAnsi(wrapped).replace(dropped, ""), stripAnsi(text).replace(dropped, ""));
    assert.equal(stripAnsi(wrapped), wrapAnsi(stripAnsi(text), width, { trim }));
    for (const line of wrapped.split("\n")) assert.ok(stringWidth(line) <= width, JSON.stringify([text, width]));
  }
});

test("each wrapped line, and each slice, looks alone as it did in place", async () => {
  const random = seeded(6);
  const drawn = async (text) => (await show(text, { columns: 200, rows: 1, knowsEmoji: false }).cells());
  for (let round = 0; round < 40; round++) {
    const text = random.text(["a", "bc", "defgh", " ", ...STYLES], 25);
    const inPlace = await drawn(text);
    const alone = await drawn(wrapAnsi(text, 4, { trim: false }).split("\n").map((line) => `${line}|\x1b[0m`).join(""));
    assert.deepEqual(alone.filter((cell) => cell !== "|"), inPlace);
    const [start, end] = [random.below(10), random.below(20)];
    assert.deepEqual(await drawn(`${sliceAnsi(text, start, end)}|`), [...inPlace.slice(start, end), "|"]);
  }
});

test("wrap keeps blank lines and other sequences, and turns tabs into spaces", () => {
  assert.equal(wrapAnsi("a\tb\r\n\r\nc \x1b]2;t\x07 d\n", 9), "a       b\n\nc \x1b]2;t\x07 d\n");
  assert.equal(wrapAnsi("a \x1b]2;t\x07 b\x1b[K", 1), "a\x1b]2;t\x07\nb\x1b[K");
  assert.equal(wrapAnsi("日本", 1), "日\n本");
  assert.throws(() => wrapAnsi("a", 0), RangeError);
});

test("a slice has its styles, and never half a character", async () => {
  const text = "\x1b[1;38;2;1;2;3mabcdef\x1b[0mgh";
  assert.deepEqual(await show(sliceAnsi(text, 2, 4)).cells(), ["c fg#010203 bold", "d fg#010203 bold"]);
  assert.equal(sliceAnsi(text, 6, 8), "gh");
  assert.deepEqual([sliceAnsi("日本語", 1, 5), sliceAnsi("日本語", 1, 2), sliceAnsi("abc", -2), sliceAnsi("abc", 9)], [
    "本",
    "",
    "bc",
    "",
  ]);
});

test("slice and truncate are never wider than asked", () => {
  const random = seeded(7);
  for (let round = 0; round < 3000; round++) {
    const [text, start, width] = [random.text([...PIECES, "🇯", "\u200d"], 12), random.below(8), random.below(12)];
    assert.ok(visibleLength(sliceAnsi(text, start, start + width)) <= width);
    const options = {
      position: random.pick(["start", "middle", "end"]),
      ellipsis: random.pick(["…", "...", "", "日"]),
    };
    assert.ok(visibleLength(truncate(text, width, options)) <= width);
  }
});

test("truncate and pad", () => {
  assert.deepEqual(["end", "middle", "start"].map((position) => truncate("abcdefgh", 5, { position })), [
    "abcd…",
    "ab…gh",
    "…efgh",
  ]);
  assert.deepEqual([truncate("abc", 3), truncate("abcd", 2, { ellipsis: "..." })], ["abc", ".."]);
  assert.deepEqual(["left", "right", "center"].map((align) => pad("日", 5, align)), ["日   ", "   日", " 日  "]);
});

test("an ellipsis is drawn as the first character that it replaces", async () => {
  assert.equal(truncate("\x1b[44municorn\x1b[49m", 4), "\x1b[44muni…\x1b[49m");
  const random = seeded(9);
  const drawn = (text) => show(`${text}|`, { columns: 200, rows: 1, knowsEmoji: false }).cells();
  for (let round = 0; round < 90; round++) {
    const text = `${random.text(["a", "bc", ...STYLES], 12)}def${random.text(["g", "hi", ...STYLES], 12)}jkl`;
    const [position, head, tail] = [["end", 4, 0], ["middle", 2, 2], ["start", 0, 4]][round % 3];
    const cells = (await drawn(text)).slice(0, -1);
    const expected = [...cells.slice(0, head), `…${cells[head].slice(1)}`, ...cells.slice(cells.length - tail), "|"];
    assert.deepEqual(await drawn(truncate(text, 5, { position })), expected, JSON.stringify([text, position]));
  }
  const ownStyle = truncate("\x1b[31mabcdef\x1b[39m", 3, { position: "middle", ellipsis: "\x1b[1m…\x1b[0m" });
  assert.deepEqual(await drawn(ownStyle), ["a fg1", "… fg1 bold", "f fg1", "|"]);
});

test("with ambiguousIsWide, text is cut, padded and wrapped as string-width then measures it", () => {
  const wide = { ambiguousIsWide: true };
  const peer = (text) => stringWidth(text, { ambiguousIsNarrow: false });
  assert.deepEqual([sliceAnsi("αβγ", 2, 4, wide), sliceAnsi("αβγ", -2, Infinity, wide)], ["β", "γ"]);
  assert.deepEqual([truncate("αβγ", 4, wide), truncate("abcde", 4, wide), pad("α", 3, "right", wide)], [
    "α…",
    "ab…",
    " α",
  ]);
  assert.deepEqual([wrapAnsi("αβ γ", 5, wide), wrapAnsi("α\tb", 20, wide)], ["αβ\nγ", "α      b"]);
  const random = seeded(10);
  for (let round = 0; round < 1000; round++) {
    const [text, width] = [random.text([...PIECES, "α", "±→"], 12), 2 + random.below(9)];
    const cut = truncate(text, width, { ...wide, position: random.pick(["start", "middle", "end"]) });
    for (const line of [cut, sliceAnsi(text, 1, width + 1, wide), ...wrapAnsi(text, width, wide).split("\n")]) {
      assert.equal(peer(pad(line, width, "center", wide)), width, JSON.stringify([text, width]));
    }
  }
  for (const call of [() => pad("", 1, "left", { wide: true }), () => sliceAnsi("", 0, 1, { ambiguousIsWide: 1 })]) {
    assert.throws(call, /^TypeError: Cannot (pad|slice) text/);
  }
});

test("a cluster that a sequence splits is as wide as a whole one, before a tab too", () => {
  for (const cluster of ["⚙\ufe0f", "👍🏽", "🇯🇵", "👨\u200d👩\u200d👧", "1\ufe0f\u20e3", "\u1112\u1161\u11ab", "क्षि"]) {
    const [width, points] = [stringWidth(cluster), [...cluster]];
    for (let at = 1; at < points.length; at++) {
      const split = points.toSpliced(at, 0, "\x1b[31m").join("");
      const results = [
        wrapAnsi(`${split}\tx`, 20),
        pad(split, 4),
        truncate(`${split}abc`, width + 1),
        sliceAnsi(`${split}a`, width),
      ];
      const spaces = (count) => " ".repeat(count - width);
      assert.deepEqual(results.map(stripAnsi), [`${cluster}${spaces(8)}x`, cluster + spaces(4), `${cluster}…`, "a"]);
    }
  }
});

test("sanitized text cannot touch anything around it", async () => {
  const hostile = [
    ..."a\n\r\t\b\x0e\x85\u202e\u2066\x07",
    "\x1b[2J",
    "\x1b[A",
    "\x1bc",
    "\x1b(0",
    "\x1b[8m",
    "\x1b[>4;2m",
    "\x1b]0;",
    "\x1b[38;5m",
    "\x9b",
    "\x1b",
  ];
  const random = seeded(8);
  for (let round = 0; round < 80; round++) {
    const safe = sanitize(random.text(hostile, 8));
    const terminal = show(`top\n<${safe}q`, { knowsEmoji: false });
    assert.match((await terminal.lines()).join("\n"), /^top\n<[a ]*q$/);
    assert.equal((await terminal.cells(2)).at(-1), "q");
    assert.equal(sanitize(safe), safe);
  }
  assert.equal(sanitize("\x1b]8;;http://a\x07b\x1b[31mc"), "\x1b]8;;http://a\x1b\\b\x1b[31mc\x1b]8;;\x1b\\\x1b[39m");
});

test("large and hostile input comes out right", () => {
  const words = "\x1b[31mword\x1b[39m 日本 ".repeat(130_000);
  assert.equal(wrapAnsi(words, 80).split("\n").length, 130_000 / 8);
  const open = `a\x1b[${"1;".repeat(100_000)}`;
  assert.deepEqual([stripAnsi(open), visibleLength(open), wrapAnsi(open, 5), sanitize(open), sliceAnsi(open, 0)], [
    "a",
    1,
    "a",
    "a",
    "a",
  ]);
  assert.equal(visibleLength(`a${"\u0301".repeat(200_000)}`), 1);
});

test("sizes and times", () => {
  assert.deepEqual([0, 512, 999.6, 1234, 999_949, 999_999, 2 ** 53, -1234].map((bytes) => humanSize(bytes)), [
    "0B",
    "512B",
    "1.0KB",
    "1.2KB",
    "999.9KB",
    "1.0MB",
    "9.0PB",
    "-1.2KB",
  ]);
  assert.deepEqual([1023, 1234, 2 ** 20 - 1].map((bytes) => humanSize(bytes, { binary: true })), [
    "1023B",
    "1.2KiB",
    "1.0MiB",
  ]);
  assert.deepEqual([0, 45, 59.9, 330, 3720, 302_400].map((seconds) => humanTime(seconds)), [
    "0s",
    "45s",
    "59s",
    "5m30s",
    "1h2m",
    "3d12h",
  ]);
  assert.deepEqual([330, 3725, 90_000].map((seconds) => humanTime(seconds, { style: "clock" })), [
    "05:30",
    "01:02:05",
    "1d 01:00:00",
  ]);
  assert.throws(() => humanSize(NaN), RangeError);
});
