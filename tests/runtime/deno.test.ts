// Places where Deno alone runs, in stand-ins. Each runtime starts Deno for these.

import assert from "node:assert/strict";
import { command, test } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

test("in a Jupyter cell all goes through the console as plain lines, though the kernel has a terminal", () =>
  withSession("xterm", command("tests/programs/jupyter.ts", [], "deno"), {}, async (session) => {
    const { status, lines } = await session.end();
    const expected = ["error: logged", "error: copy 100.0%", "log: one line", "log: no end"];
    assert.deepEqual([status, lines.filter((line) => line !== "error: copy 0.0%")], [0, expected]);
  }));

for (const [when, env] of [["has the signal", {}], ["is too old for the signal", { NO_SIGWINCH: "1" }]]) {
  test(`on Windows a resize is heard where Deno ${when}`, () => {
    const words = [...command("tests/programs/windows.ts", ["-A"], "deno"), "resizes"];
    return withSession("xterm", words, { env }, async (session) => {
      await session.sees(/ready/);
      await session.resize(60, 20);
      await session.sees(/second 60x20/);
      session.cue("end");
      assert.equal((await session.end()).status, 0);
    });
  });
}
