// An Output that is a terminal emulator, and one that is a file.

import { Buffer } from "node:buffer";
import { createRequire } from "node:module";

// The emulator is large. `require` loads it only for the tests that use it, and does not scan it for exports.
const require = createRequire(import.meta.url);
// Its graphemes addon reads the header of a table from the start of a Buffer's memory, not from the Buffer's offset. In
// Node's shared pool that is other data, and after node:http it loops for ever.
Buffer.poolSize = 0;

export class TestTerminal {
  isTerminal = true;
  writes = [];
  /** What the terminal has answered. */
  replies = "";

  constructor({ columns = 80, rows = 24, colorLevel = 3, knowsEmoji = true, emulator = {}, ...more } = {}) {
    Object.assign(this, { colorLevel }, more);
    const { Terminal } = require("@xterm/headless");
    this.xterm = new Terminal({ cols: columns, rows, scrollback: 50_000, allowProposedApi: true, ...emulator });
    if (knowsEmoji) this.xterm.loadAddon(new (require("@xterm/addon-unicode-graphemes").UnicodeGraphemesAddon)());
    this.xterm.onData((data) => this.replies += data);
  }

  write(text) {
    this.writes.push(text);
    this.xterm.write(text);
  }

  size() {
    return { columns: this.xterm.cols, rows: this.xterm.rows };
  }

  settle() {
    return new Promise((resolve) => this.xterm.write("", resolve));
  }

  async resize(columns, rows) {
    await this.settle();
    this.xterm.resize(columns, rows);
  }

  /** The scrollback and the screen, down to the last row that has anything on it. */
  async lines({ screenOnly = false } = {}) {
    await this.settle();
    const buffer = this.xterm.buffer.active;
    const lines = [];
    for (let row = screenOnly ? buffer.baseY : 0; row < buffer.length; row++) {
      lines.push(buffer.getLine(row).translateToString(true, 0, this.xterm.cols).trimEnd());
    }
    return lines.slice(0, lines.findLastIndex(Boolean) + 1);
  }

  /** From 1, with rows counted from the top of the scrollback. */
  async cursor() {
    await this.settle();
    const { baseY, cursorY, cursorX } = this.xterm.buffer.active;
    return { row: baseY + cursorY + 1, column: cursorX + 1 };
  }

  /** Each character of a row with how it is drawn, such as "a fg1 bold". */
  async cells(row = 1) {
    await this.settle();
    const line = this.xterm.buffer.active.getLine(row - 1);
    const flags = ["Bold", "Dim", "Italic", "Underline", "Blink", "Inverse", "Invisible", "Strikethrough", "Overline"];
    const color = (name, isRgb, value) =>
      value >= 0 && name + (isRgb ? `#${value.toString(16).padStart(6, "0")}` : value);
    return Array.from({ length: this.xterm.cols }, (_, column) => line.getCell(column))
      .filter((cell) => cell.getChars())
      .map((cell) =>
        [
          cell.getChars(),
          color("fg", cell.isFgRGB(), cell.getFgColor()),
          color("bg", cell.isBgRGB(), cell.getBgColor()),
          ...flags.map((flag) => cell[`is${flag}`]() && flag.toLowerCase()),
        ].filter(Boolean).join(" ")
      );
  }
}

/** A terminal that has been sent `text` as a tty driver would send it. */
export function show(text, options) {
  const terminal = new TestTerminal(options);
  terminal.write(text.replace(/\r?\n/g, "\r\n"));
  return terminal;
}

export class TestLog {
  isTerminal = false;
  colorLevel = 0;
  text = "";

  write(text) {
    this.text += text;
  }

  size() {
    return undefined;
  }
}

/** A clock that moves only when told to. */
export function testClock(time = 0) {
  return { now: () => time, pass: (seconds) => time += seconds * 1000 };
}
