// What a reader leaves behind for the shell: neither kitty's flags on either screen, nor a report that was on its way.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { openPty } from "../rig/pty.ts";
import { command, eventually, quote, test } from "../rig/runtime.ts";
import { TestTerminal } from "../rig/terminal.ts";

/** Teaches xterm.js kitty's stacks of flags: "separate stacks for the main and alternate screens". */
function addKittyFlags({ parser, buffer }, { send, beforePop }) {
  const stacks = { normal: [], alternate: [] };
  const on = (prefix, act) =>
    parser.registerCsiHandler({ prefix, final: "u" }, ([flags]) => (act(stacks[buffer.active.type], flags), true));
  on(">", (stack, flags) => stack.push(flags));
  on("<", (stack) => (beforePop(), stack.pop()));
  on("?", (stack) => send(`\x1b[?${stack.at(-1) ?? 0}u`));
  return stacks;
}

/** Runs the program and then, as a shell would, reads a line. Resolves with that line's leftovers and the screen. */
async function play(values, permissions, use) {
  const program = quote([...command("tests/programs/kitty.ts", permissions), ...values]);
  const script =
    `trap : INT; ${program}; echo ended; read -r line; echo "left $(printf %s "$line" | wc -c)"; sleep 600`;
  const terminal = new TestTerminal();
  const { type: send, close } = openPty(script, { env: { TERM: "xterm-kitty" } }, (bytes) => terminal.write(bytes));
  let late = "";
  const beforePop = () => (send(late), late = "");
  const stacks = addKittyFlags(terminal.xterm, { send, beforePop });
  terminal.xterm.onData(send);
  const sees = (pattern) => eventually(async () => assert.match((await terminal.lines()).join("\n"), pattern));
  try {
    await sees(/ready/);
    // The rest comes at the last moment at which a terminal can still send it.
    await use({ send, sees, stacks, sendWithRest: (keys, rest) => (late = rest, send(keys)) });
    await sees(/ended/);
    send("\r");
    await sees(/left \d/);
    await sees(/left 0/);
    assert.doesNotMatch(Buffer.concat(terminal.writes).toString(), /\^\[|\ufffd/);
    assert.deepEqual(stacks, { normal: [], alternate: [] });
  } finally {
    await close();
  }
}

const Q = ["\x1b[113;;113u", "\x1b[113;1:3u"];
const ENDINGS = [
  ["a quick q", "break", [], Q],
  ["a click", "break", [], ["\x1b[<0;1;1M", "\x1b[<0;1;1m"]],
  ["Ctrl-C", "break", [], ["\x1b[99;5u", "\x1b[99;5:3u\x1b[57442;5:3u"]],
  ["an abort", "abort", ["-A"], Q],
  ["process.exit", "exit", ["-A"], Q],
];
for (const [name, ending, permissions, keys] of ENDINGS) {
  test(`no release reaches the shell after ${name}`, () =>
    play([ending], permissions, ({ sendWithRest }) => sendWithRest(...keys)));
}

test("keys typed as the reader ends reach the next one as plain text", () =>
  play(["readline"], [], async ({ sendWithRest, sees }) => {
    sendWithRest(Q[0], `${Q[1]}\x1b[57441;2u\x1b[97:65;2;65u\x1b[97;2:3u\x1b[98;;98u\x1b[13u`);
    await sees(/readline got "Ab"/);
  }));

for (const writer of ["stdout.write", "process.stdout.write", "console.log", "single bytes"]) {
  test(`kitty's flags follow a switch of screens by ${writer}`, () =>
    play(["break", writer], [], async ({ send, sees, stacks }) => {
      send("s");
      await sees(/^switched 日本/m);
      await eventually(() => assert.deepEqual(stacks, { normal: [], alternate: [31] }));
      send("q");
    }));
}

for (const start of ["main", "alternate"]) {
  test(`flags pushed on the ${start} screen are popped there, after a switch that cannot be heard`, () =>
    play(["break", "fs.writeSync", start], [], ({ send }) => send("sq")));
}

test("under the kitty protocol, F3 with Num Lock is no cursor report", () =>
  play(["break"], [], async ({ send, sees }) => {
    send("\x1b[1;129R");
    await sees(/F3/);
    send("q");
  }));
