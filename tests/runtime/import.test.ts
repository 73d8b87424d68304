import assert from "node:assert/strict";
import { command, run, runtime, test } from "../rig/runtime.ts";

// The package imports no node: module (tests/package/layers.test.ts), so the globals are its only way to a timer, a
// listener, a stream or the environment.
test("importing the package touches nothing of the host", async () => {
  const { byImport, byUse } = JSON.parse((await run(command("tests/programs/import.ts"))).stdout);
  assert.deepEqual(byImport, []);
  for (const name of runtime === "deno" ? ["Deno"] : ["process", "setInterval"]) {
    assert.ok(byUse.includes(name), `The watch missed a bar's use of ${name}`);
  }
});
