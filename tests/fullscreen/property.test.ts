// Random frames, one after another. The emulator must always show what the last one alone would show.

import assert from "node:assert/strict";
import process from "node:process";
import stringWidth from "string-width";
import { Painter } from "../../fullscreen/painter.ts";
import { createStyleReader } from "../../fullscreen/cell_style.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { TestTerminal } from "../rig/terminal.ts";
import { cellsOf, cursorOf, withScreen } from "./drawing_rig.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 12);
const FRAMES = 25;

const LETTERS = ["a", "m", "bc", "defgh", "0123456789", " ", "    ", "é", "─", "日", "本語", "한", "\t"];
const CLUSTERS = ["→", "e\u0301", "✅", "😀", "👍🏽", "👨‍👩‍👧", "🇯🇵", "❤️", "1️⃣"];
const EFFECTS = ["0", "", "1", "2", "22", "3", "4", "4:3", "24", "7", "27", "9", "53", "1;;3"];
const COLORS = ["31", "92", "39", "44", "49", "38;5;208", "48;2;1;2;3", "1;38;2;200;100;0;45", "48;5;0", "38:5:3;7"];
const STYLES = [...EFFECTS, ...COLORS].map((attribute) => `\x1b[${attribute}m`);
const LINKS = ["\x1b]8;;https://example.com/\x1b\\", "\x1b]8;id=1;https://example.org/\x07", "\x1b]8;;\x1b\\"];
const MOVES = ["\x1b[2J", "\x1b[5A", "\x9b9C", "\x1bM", "\x1bc", "\x1b[2;3r", "\x1b[L", "\b", "\v", "\f", "\r", "\x85"];
const MODES = ["\x1b[?1049l", "\x1b[?7h", "\x1b[?25h", "\x1b[4h", "\x1b(0", "\x1b[>4;2m", "\x0e", "\u202e"];
const OTHERS = ["\x1b[6n", "\x1b]0;title\x07", "\x1bP$qm\x1b\\", "\x07", "\0", "\x7f"];
/** A frame looks as it would without these. */
const HOSTILE = new Set([...MOVES, ...MODES, ...OTHERS]);
const PIECES = [...LETTERS, ...LETTERS, ...LETTERS, ...STYLES, ...LINKS, ...HOSTILE];
/** Parts of sequences and of clusters, whose effect depends on what they meet. */
const FRAGMENTS = [
  "\x1b",
  "\x1b[3",
  "\x1b]8;;",
  "\x1bP",
  "\u0301",
  "\u200d",
  "\ufe0f",
  "🏽",
  "🇯",
  "\ud83d",
  "क्ष",
  "\u0600",
];

/** Frames that each come from the one before. A line is a list of pieces. */
function* framesOf(random, pieces) {
  const randomSize = () => ({ columns: 2 + random.below(30), rows: 1 + random.below(10) });
  const randomLine = () => [
    // Lines that have cells in common show whether the right rows are compared.
    random.pick(["", "log", "log"]),
    ...Array.from({ length: random.below(14) }, () => random.pick(pieces)),
    // Most lines close their styles, or a scroll would change the style of every row.
    ...random.below(4) > 0 ? ["\x1b[0m", LINKS.at(-1)] : [],
  ];
  let size = randomSize();
  const lines = Array.from({ length: 12 }, randomLine);
  const somewhere = () => random.below(size.rows);
  const move = () => lines.splice(somewhere(), 0, ...lines.splice(somewhere(), 1 + random.below(3)));
  function edit() {
    const line = lines[somewhere()];
    line.splice(random.below(line.length), random.below(2), random.pick(pieces));
  }
  const changes = [
    () => size = randomSize(),
    () => lines[somewhere()] = randomLine(),
    () => lines[somewhere()] = [...lines[somewhere()]],
    () => lines[somewhere()] = [],
    () => lines.push(lines.shift()),
    () => lines.unshift(lines.pop()),
    ...Array(3).fill(move),
    ...Array(6).fill(edit),
  ];
  for (let frame = 0; frame < FRAMES; frame++) {
    for (let count = random.below(3); count >= 0; count--) random.pick(changes)();
    const cursor = random.pick([undefined, { row: 1 + somewhere(), column: 1 + random.below(size.columns) }]);
    yield { size, cursor, lines: lines.slice(0, random.pick([size.rows, lines.length, somewhere()])) };
  }
}

/** Draws each frame, and compares the cells with those that `expected` gives for it. */
async function checkFrames(clusters, optionsOf, expected) {
  let scrolls = 0;
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const options = optionsOf(seed);
    // A row with such a cluster is written whole, which would hide a fault in the comparing of cells.
    const pieces = seed % 2 === 0 ? [...PIECES, ...clusters] : PIECES;
    await withScreen(options, async ({ terminal, draw }) => {
      const modes = { ...terminal.xterm.modes };
      const reference = new TestTerminal(options);
      for (const { size, cursor, lines } of framesOf(random, pieces)) {
        const texts = lines.map((line) => line.join(""));
        const label = `seed ${seed}: ${JSON.stringify({ size, texts })}`;
        terminal.xterm.resize(size.columns, size.rows);
        const bytes = await draw(random.pick([texts, texts.join("\n"), texts.join("\r\n")]), { cursor });
        assert.deepEqual(cellsOf(terminal), await expected(reference, size, lines.slice(0, size.rows)), label);
        assert.deepEqual([cursorOf(terminal), { ...terminal.xterm.modes }], [cursor, modes], label);
        if (/\x1b\[\d*[LM]/.test(bytes)) scrolls++;
      }
      assert.deepEqual([terminal.replies, terminal.xterm.buffer.active.type], ["", "alternate"]);
    });
  }
  assert.ok(scrolls > ROUNDS, `Only ${scrolls} frames scrolled`);
}

async function showOn(reference, { columns, rows }, bytes) {
  reference.xterm.reset();
  reference.xterm.resize(columns, rows);
  reference.xterm.write(bytes);
  await reference.settle();
}

function harmlessText(line) {
  const expand = (text, piece) => piece === "\t" ? " ".repeat(8 - stringWidth(text) % 8) : piece;
  return line.filter((piece) => !HOSTILE.has(piece)).reduce((text, piece) => text + expand(text, piece), "");
}

test("each frame looks as its lines do when they are simply printed on a wider terminal", () =>
  checkFrames(CLUSTERS, () => ({}), async (reference, { columns, rows }, lines) => {
    await showOn(reference, { columns: 250, rows }, lines.map(harmlessText).join("\r\n"));
    return cellsOf(reference, columns);
  }));

test("each frame looks as it does when drawn afresh, at any colour level and whatever emoji measure", () =>
  checkFrames(
    [...FRAGMENTS, ...CLUSTERS, ...CLUSTERS],
    (seed) => ({ knowsEmoji: seed % 3 === 0, colorLevel: (seed >> 1) % 4 }),
    async (reference, size, lines) => {
      const painter = new Painter(size, createStyleReader(reference.colorLevel, {}));
      const texts = Array.from({ length: size.rows }, (_, row) => lines[row]?.join("") ?? "");
      await showOn(reference, size, `\x1b[?7l${painter.paint(texts, undefined)}`);
      return cellsOf(reference);
    },
  ));
