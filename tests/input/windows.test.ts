// The keys that send signals, on a stand-in for Windows. `session.end` checks that raw mode and the mouse are off.

import assert from "node:assert/strict";
import process from "node:process";
import { command, runtime, test } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

function onWindows(permissions, values, use) {
  const words = [...command("tests/programs/windows_keys.ts", permissions), ...values];
  return withSession("xterm", words, {}, async (session) => {
    await session.sees(/ready/);
    await use(session);
  });
}

const WITHOUT_FFI = ["--allow-write", "--allow-env"];

for (const [listener, permissions] of [["own listener", ["-A"]], ["listener on process", WITHOUT_FFI]]) {
  test(`on Windows Ctrl-Z is a key, and Ctrl-C reaches the runtime's ${listener}`, () =>
    onWindows(permissions, [listener], async (session) => {
      session.type("\x1a");
      await session.sees(/ctrl\+z/);
      session.type("\x03");
      await session.sees(/interrupted/);
      await session.sees(() => assert.equal(session.bytes().split("\x1b[?1000h").length, 3));
      session.type("q");
      assert.deepEqual(await session.end(), { status: 0, lines: ["ready", "ctrl+z", "interrupted"] });
    }));
}

test("on Windows Ctrl-C with no listener ends the program, and Deno does not prompt", () =>
  onWindows(WITHOUT_FFI, [], async (session) => {
    session.type("\x03");
    assert.deepEqual(await session.end(), { status: runtime === "deno" ? 130 : 1, lines: ["ready"] });
  }));

test("on Windows Ctrl-Break gives the terminal back", () =>
  onWindows(WITHOUT_FFI, [], async (session) => {
    process.kill(Number(session.read("pid")), "SIGUSR2");
    assert.deepEqual(await session.end(), { status: runtime === "deno" ? 149 : 1, lines: ["ready"] });
  }));
