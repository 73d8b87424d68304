// A user's tests with mocks, for the runtime's own test runner. BARS has the number of bars.

import assert from "node:assert/strict";
import process from "node:process";
import { Progress } from "../../mod.ts";

async function job() {
  const progress = new Progress({ defaults: { template: "BAR {current}", total: 2 } });
  const bars = Array.from({ length: Number(process.env.BARS) }, () => progress.add());
  for (const step of [1, 2]) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    console.log(`step ${step}`);
    for (const bar of bars) bar.advance();
  }
}

if (globalThis.Bun) {
  const { expect, spyOn, test } = await import("bun:test");
  test("a spy", async () => {
    const spy = spyOn(console, "log");
    await job();
    expect(console.log).toHaveBeenCalledTimes(2);
    spy.mockRestore();
    await job();
  });
} else {
  const { mock, test } = await import("node:test");
  const run = async () => {
    const { log } = console;
    mock.method(console, "log", () => {});
    await job();
    assert.equal(console.log.mock.callCount(), 2);
    mock.restoreAll();
    assert.equal(console.log, log);
    await job();
  };
  if (globalThis.Deno) Deno.test("a mock", { sanitizeOps: true, sanitizeResources: true }, run);
  else test("a mock", run);
}
