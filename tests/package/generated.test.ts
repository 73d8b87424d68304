// The checked-in files that scripts write.

import assert from "node:assert/strict";
import { command, root, test } from "../rig/runtime.ts";
import { entries, read, succeed } from "./rig.ts";

async function checkCurrent(file, script, task) {
  const { stdout } = await succeed(command(script));
  try {
    assert.equal(stdout, read(file));
  } catch (error) {
    assert.fail(`${file} differs from what is generated. If that is meant, run "npm run ${task}".\n${error.message}`);
  }
}

test("the Unicode table is what its script generates", () =>
  checkCurrent("text/unicode_table.ts", "scripts/unicode.ts", "unicode"));

test("the public API is as listed", () => checkCurrent("tests/package/api.txt", "scripts/api.ts", "api"));

test("the list has exactly the values that each subpath exports when it runs", async () => {
  const sections = read("tests/package/api.txt").split(/^\/\/ @konsoru\/core\//m);
  for (const entry of entries.filter((entry) => entry !== "mod")) {
    const section = sections.find((text) => text.startsWith(`${entry}\n`));
    const listed = [...section.matchAll(/^(?:class|const|enum|function|namespace) (\w+)/gm)].map(([, name]) => name);
    assert.deepEqual([...new Set(listed)], Object.keys(await import(`${root}/dist/${entry}.js`)), entry);
  }
});
