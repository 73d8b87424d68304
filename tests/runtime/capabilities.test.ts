// Detection from end to end: a whole program, its environment and its screen.

import assert from "node:assert/strict";
import { command, quote, run, runtime, test } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

const program = (...permissions) => command("tests/programs/capabilities.ts", permissions);

/** The program's first line, the bytes that colour it, and its bar. A permission prompt would be one more line. */
function observe(words, env) {
  return withSession("xterm", words, { columns: 50, env }, async (session) => {
    await session.sees(/^row 4$/m);
    await session.sees(() => assert.ok(session.bytes().includes("\x1b[?1000h")));
    await session.type("k");
    const { status, lines: [found, above, bar, ...rest] } = await session.end();
    assert.deepEqual([status, above, rest], [0, "above", ["row 4", "key k"]]);
    assert.match(bar, /^.{0,2}a lab.*25\.0%/);
    return { found, color: /(?:\x1b\[([\d;]+)m)?level/.exec(session.bytes())[1], isAscii: /^[ -~]+$/.test(bar) };
  });
}

// #ff8700 is entry 208 of xterm's palette.
const LEVELS = [
  { found: "level 0 false false", color: undefined },
  { found: "level 1 false false", color: "33" },
  { found: "level 2 true false", color: "38;5;208" },
  { found: "level 3 true true", color: "38;2;255;135;0" },
];

for (
  const [env, level, isAscii = false] of [
    [{ COLORTERM: "truecolor", NO_COLOR: "" }, 3],
    [{ COLORTERM: "truecolor", FORCE_COLOR: "1" }, 1],
    [{ NO_COLOR: "1" }, 0],
    [{ LANG: "C" }, 2, true],
  ]
) {
  test(`${JSON.stringify(env)} gives level ${level} in ${isAscii ? "ASCII" : "Unicode"}`, async () => {
    assert.deepEqual(await observe(program("--allow-env"), env), { ...LEVELS[level], isAscii });
  });
}

test("with no permission flag nothing prompts or throws, and Deno assumes 256 colours", async () => {
  const level = runtime === "deno" ? 2 : 3;
  assert.deepEqual(await observe(program(), { COLORTERM: "truecolor" }), { ...LEVELS[level], isAscii: false });
});

test("NO_COLOR and FORCE_COLOR need no permission", async () => {
  assert.equal((await observe(program(), { NO_COLOR: "1" })).found, LEVELS[0].found);
  assert.equal((await observe(program(), { FORCE_COLOR: "3" })).found, LEVELS[3].found);
});

test("a variable that is denied is passed over, and one that is allowed is read", async () => {
  const env = { COLORTERM: "truecolor" };
  assert.equal((await observe(program("--allow-env=COLORTERM"), env)).found, LEVELS[3].found);
  assert.equal((await observe(program("--deny-env"), env)).found, LEVELS[runtime === "deno" ? 2 : 3].found);
});

test("off a terminal there is no escape sequence", async () => {
  const { status, stdout, stderr } = await run(program(), { env: { COLORTERM: "truecolor" } });
  assert.deepEqual([status, stdout], [0, `${LEVELS[0].found}\nabove\n`]);
  assert.match(stderr, /^[^\x1b\r]*25\.0%[^\x1b\r]*$/);
});

test("a stand-in for Windows gets 24-bit colour, ASCII outside Windows Terminal, and no unknown signal", async () => {
  const line = `env -u TERM ${quote(command("tests/programs/windows.ts", ["-A"]))}`;
  assert.deepEqual(await observe(line, {}), { ...LEVELS[3], isAscii: true });
  assert.deepEqual(await observe(line, { WT_SESSION: "id" }), { ...LEVELS[3], isAscii: false });
});

test("on a stand-in for Windows, what an interceptor writes comes before the write that it makes room for", () =>
  withSession("xterm", [...command("tests/programs/windows.ts", ["-A"]), "interceptedError"], {}, async (session) => {
    assert.deepEqual(await session.end(), { status: 0, lines: ['"before"', "error"] });
  }));
