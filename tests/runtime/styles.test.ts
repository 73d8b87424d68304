// Which styles reach which terminal, and sequences that pass through a multiplexer.

import assert from "node:assert/strict";
import { join } from "node:path";
import { passThrough, safeOutput, screen, stdout, stripAnsi } from "../../mod.ts";
import { command, eventually, quote, run, test, withFolder } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";
import { show, TestLog } from "../rig/terminal.ts";

const program = command("tests/programs/styles.ts", ["--allow-env"]);

function bytesUnder(env) {
  return withSession("xterm", program, { env }, async (session) => {
    await session.end();
    return session.bytes().split("\r\n")[0];
  });
}

const cellsUnder = async (env) => show(await bytesUnder(env)).cells();

test("NO_COLOR and CLICOLOR=0 take away only colour, as no-color.org asks", async () => {
  for (const env of [{ NO_COLOR: "1" }, { CLICOLOR: "0" }]) {
    assert.deepEqual(await cellsUnder(env), ["a inverse", "b underline", "c bold", "d underline", "e", "f", "g"]);
  }
});

test("text is plain under FORCE_COLOR=0, on a dumb terminal and in a pipe", async () => {
  assert.equal(await bytesUnder({ FORCE_COLOR: "0" }), "abcdefg");
  assert.equal(await bytesUnder({ TERM: "dumb", NO_COLOR: "1" }), "abcdefg");
  assert.equal((await run(program, { env: { NO_COLOR: "1" } })).stdout, "abcdefg\n");
});

test("a terminal that misreads colons gets plain underlines, and no underline colour", async () => {
  // GNU screen reads "4:3" as underline and italic, and urxvt as a yellow background.
  for (const env of [{ STY: "1.pts-0", COLORTERM: "truecolor" }, { TERM: "rxvt-unicode-256color", FORCE_COLOR: "3" }]) {
    const bytes = await bytesUnder(env);
    assert.doesNotMatch(bytes, /:|58/);
    assert.deepEqual((await show(bytes).cells()).slice(1, 6), ["b underline", "c fg2 bold", "d underline", "e", "f"]);
  }
});

test("any other terminal gets curly underlines, and their colour in the form with colons", async () => {
  const bytes = await bytesUnder({ TERM: "xterm-kitty" });
  assert.deepEqual(bytes.match(/4:3|58[:;\d]+/g), ["4:3", "4:3", "58:5:1", "58:5:1"]);
});

// Longer than any string that GNU screen keeps.
const CLIPBOARD = screen.setClipboard("copied ".repeat(200));
const COPY = command("tests/programs/pass_through.ts", ["--allow-env"]);
const MULTIPLEXERS = {
  tmux: (line) => ["tmux", "-S", "socket", "-f", "/dev/null", "set", "-g", "allow-passthrough", "on", ";", "new", line],
  screen: (line) => ["screen", "-c", "/dev/null", "sh", "-c", line],
};

for (const [name, start] of Object.entries(MULTIPLEXERS)) {
  test(`a wrapped sequence passes through ${name} whole`, () =>
    withFolder(async (folder) => {
      const line = quote(start(`echo ready; read line; ${quote([...COPY, CLIPBOARD])}; read line`));
      await withSession("xterm", line, { env: { SCREENDIR: join(folder, "sockets") } }, async (session) => {
        await session.sees(/ready/);
        session.type("\r");
        await session.sees(/^shown$/m);
        await eventually(() => assert.ok(session.bytes().includes(CLIPBOARD)));
        session.type("\r");
        await session.sees(/\$$/);
      });
    }), { needs: name });
}

test("outside a multiplexer a sequence stays as it is", async () => {
  assert.equal((await run([...COPY, CLIPBOARD])).stdout, `${CLIPBOARD}shown`);
});

test("a sequence that is wrapped for tmux is one sequence to safeOutput and stripAnsi", () => {
  const wrapped = passThrough(CLIPBOARD, "tmux");
  const terminal = Object.assign(new TestLog(), { isTerminal: true });
  const safe = safeOutput(terminal);
  for (const character of `a${wrapped}b`) safe.write(character);
  assert.deepEqual([terminal.text, stripAnsi(`a${wrapped}b`)], [`a${wrapped}b`, "ab"]);
  assert.throws(() => passThrough("", "zellij"), /multiplexer must be one of tmux, screen/);
});

test("a colour level that is assigned holds for styles and for bars, and a wrong one is refused", async () => {
  await withSession("xterm", command("tests/programs/no_color.ts"), {}, async (session) => {
    assert.equal((await session.end()).lines.at(-1), "after false");
    const [before, after] = session.bytes().split("\0");
    assert.match(before, /\x1b\[[\d;]*31m/);
    assert.doesNotMatch(after.slice(after.indexOf("✓") - 10), /\x1b\[[\d;]*m/);
  });
  assert.throws(() => stdout.colorLevel = 4, /Cannot set stdout.colorLevel: .* received 4/);
});
