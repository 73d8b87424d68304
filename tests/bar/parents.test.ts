// The numbers that a parent derives from its children, in trees of any width and depth.

import assert from "node:assert/strict";
import { Bar, Progress } from "../../mod.ts";
import { test } from "../rig/runtime.ts";
import { testClock, TestLog } from "../rig/terminal.ts";
import { lineOf, scene, unseen } from "./rig.ts";

const template = "{counts}";

/** A parent, and a function that adds a child to it. `work` advances a bar by 1 each second. */
function family(options) {
  const { now, pass } = testClock();
  const parent = new Bar({ now, ...options });
  const work = (bar, seconds) => Array.from({ length: seconds }, () => (pass(1), bar.advance(), parent.snapshot()));
  return { parent, pass, work, add: (own) => new Bar({ now, parent, ...own }) };
}

test("a unit comes up from any depth, and goes with the child that gave it", () => {
  const top = new Bar({ template });
  const middle = new Bar({ parent: top });
  const bytes = new Bar({ parent: middle, total: 5e6, current: 1e6, unit: "bytes" });
  assert.equal(lineOf(top), "1.0MB/5.0MB");
  const rows = new Bar({ parent: middle, total: 8, current: 2, unit: "row" });
  assert.equal(lineOf(top), "0/1");
  bytes.remove();
  assert.equal(lineOf(top), "2/8 rows");
  rows.update({ unit: "line" });
  assert.equal(lineOf(top), "2/8 lines");
});

test("a parent is paused while its only running child is, and keeps its time left", () => {
  const { parent, pass, work, add } = family();
  const child = add({ total: 100 });
  work(child, 10);
  child.pause();
  pass(60);
  const { state, remaining, elapsed } = parent.snapshot();
  assert.deepEqual([state, remaining, elapsed], ["paused", 90, 10]);
  child.resume();
  work(child, 10);
  assert.deepEqual([parent.state, parent.snapshot().remaining], ["running", 80]);
});

test("what a failed child has left undone is in its parents' total, but not in their time left", () => {
  const { parent, work, add } = family();
  const middle = add({ autoFinish: false });
  const [failing, good] = [add({ total: 1000, parent: middle }), add({ total: 100 })];
  work(failing, 10);
  failing.abort("bad");
  work(good, 10);
  assert.deepEqual([parent.total, parent.snapshot().remaining], [1100, 90]);
});

test("a child's retry or removal does not cost its parent the speed", () => {
  const { parent, work, add } = family();
  const [retried, removed] = [add({ total: 100 }), add({ total: 100 })];
  work(retried, 10);
  work(removed, 10);
  retried.reset();
  removed.remove();
  assert.deepEqual([parent.snapshot().rate, parent.snapshot().remaining], [1, 100]);
});

test("a parent's speed starts again when it goes from counting children to adding up their work", () => {
  const { parent, pass, work, add } = family({ estimator: "average", autoFinish: false });
  const child = add();
  pass(300);
  child.update({ total: 100 });
  parent.snapshot();
  work(child, 10);
  assert.equal(parent.snapshot().rate, 1);
});

test("a sum of fractions, or beside a huge child, does not drift", () => {
  const { parent, add } = family();
  const children = [add({ total: 1 }), add({ total: 3 })];
  add({ total: 1e18, current: 1e17 }).remove();
  for (let step = 0; step < 1000; step++) children[step % 2].advance(0.001), parent.snapshot();
  for (const child of children) child.finish();
  assert.deepEqual([parent.current, parent.total], [4, 4]);
});

test("a parent sees each step of a quick loop, and of another thread", () => {
  const top = new Bar();
  const parent = new Bar({ parent: top });
  const [own, shared] = [new Bar({ parent }), new Bar({ parent })];
  const attached = Bar.attach(shared.share());
  for (let round = 1; round <= 3; round++) {
    for (let step = 0; step < 5000; step++) own.advance();
    attached.advance(5000);
    assert.equal(top.current, round * 10_000);
  }
  attached.advance(7);
  shared.abort();
  assert.equal(shared.current, 15_007);
  top.finish();
});

test("a step reads only the child that has moved, however many there are", () => {
  const parent = new Bar();
  let reads = 0;
  // A sum tells the units of its children apart by their plurals.
  const unit = () => ({
    one: "row",
    get other() {
      return reads++, "rows";
    },
  });
  const children = Array.from({ length: 1000 }, () => new Bar({ parent, total: 2, unit: unit() }));
  reads = 0;
  children.forEach((child, index) => (child.advance(), assert.equal(parent.current, index + 1)));
  assert.ok(reads > 0 && reads <= 4 * children.length, `${reads}`);
});

const DEEP = 5000;

function chain(progress, relation, options) {
  const bars = [progress.add({ label: "0" })];
  while (bars.length < DEEP) bars.push(progress.add({ label: `${bars.length}`, [relation]: bars.at(-1), ...options }));
  return bars;
}

for (const mode of ["live", "plain", "json"]) {
  test(`${mode}: 5,000 bars, each under or after the one before`, async () => {
    const endings = {
      success: (bars) => bars.at(-1).finish(),
      failure: (bars) => (bars.at(-1).update({ total: 1, autoFinish: true }).advance(), bars.at(-1).abort("bad")),
      stopped: (bars) => bars[0].remove(),
    };
    const output = { isTerminal: mode === "live", colorLevel: 0, size: () => ({ columns: 40, rows: 10 }), write() {} };
    const { progress, errors } = scene({ output, mode, interval: mode === "live" ? 80 : Infinity });
    for (const [outcome, end] of Object.entries(endings)) {
      const bars = chain(progress, "parent");
      const { ended } = bars[0];
      end(bars);
      await ended;
      assert.deepEqual([bars[0].snapshot().outcome, bars.at(-1).snapshot().outcome], [outcome, outcome]);
    }
    const bars = chain(progress, "after", { total: 0 });
    bars[0].finish();
    await progress.wait();
    assert.deepEqual([bars.at(-1).state, errors], ["done", []]);
  });
}

test("5,000 tasks, each after the one before, run in order", async () => {
  const progress = unseen();
  const order = [];
  let after;
  await Promise.all(Array.from({ length: DEEP }, (_, index) => {
    const task = progress.task({ after }, () => order.push(index));
    after = progress.bars.at(-1);
    return task;
  }));
  assert.ok(order.length === DEEP && order.every((value, index) => value === index));
});

test("a reader of JSON hears of a parent before its child", () => {
  const output = new TestLog();
  const progress = new Progress({ output, mode: "json", interval: Infinity });
  const parent = progress.add({ label: "parent", total: 9 });
  progress.add({ label: "child", parent }).finish();
  assert.match(output.text, /^[^\n]*"id":1,"label":"parent"[^\n]*\n[^\n]*"parent":1,"label":"child"/);
  progress.stop();
});
