// What a bundler keeps of the package as JSR serves it: a file for each module, and no `sideEffects` flag. There it has
// to keep every top-level statement that it cannot prove pure, with all that the statement names.

import assert from "node:assert/strict";
import { bundleOf } from "../../bench/bundle.ts";
import { test } from "../rig/runtime.ts";
import { entries } from "./rig.ts";

for (const entry of entries) {
  test(`importing ${entry} and using nothing bundles to nothing`, async () => {
    const bundle = await bundleOf(`import "./${entry}.ts";`, { minifySyntax: true });
    const advice = "Write a number out, mark a call with /* @__PURE__ */, or use /* @__PURE__ */ (() => value)()";
    assert.ok(bundle === "", `${advice}. These are kept:\n${bundle.match(/^\S.{3,100}/gm)?.join("\n")}`);
  });
}

test("a bundle of humanSize from the root has at most 4 KB", async () => {
  const bundle = await bundleOf('export { humanSize } from "./mod.ts";');
  assert.ok(bundle.length <= 4000, `${bundle.length} bytes`);
  const { humanSize } = await import(`data:text/javascript,${encodeURIComponent(bundle)}`);
  assert.equal(humanSize(1500), "1.5KB");
});
