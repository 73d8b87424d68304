// progress.render. The expected text is what an emulated terminal shows for the same program.

import assert from "node:assert/strict";
import { Progress, visibleLength } from "../../mod.ts";
import { test } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { scene } from "./rig.ts";

const PROGRAMS = {
  "running, waiting and ended bars"(progress) {
    progress.add({ label: "waiting", total: 2, waiting: true });
    progress.add({ label: "first", total: 2 }).finish();
    progress.add({ label: "failed", total: 2 }).abort("no route");
    progress.add({ label: "urgent", total: 4, priority: -1 }).advance();
  },
  "a tree with a removed branch"(progress) {
    const top = progress.add({ label: "top", autoFinish: false });
    const [kept, removed] = ["kept", "removed"].map((label) => progress.add({ label, parent: top, autoFinish: false }));
    for (const parent of [kept, removed]) progress.add({ label: "leaf", total: 1, parent }).advance();
    removed.remove();
  },
  "rows that go, wait or are hidden"(progress) {
    const first = progress.add({ label: "replaced", total: 1 });
    const second = progress.add({ label: "second", total: 2, after: first });
    progress.add({ label: "queued", after: second });
    progress.add({ label: "hidden", hidden: true });
    progress.add({ label: "gone", whenDone: "remove" }).finish();
    progress.add({ label: "popped", whenDone: "pop" }).finish();
    first.advance();
  },
  "a bar that changes after its end, and one that runs again"(progress) {
    progress.add({ label: "open", total: 1 });
    const [renamed, again] = ["old", "again"].map((label) => progress.add({ label, total: 1 }));
    for (const bar of [renamed, again]) bar.advance();
    renamed.update({ label: "new" });
    again.update({ total: 4 });
  },
  async "steps that have all ended"(progress) {
    const fail = (bar) => (bar.log("the cause"), bar.abort("failed"));
    const steps = [{ label: "a", run() {} }, { label: "b", tail: 1, run: fail }, { label: "c", run() {} }];
    await progress.steps(steps).catch(() => {});
  },
  "live text"(progress) {
    progress.add({ label: "a", total: 2 });
    progress.live("a text that is longer than the window is wide, and so wraps");
    progress.live("ended").finish();
  },
};

const lines = (progress, size) => progress.render({ columns: 40, colorLevel: 0, ...size }).split("\n");

for (const [name, program] of Object.entries(PROGRAMS)) {
  test(`render gives what a terminal shows: ${name}`, async () => {
    const onTerminal = scene();
    await program(onTerminal.progress);
    const expected = await onTerminal.screen();
    const count = onTerminal.terminal.writes.length;
    assert.deepEqual([lines(onTerminal.progress), onTerminal.terminal.writes.length], [expected, count]);
    const { progress } = scene({ output: null });
    await program(progress);
    assert.deepEqual(lines(progress), expected);
  });
}

test("render keeps to its rows: ended rows go first, and then running ones are summed up", () => {
  const { progress } = scene({ output: null });
  const bars = [..."abcde"].map((label) => progress.add({ label, total: 1 }));
  assert.deepEqual(lines(progress, { rows: 3 }), ["a 0.0%", "b 0.0%", "… 3 more: 3 running"]);
  for (const bar of bars.slice(1, 4)) bar.finish();
  assert.deepEqual(lines(progress, { rows: 3.9 }), ["a   0.0%", "d 100.0%", "e   0.0%"]);
  assert.deepEqual([0, -2].map((rows) => progress.render({ columns: 40, rows })), ["", ""]);
});

test("render follows sort and delay, and has the terminal's line where the output is a log", () => {
  const { progress, clock } = scene({ output: null, delay: 500, sort: (a, b) => a.total - b.total });
  progress.add({ label: "quick", total: 1 }).finish();
  for (const total of [3, 2]) progress.add({ label: `of ${total}`, total });
  assert.equal(progress.render({ columns: 40 }), "");
  clock.pass(1);
  assert.deepEqual(lines(progress), ["of 2 0.0%", "of 3 0.0%"]);

  const logged = new Progress({ output: new TestLog() });
  logged.add({ label: "copy", total: 2 }).finish();
  assert.match(logged.render({ columns: 80, colorLevel: 0 }), /^✓ copy ━+ 100\.0%/);
});

test("render fits every width, lowers colours, and checks its options", () => {
  const progress = new Progress({ output: null, defaults: { theme: { colors: { filled: "#ff0000" } } } });
  progress.add({ label: "日本語のファイル", total: 4 }).advance(2);
  progress.add({ label: "failed" }).abort("a reason that is long enough to wrap");
  for (let columns = 2; columns <= 100; columns += 0.5) {
    for (const line of progress.render({ columns }).split("\n")) assert.ok(visibleLength(line) <= columns, line);
  }
  assert.ok(progress.render({ columns: 80 }).includes("\x1b[38;2;255;0;0m"));
  assert.ok(progress.render({ columns: 80, colorLevel: 1 }).includes("\x1b[91m"));
  assert.throws(() => progress.render({}), /Cannot render progress: columns must be a finite number/);
  assert.throws(() => progress.render({ columns: 80, height: 2 }), /unknown option "height"/);
  progress.stop();
});

test("render has the last 1,000 ended rows", () => {
  const { progress } = scene({ output: null, defaults: { template: "{label}" } });
  for (let index = 1; index <= 1002; index++) progress.add({ label: `${index}` }).finish();
  const all = lines(progress);
  assert.deepEqual([all.length, all[0], all.at(-1)], [1000, "3", "1002"]);
});
