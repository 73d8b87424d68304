// The first example, started as someone with only Deno or only Bun would start it.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { binaries, root, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { copyCheckout, succeed } from "./rig.ts";

const COMMANDS = { deno: ["task", "start"], bun: ["examples/fetch.ts"] };

function checkStart(runtime, cwd) {
  return withServer((_, response) => response.end("12345"), async (origin) => {
    const words = [binaries[runtime], ...COMMANDS[runtime], `${origin}/five.txt`];
    const { stderr } = await succeed(words, { cwd, env: { PATH: "" } });
    assert.match(stderr, /five\.txt .*100\.0%.* 5B/);
  });
}

for (const [runtime, words] of Object.entries(COMMANDS)) {
  const line = [runtime, ...words].join(" ");
  test(`${line} works in a fresh clone, and installs nothing`, () =>
    withFolder(async (folder) => {
      const clone = copyCheckout(folder);
      await checkStart(runtime, clone);
      assert.equal(existsSync(join(clone, "node_modules")), false);
    }));

  test(`${line} works once npm has installed the tools`, () => checkStart(runtime, root));
}
