// A download and its bar.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { Progress } from "../../bar.ts";
import { download } from "../../download.ts";
import { eventually } from "../rig/runtime.ts";
import { test } from "./overlap.ts";
import { BODY, RESUMED, withSite } from "./rig.ts";

const etag = '"one"';
const reason = new Error("enough");

const STOPS = {
  "the group's signal": [({ controller }) => controller.abort(reason), reason],
  "progress.stop()": [({ progress }) => progress.stop(), { name: "AbortError" }],
  "its parent's abort": [({ parent }) => parent.abort(reason), reason],
  "bar.abort()": [({ bar }) => bar.abort(reason), reason],
  "bar.remove()": [({ bar }) => bar.remove(), { name: "AbortError" }],
  "its own signal, though its bar has ended": [({ parent, own }) => (parent.finish(), own.abort(reason)), reason],
};
for (const [name, [stop, expected]] of Object.entries(STOPS)) {
  test(`a download stops at ${name}, and can be resumed`, () =>
    withSite({ etag, stallAt: 80_000 }, async (site) => {
      const [controller, own] = [new AbortController(), new AbortController()];
      const progress = new Progress({ output: null, signal: controller.signal });
      const parent = progress.add();
      const stopped = assert.rejects(site.get({ progress, parent, signal: own.signal }), expected);
      await eventually(() => assert.equal(statSync(site.partial).size, 80_000));
      stop({ controller, own, progress, parent, bar: progress.bars.find((bar) => bar !== parent) });
      await stopped;
      site.behaviour = { etag };
      assert.deepEqual(await site.get(), RESUMED);
      site.holds();
    }));
}

test("in a group whose signal has aborted, no request goes out", () =>
  withSite({}, async (site) => {
    const progress = new Progress({ output: null, signal: AbortSignal.abort(reason) });
    await assert.rejects(site.get({ progress }), reason);
    assert.deepEqual(site.requests, []);
  }));

test("the bar of a skipped file ends as skipped, at its full size", () =>
  withSite({}, async (site) => {
    const ends = [];
    const onEnd = ({ outcome, current, total }) => ends.push([outcome, current, total]);
    for (let round = 0; round < 2; round++) await site.get({ onEnd });
    assert.deepEqual(ends, [["success", 200_000, 200_000], ["skipped", 200_000, 200_000]]);
  }));

test("the manual's overall bar counts every byte, one download at a time", () =>
  withSite({ body: BODY.subarray(0, 1000) }, async ({ origin, folder }) => {
    const progress = new Progress({ output: null, concurrency: 1 });
    const parent = progress.add({ label: "all", unit: "bytes", autoFinish: false });
    await Promise.all(
      ["a", "b", "c", "d"].map((name) =>
        progress.task({ hidden: true }, () => download(`${origin}/${name}`, join(folder, name), { progress, parent }))
      ),
    );
    parent.finish();
    const { outcome, current, total } = parent.snapshot();
    assert.deepEqual([outcome, current, total], ["success", 4000, 4000]);
  }));
