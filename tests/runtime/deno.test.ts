// Places where Deno alone runs, in stand-ins.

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

for (const writer of ["nothing", "process", "node:process", "node:fs", "node:child_process"]) {
  test(`Node's modules are loaded only when the program uses them, and no line is lost: ${writer}`, () => {
    const flags = writer === "node:child_process" ? ["--allow-run", "--allow-env"] : [];
    return withSession(
      "xterm",
      [...command("tests/programs/lazy_node.ts", flags, "deno"), writer],
      {},
      async (session) => {
        const expected = ["line 0", "line 1", "line 2", "work 3", "work 3", `loaded: ${writer !== "nothing"}`];
        assert.deepEqual((await session.end()).lines, expected);
      },
    );
  });
}
