// OSC 9;4 as ConEmu defines it: state 1 with a percentage, and state 0 to clear.

import assert from "node:assert/strict";
import { command, eventually, test } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

const PROGRAM = command("tests/programs/taskbar.ts", ["-A"]);
const iTerm = (version) => ({ TERM_PROGRAM: "iTerm.app", TERM_PROGRAM_VERSION: version });
const sentIn = (session) => session.bytes().match(/(\x1bPtmux;\x1b)?\x1b\]9;4;[\d;]*/g) ?? [];

const UNAWARE = { "iTerm2 3.5": iTerm("3.5.14"), kitty: { TERM: "xterm-kitty" }, "an unknown terminal": {} };
for (const [name, env] of Object.entries(UNAWARE)) {
  test(`${name} gets no taskbar sequence, and no guard is started for one`, () =>
    withSession("xterm", PROGRAM, { env }, async (session) => {
      await session.sees(/work/);
      assert.deepEqual(session.guards(), []);
      session.cue("end");
      await session.end();
      assert.deepEqual(sentIn(session), []);
    }));
}

const AWARE = {
  "iTerm2 3.6.6": [iTerm("3.6.6"), ""],
  "Ghostty 1.2": [{ TERM_PROGRAM: "ghostty", TERM_PROGRAM_VERSION: "1.2.0" }, ""],
  "Windows Terminal, through tmux": [{ WT_SESSION: "1", TMUX: "1" }, "\x1bPtmux;\x1b"],
};
for (const [name, [env, wrapper]] of Object.entries(AWARE)) {
  test(`${name} gets an unchanged value again and again, and it is cleared at the end`, () =>
    withSession("xterm", PROGRAM, { env }, async (session) => {
      await eventually(() => assert.ok(sentIn(session).length >= 2));
      assert.deepEqual([...new Set(sentIn(session))], [`${wrapper}\x1b]9;4;1;25`]);
      session.cue("end");
      await session.end();
      assert.ok(sentIn(session).at(-1).startsWith(`${wrapper}\x1b]9;4;0`));
    }));
}
