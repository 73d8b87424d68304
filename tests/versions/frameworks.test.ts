// The package in a user's tests, under Vitest and Jest, and in a project that TypeScript 5 compiles to CommonJS.

import assert from "node:assert/strict";
import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { succeed } from "../package/rig.ts";
import { test } from "../rig/runtime.ts";
import { install, withInstalledApp } from "./tools.ts";

const tools = install("vitest@3.2.4", "jest@30.5.2", "jest-environment-jsdom@30.5.2", "typescript@5.9.3");

/** Runs a tool in a project that has these files, the package and the tools. `then` gets the project's folder. */
function runIn(files, [tool, ...values], then) {
  return withInstalledApp(async (cwd) => {
    for (const name of readdirSync(tools).filter((name) => !name.startsWith("."))) {
      symlinkSync(join(tools, name), join(cwd, "node_modules", name));
    }
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const { stdout, stderr } = await succeed([process.execPath, join(tools, tool), ...values], { cwd });
    await then?.(cwd);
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
  const report = await runIn({ "bar.test.mjs": imports + fakeTimerTests("vi") }, ["vitest/vitest.mjs", "run"]);
  assert.match(report, /2 passed/);
});

for (const environment of ["node", "jsdom"]) {
  test(`Jest can require every subpath with no configuration, in the environment ${environment}`, async () => {
    const code = `/** @jest-environment ${environment} */
      const { Progress } = require("@konsoru/core");
      require("./require.cjs");
      ${fakeTimerTests("jest")}`;
    assert.match(await runIn({ "bar.test.js": code }, ["jest/bin/jest.js", "--cacheDirectory=cache"]), /2 passed/);
  });
}

for (const module of ["commonjs", "node16"]) {
  test(`TypeScript 5 compiles a program with module: ${module}, and the program runs`, () => {
    const flags = `--strict --target es2022 --module ${module} --typeRoots none typed.cts`.split(" ");
    return runIn({}, ["typescript/bin/tsc", ...flags], async (cwd) => {
      assert.equal((await succeed([process.execPath, "typed.cjs"], { cwd })).stdout, "25.0% 4 function\n");
    });
  });
}
