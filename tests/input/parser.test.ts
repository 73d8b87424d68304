// Expected values are from xterm's ctlseqs, kitty's keyboard-protocol.rst and the terminfo database.

import assert from "node:assert/strict";
import process from "node:process";
import { Decoder } from "../../input/parser.ts";
import * as konsoru from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { run, sleep, test } from "../rig/runtime.ts";
import { show } from "../rig/terminal.ts";

const { InputParser, InputStream, matches, parseSequence } = konsoru;
const encode = (text) => typeof text === "string" ? new TextEncoder().encode(text) : text;

function parse(...reads) {
  const parser = new InputParser();
  return [...reads.flatMap((bytes) => parser.feed(bytes)), ...parser.end()];
}

function name(event) {
  if (event.type === "unknown") return `?${event.bytes.length}`;
  if (event.type !== "key") return event.type;
  return [...["ctrl", "alt", "shift", "meta"].filter((modifier) => event[modifier]), event.key].join("+");
}

function assertNames(table) {
  for (const [bytes, names] of Object.entries(table)) {
    assert.equal(parse(bytes).map(name).join(" "), names, JSON.stringify(bytes));
  }
}

test("each terminal's keys, as terminfo lists them", async () => {
  const plain = {
    kcuu1: "ArrowUp",
    kcud1: "ArrowDown",
    kcub1: "ArrowLeft",
    kcuf1: "ArrowRight",
    khome: "Home",
    kend: "End",
    kich1: "Insert",
    kdch1: "Delete",
    kpp: "PageUp",
    knp: "PageDown",
    kent: "Enter",
    kbs: "Backspace",
  };
  const modified = {
    kUP: "ArrowUp",
    kDN: "ArrowDown",
    kLFT: "ArrowLeft",
    kRIT: "ArrowRight",
    kHOM: "Home",
    kEND: "End",
    kIC: "Insert",
    kDC: "Delete",
    kPRV: "PageUp",
    kNXT: "PageDown",
  };
  const expected = { ...plain };
  for (let number = 1; number <= 12; number++) expected[`kf${number}`] = `F${number}`;
  for (const [capability, key] of Object.entries(modified)) {
    Object.assign(expected, {
      [capability]: `shift+${key}`,
      [`${capability}5`]: `ctrl+${key}`,
      [`${capability}6`]: `ctrl+shift+${key}`,
    });
  }
  let checked = 0;
  for (
    const terminal of [
      "xterm-256color",
      "vte",
      "konsole",
      "iTerm2.app",
      "nsterm",
      "ms-terminal",
      "tmux",
      "screen",
      "rxvt-unicode",
      "linux",
    ]
  ) {
    // Debian has some of these only in ncurses-term.
    for (
      const [, capability, value] of (await run(["infocmp", "-1x", terminal])).stdout.matchAll(/^\t(k\w+)=(.*),$/gm)
    ) {
      if (!expected[capability]) continue;
      const bytes = value.replace("^?", "\x7f").replace("^H", "\b").replaceAll("\\E", "\x1b").replace("\\^", "^");
      assert.deepEqual(parse(bytes).map(name), [expected[capability]], `${terminal} ${capability}`);
      checked++;
    }
  }
  assert.ok(checked > 100);
}, { needs: "infocmp" });

test("characters, controls, Alt and the keypad", () => {
  assert.deepEqual(parse("A"), [{
    type: "key",
    key: "A",
    text: "A",
    ctrl: false,
    alt: false,
    shift: true,
    meta: false,
    action: "press",
  }]);
  assertNames({
    "é日😀": "é 日 😀",
    "\x01\x00\x1c": "ctrl+a ctrl+  ctrl+\\",
    "\x7f\t\r": "Backspace Tab Enter",
    "\x1b": "Escape",
    "\x1bj": "alt+j",
    "\x1bé": "alt+é",
    "\x1b\x01": "ctrl+alt+a",
    "\x1b\x1b": "alt+Escape",
    "\x1b\x1b[A": "alt+ArrowUp",
    "\x1b\x1b\x1b[A": "Escape alt+ArrowUp",
    "\x1b[": "alt+[",
    "\x1bO": "alt+shift+O",
    "\x1b]ab": "alt+] a b",
    "\x1bP": "alt+shift+P",
    "\x1b[Z": "shift+Tab",
    "\x1b[1;10A": "shift+meta+ArrowUp",
    "\x1bO2P": "shift+F1",
    "\x1bOp\x1bOy\x1bOj\x1bOk\x1bOX\x1bOM": "0 9 * + = Enter",
    "\x1b[G": "Clear",
    "\x1b\x1b[I": "Escape focus",
  });
});

test("the kitty protocol and modifyOtherKeys", () => {
  assertNames({
    "\x1b[13;2u": "shift+Enter",
    "\x1b[27;5;13~": "ctrl+Enter",
    "\x1b[27;6;65~": "ctrl+shift+A",
    "\x1b[27u": "Escape",
    "\x1b[97;9u": "meta+a",
    "\x1b[57376u\x1b[57398u": "F13 F35",
    "\x1b[57399u\x1b[57414u\x1b[57426u": "0 Enter Delete",
    "\x1b[57440u": "AudioVolumeMute",
    "\x1b[57441;2u\x1b[57448;5u": "shift+Shift ctrl+Control",
    "\x1b[57363u": "ContextMenu",
    "\x1b[57453u": "AltGraph",
    "\x1b[1114112u": "?10",
  });
  const [shifted, release, repeat, text, locked] = parse(
    "\x1b[97:65;2u\x1b[97;1:3u\x1b[1;1:2A\x1b[0;;229:769u\x1b[97;193u",
  );
  assert.deepEqual([shifted.text, release.action, release.text, repeat.action, text.text], [
    "A",
    "release",
    "",
    "repeat",
    "å\u0301",
  ]);
  assert.deepEqual([locked.text, locked.shift, locked.capsLock, locked.numLock], ["A", false, true, true]);
});

test("keys as kitty 0.26, xterm 379 and their elders send them", () => {
  assertNames({
    "\x1b[1;1:3R\x1b[1;129:2R": "F3 F3",
    "\x1b[2D\x1b[5A\x1b[3H\x1b[2R": "shift+ArrowLeft ctrl+ArrowUp alt+Home shift+F3",
    "\x1b[17D\x1b[2;2D": "?5 ?6",
    "\x1b[[5~\x1b[[6~\x1b[[A\x1b[[5a": "PageUp PageDown F1 ?3 5 a",
    "\x1b[29~": "F16",
  });
  const summary = ({ key, text, shift, action }) => [key, text, shift, action];
  assert.deepEqual(parse("\x1b[1;1:3R\x1b[57455u\x1b[63743u\x1b[27;2;97~\x1b[27;2;65~\x1b[27;2;233~").map(summary), [
    ["F3", "", false, "release"],
    ["Unidentified", "", false, "press"],
    ["Unidentified", "", false, "press"],
    ["a", "a", true, "press"],
    ["A", "A", true, "press"],
    ["é", "é", true, "press"],
  ]);
});

test("matches, whatever the lock keys or the layout", () => {
  const cases = [
    ["\x13", "ctrl+s", true],
    ["\x13", "Ctrl+S", true],
    ["\x13", "s", false],
    ["A", "a", false],
    ["A", "A", true],
    ["A", "shift+a", true],
    ["\x1b[97;1:3u", "a", false],
    ["\x1b[97;1:2u", "a", true],
    ["\x1b[115;197u", "ctrl+s", true],
    ["\x1b[97;65;65u", "a", true],
    ["\x1b[1099::115;5u", "ctrl+s", true],
    ["\x1b[233::101;u", "e", false],
    ["\x1b[246::59;5u", "ctrl+;", false],
    ["\x1b[101;;233u", "e", false],
    ["\x1b[101;2;201u", "E", false],
    ["\x1b[113;;64u", "q", false],
    ["\x1b[49:33;2;33u", "shift+1", true],
    ["\x1b[29~", "ContextMenu", true],
    ["\x1b[29~", "F16", true],
    ["\x1b[29;2~", "shift+ContextMenu", true],
    ["\x1b[57379u", "ContextMenu", false],
    ["\x1b[97::113;5u", "ctrl+q", false],
    ["\x1b[61:43;6u", "ctrl++", true],
    ["\x1b[61:43;6u", "ctrl+shift+=", true],
    ["\x1b[47:63;2u", "?", true],
    ["\x1b[47:63;2u", "/", false],
    ["\x1b[1;129A", "up", true],
    ["\x1b[Z", "tab", false],
    [" ", "space", true],
    ["\x1b[32;2u", "space", false],
    ["\x1b[I", "a", false],
  ];
  for (const [bytes, shortcut, expected] of cases) {
    assert.equal(matches(parse(bytes)[0], shortcut), expected, `${escape(bytes)} ${shortcut}`);
  }
  for (const wrong of ["crtl+s", "ctrl+entr", "", "ctrl+"]) {
    assert.throws(() => matches(parse("a")[0], wrong), SyntaxError);
  }
});

test("the mouse, in both encodings", () => {
  const summary = ({ action, button, column, row, ctrl, alt, shift }) =>
    [action, button, column, row, +ctrl, +alt, +shift].join(" ");
  assert.deepEqual(
    parse('\x1b[<0;12;7M\x1b[<18;1;2m\x1b[<33;3;4M\x1b[<35;500;6M\x1b[<69;1;1M\x1b[<66;1;1M\x1b[<137;1;1M\x1b[M#!"')
      .map(summary),
    [
      "press left 12 7 0 0 0",
      "release right 1 2 1 0 0",
      "move middle 3 4 0 0 0",
      "move none 500 6 0 0 0",
      "wheel down 1 1 0 0 1",
      "wheel left 1 1 0 0 0",
      "press forward 1 1 0 1 0",
      "release none 1 2 0 0 0",
    ],
  );
  assert.equal(summary(parse(Uint8Array.of(27, 91, 77, 32, 255, 200))[0]), "press left 223 168 0 0 0");
});

test("replies, and F3", async () => {
  const terminal = show("\x1b[4;9H\x1b[6n\x1b[c\x1b[>c\x1b[?7$p\x1b[4$p");
  await terminal.settle();
  assert.deepEqual(parse(terminal.replies, "\x1b[8;24;80t\x1b]10;rgb:f/80/0000\x07\x1b[O"), [
    { type: "cursor", row: 4, column: 9 },
    { type: "attributes", kind: "primary", values: [1, 2] },
    { type: "attributes", kind: "secondary", values: [0, 276, 0] },
    { type: "mode", mode: 7, state: "set", private: true },
    { type: "mode", mode: 4, state: "reset", private: false },
    { type: "resize", columns: 80, rows: 24 },
    { type: "color", target: "foreground", color: { r: 255, g: 128, b: 0 } },
    { type: "focus", focused: false },
  ]);
  assertNames({ "a\x1b[4;9Rb": "a cursor b", "\x1b[1;5R": "ctrl+F3", "\x1b[1;1R\x1b[1;17R": "cursor cursor" });
  const parser = Object.assign(new InputParser(), { expectsCursor: true });
  assert.deepEqual(parser.feed("\x1b[1;5R\x1b[1;5R").map(name), ["cursor", "ctrl+F3"]);
});

test("a broken sequence does not swallow the key after it", () => {
  assertNames({
    "\x1b[1;\r": "?4 Enter",
    "\x1b[1\x1b[A": "?3 ArrowUp",
    "\x1b[1é": "?3 é",
    "\x1b]11;rgb\x03": "?8 ctrl+c",
    "\x1b[M \r": "?4 Enter",
    "\x1bO\r": "alt+shift+O Enter",
  });
  assert.deepEqual(parse(Uint8Array.of(0xe6, 0x97, 0x61, 0xff, 0xed, 0xa0, 0x80)).map(name), ["?2", "a", "?1", "?3"]);
});

test("past the limits come unknown events, and pastes in parts", () => {
  assertNames({
    [`\x1b[${"1".repeat(300)}ma`]: "?256 ?47 a",
    [`\x1b]52;${"x".repeat(1 << 20)}\x07a`]: `?${1 << 20} ?6 a`,
  });
  const text = "日".repeat(6 << 20);
  const bytes = encode(`\x1b[200~${text}\x1b[201~c`);
  const reads = Array.from(
    { length: Math.ceil(bytes.length / 4096) },
    (_, index) => bytes.subarray(index * 4096, (index + 1) * 4096),
  );
  const [first, second, ...rest] = parse(...reads);
  assert.ok(first.text + second.text === text && encode(first.text).length <= 16 << 20);
  assert.deepEqual(rest.map(name), ["c"]);
});

test("parseSequence waits for a whole event", () => {
  assert.deepEqual(
    ["", "\x1b", "\x1b[1;", "\x1b[200~a"].map((bytes) => parseSequence(bytes)),
    Array(4).fill(undefined),
  );
  assert.equal(parseSequence(encode("\x1b[<35;12;7Mx")).length, 11);
});

test("a stream takes silence for Escape, but not inside a paste or a character", async () => {
  const reads = [
    "\x1b",
    "\x1b[200~a\r\x1b",
    "[Ab\x1b[20",
    "1~c",
    Uint8Array.of(0xc3),
    Uint8Array.of(0xa9),
    "\x1b[200~open",
  ];
  const source = new ReadableStream({
    async pull(controller) {
      await sleep(60);
      if (reads.length > 0) controller.enqueue(encode(reads.shift()));
      else controller.close();
    },
  });
  const events = [];
  for await (const event of source.pipeThrough(new InputStream({ escapeTimeout: 1 }))) {
    events.push(event.key ?? event.text);
  }
  assert.deepEqual(events, ["Escape", "a\r\x1b[Ab", "c", "é", "open"]);
});

test("the mode generators change an emulator's modes", async () => {
  async function modesAfter(bytes) {
    const terminal = show(bytes);
    await terminal.settle();
    const { mouseTrackingMode, bracketedPasteMode, sendFocusMode, applicationCursorKeysMode, applicationKeypadMode } =
      terminal.xterm.modes;
    return [mouseTrackingMode, bracketedPasteMode, sendFocusMode, applicationCursorKeysMode, applicationKeypadMode];
  }
  const on = konsoru.enableBracketedPaste() + konsoru.enableFocusTracking() + konsoru.enableApplicationKeys();
  const off = konsoru.disableBracketedPaste() + konsoru.disableFocusTracking() + konsoru.enableNormalKeys() +
    konsoru.disableMouse();
  for (const [tracking, mode] of [["click", "vt200"], ["drag", "drag"], ["motion", "any"]]) {
    assert.deepEqual(await modesAfter(on + konsoru.enableMouse(tracking)), [mode, true, true, true, true]);
    assert.deepEqual(await modesAfter(on + konsoru.enableMouse(tracking) + off), ["none", false, false, false, false]);
  }
  assert.equal(konsoru.enableKittyKeyboard(1) + konsoru.disableKittyKeyboard(), "\x1b[>1u\x1b[<u");
});

test("fuzz: it never throws, takes every byte, and does not depend on the splitting", () => {
  const pieces = [
    ..."\x1b\x1b\x1b[[O]P_\\;:<?$~uMmRA1a\x07\r\0é😀",
    "\x1b[",
    "\x1b[200~",
    "\x1b[201~",
    "27",
    "\x1b[[",
    "97",
    "1".repeat(130),
    "\x1b[<35;12;7M",
    "\x1b]11;rgb:1/2/3",
    "\x1b\\",
  ];
  for (let seed = 0; seed < Number(process.env.FUZZ_ROUNDS ?? 4000); seed++) {
    const random = seeded(seed);
    const bytes = encode(random.text(pieces, 16)).map((byte) => random.below(30) === 0 ? random.below(256) : byte);
    const whole = parse(bytes);
    const cut = random.below(bytes.length + 1);
    assert.deepEqual(parse(bytes.subarray(0, cut), bytes.subarray(cut)), whole, `seed ${seed}`);
    assert.deepEqual(parse(...Array.from(bytes, (byte) => Uint8Array.of(byte))), whole, `seed ${seed}`);

    // The events' own bytes, one after another, are the input.
    let taken = 0;
    const decoder = new Decoder((_, source, start, end) => {
      assert.deepEqual(
        [...source.subarray(start, end)],
        [...bytes.subarray(taken, taken += end - start)],
        `seed ${seed}`,
      );
    });
    decoder.feed(bytes);
    decoder.settle("nothing");
    assert.equal(taken, bytes.length, `seed ${seed}`);
  }
});
