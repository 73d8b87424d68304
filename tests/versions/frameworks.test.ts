// The package in a user's tests, under Vitest and Jest.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root, run, test, withFolder } from "../rig/runtime.ts";
import { install } from "./tools.ts";

const tools = install("vitest@3.2.4", "jest@30.5.2", "@babel/preset-env@7.29.20");

/** Runs a tool in a project that has these files, the package and the tools. */
function runIn(files, tool, ...values) {
  return withFolder(async (cwd) => {
    for (const name of ["package.json", "dist"]) {
      cpSync(join(root, name), join(cwd, "node_modules/@konsoru/core", name), { recursive: true });
    }
    for (const name of readdirSync(tools)) symlinkSync(join(tools, name), join(cwd, "node_modules", name));
    for (const [name, text] of Object.entries({ "package.json": "{}", ...files })) writeFileSync(join(cwd, name), text);
    const { status, stdout, stderr } = await run([process.execPath, join(tools, tool), ...values], { cwd });
    assert.equal(status, 0, stdout + stderr);
    return stdout + stderr;
  });
}

function fakeTimerTests(fake) {
  return ["runAllTimers", "runAllTimersAsync"].map((runAll) => `
    test("${runAll}", async () => {
      ${fake}.useFakeTimers();
      let writes = 0;
      const output = { write: () => void writes++, size() {}, isTerminal: true, colorLevel: 0 };
      const bar = new Progress({ output, mode: "live" }).add({ label: "spinner" });
      const before = writes;
      ${fake}.advanceTimersByTime(2000);
      expect(writes).toBeGreaterThan(before);
      setTimeout(() => bar.advance(), 3_600_000);
      await ${fake}.${runAll}();
      expect([bar.current, bar.state]).toEqual([1, "running"]);
      bar.finish();
      ${fake}.useRealTimers();
    }, 60_000);`).join("\n");
}

test("Vitest's fake timers move a bar, and run out", async () => {
  const imports = 'import { expect, test, vi } from "vitest"; import { Progress } from "@konsoru/core";';
  const report = await runIn({ "bar.test.mjs": imports + fakeTimerTests("vi") }, "vitest/vitest.mjs", "run");
  assert.match(report, /2 passed/);
});

test("Jest can require the package with the setting that the manual gives", async () => {
  const manual = readFileSync(join(root, "docs/runtimes.md"), "utf8");
  const files = {
    "jest.config.json": /```json\n(\{\s+"transform"[^]*?)```/.exec(manual)[1],
    "bar.test.js": `const { Progress } = require("@konsoru/core"); require("@konsoru/core/download");
      ${fakeTimerTests("jest")}`,
  };
  assert.match(await runIn(files, "jest/bin/jest.js", "--cacheDirectory=cache"), /2 passed/);
});
