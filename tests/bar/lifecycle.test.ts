import assert from "node:assert/strict";
import { Bar } from "../../mod.ts";
import { sleep, test } from "../rig/runtime.ts";
import { testClock } from "../rig/terminal.ts";
import { lineOf, scene, unseen } from "./rig.ts";

test("an ending that was asked for is final", async () => {
  const calls = [];
  const bar = new Bar({ total: 4, onStart: () => calls.push("start"), onEnd: ({ state }) => calls.push(state) });
  bar.advance();
  bar.finish("saved");
  bar.abort("late");
  bar.advance(5);
  bar.set(0);
  bar.update({ total: 9 });
  const { state, current, total, message } = await bar.ended;
  assert.deepEqual([state, current, total, message, bar.current], ["done", 4, 4, "saved", 4]);
  assert.deepEqual(calls, ["start", "done"]);
});

test("a signal aborts at the true count, and wait resolves", async () => {
  for (const owner of ["bar", "progress"]) {
    const controller = new AbortController();
    const given = (name) => name === owner ? { signal: controller.signal } : {};
    const { progress, terminal } = scene(given("progress"));
    progress.add({ label: "copy", total: 2, ...given("bar") }).advance();
    const waited = progress.wait();
    controller.abort();
    await Promise.all([waited, progress.wait()]);
    assert.deepEqual(await terminal.lines(), ["copy 50.0%"]);
    assert.equal(progress.add(given("bar")).state, "aborted");
  }
});

test("disposal aborts what has not ended", () => {
  const progress = unseen();
  const bars = [progress.add(), progress.add({ waiting: true }), progress.add({ total: 0 }), new Bar()];
  progress[Symbol.dispose]();
  bars[3][Symbol.dispose]();
  assert.deepEqual(bars.map((bar) => bar.state), ["aborted", "aborted", "done", "aborted"]);
});

test("totals that are unknown, change, or are passed", () => {
  const template = "{current}/{total} {percent}";
  for (const total of [undefined, null, NaN, Infinity]) {
    assert.equal(lineOf(new Bar({ total, template })), "0/-- --.-%");
  }
  const bar = new Bar({ template });
  bar.advance(5);
  assert.equal(lineOf(bar.update({ total: 5 })), "5/5 100.0%");
  assert.equal(lineOf(bar.update({ total: 20 })), "5/20 25.0%");
  assert.deepEqual([bar.update({ total: null }).total, bar.state], [undefined, "running"]);
  assert.equal(lineOf(new Bar({ total: 100, current: 150, template })), "150/100 100.0%");
  assert.equal(lineOf(new Bar({ total: 100, current: 150, overflow: true, template })), "150/100 150.0%");
});

test("counts are exact up to 2^53, and a quick loop finishes on its last step", () => {
  const huge = new Bar({ total: 2 ** 53, current: 2 ** 53 - 2, template: "{percent}" });
  huge.advance();
  assert.deepEqual([huge.current, huge.state, lineOf(huge)], [2 ** 53 - 1, "running", "99.9%"]);
  const bar = new Bar({ total: 100_003 });
  let steps = 0;
  for (; bar.state === "running"; steps++) bar.advance();
  assert.equal(steps, 100_003);
});

test("waiting and paused time counts toward nothing", () => {
  const { now, pass } = testClock();
  const bar = new Bar({ total: 100, waiting: true, now, estimator: "average" });
  pass(60);
  bar.advance(10);
  pass(1);
  bar.pause();
  pass(600);
  bar.resume();
  pass(1);
  const { elapsed, rate, remaining } = bar.snapshot();
  assert.deepEqual([elapsed, rate, remaining], [2, 5, 18]);
});

test("resumed work and an earlier attempt show as refill", () => {
  const bar = new Bar({ total: 10, current: 2, template: "{bar}", theme: "ascii" });
  bar.advance(4);
  assert.equal(lineOf(bar, 12), "[++####----]");
  bar.reset();
  bar.advance(3);
  assert.equal(lineOf(bar, 12), "[###+++----]");
});

test("rows go by priority, then by sort, and hidden bars take none", async () => {
  const { progress, screen } = scene({ sort: (a, b) => b.current - a.current, defaults: { template: "{label}" } });
  const [a, b, c] = [..."abc"].map((label) => progress.add({ label }));
  b.advance();
  assert.deepEqual(await screen(), ["b", "a", "c"]);
  c.update({ priority: -1 });
  a.update({ hidden: true });
  assert.deepEqual(await screen(), ["c", "b"]);
  a.update({ hidden: false }).advance(2);
  assert.deepEqual(await screen(), ["c", "a", "b"]);
});

test("an ended bar is kept, popped, removed or given a last line", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label}" } });
  const add = (label, options) => progress.add({ label, ...options });
  add("running");
  add("kept").finish();
  add("popped", { whenDone: "pop" }).finish();
  add("gone", { whenAborted: "remove" }).abort();
  add("failed", { whenAborted: { template: "{label}: {message}" } }).abort(new Error("no space"));
  assert.deepEqual(await screen(), ["popped", "running", "kept", "failed: no space"]);
});

test("a queued bar takes the row of the one before it, whose failure stays in sight", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label}" } });
  const fetching = progress.add({ label: "fetch" });
  progress.add({ label: "other" });
  const unpacking = progress.add({ label: "unpack", after: fetching });
  progress.add({ label: "clean", after: unpacking });
  assert.deepEqual([await screen(), unpacking.state], [["fetch", "other"], "waiting"]);
  fetching.finish();
  assert.deepEqual([await screen(), unpacking.state], [["unpack", "other"], "running"]);
  unpacking.abort();
  assert.deepEqual(await screen(), ["unpack", "clean", "other"]);
});

test("a bar that is queued after a group goes under it", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label}" } });
  const parent = progress.add({ label: "build" });
  progress.add({ label: "other" });
  const child = progress.add({ label: "core", parent });
  progress.add({ label: "deploy", after: parent });
  child.finish();
  assert.deepEqual(await screen(), ["build", "  core", "deploy", "other"]);
});

test("a parent sums its children, and ends with them", async () => {
  const { progress, screen } = scene();
  const all = progress.add({ label: "all" });
  progress.add({ label: "other", total: 1 });
  const [a, b, c] = [10, 30, 99].map((total, index) => progress.add({ label: "abc"[index], total, parent: all }));
  c.remove();
  a.advance(10);
  assert.deepEqual(await screen(), ["all    25.0%", "  a   100.0%", "  b     0.0%", "other   0.0%"]);
  b.advance(10);
  b.abort();
  assert.deepEqual([all.state, all.current, all.total], ["aborted", 20, 40]);
});

test("a parent with a total counts for itself, and its abort reaches its children", () => {
  const parent = new Bar({ total: 3 });
  const [first, second] = [new Bar({ total: 5, parent }), new Bar({ total: 5, parent })];
  first.finish();
  assert.deepEqual([parent.current, parent.state], [0, "running"]);
  parent.abort();
  assert.equal(second.state, "aborted");
});

test("tasks run a few at a time, in order, and pass on results and errors", async () => {
  const progress = unseen({ concurrency: 2 });
  const started = [];
  let [running, most] = [0, 0];
  const tasks = [0, 1, 2, 3, 4].map((index) =>
    progress.task({}, async () => {
      started.push(index);
      most = Math.max(most, ++running);
      await sleep(1);
      running--;
      if (index === 1) throw new Error("bad");
      return index;
    }).catch((error) => error.message)
  );
  const { bars } = progress;
  assert.deepEqual(bars.map((bar) => bar.state), ["running", "running", "waiting", "waiting", "waiting"]);
  bars[3].abort(new Error("not needed"));
  assert.deepEqual(await Promise.all(tasks), [0, "bad", 2, "not needed", 4]);
  assert.deepEqual([started, most], [[0, 1, 2, 4], 2]);
  assert.deepEqual(bars.map((bar) => bar.state), ["done", "aborted", "done", "aborted", "done"]);
});

test("a task that is queued after a bar takes no turn until that bar ends", async () => {
  const progress = unseen({ concurrency: 1 });
  const first = progress.add();
  const order = [];
  const queued = progress.task({ after: first }, () => order.push("queued"));
  const [, bar] = progress.bars;
  await progress.task({}, () => order.push("free"));
  let release;
  const holding = progress.task({}, () => new Promise((resolve) => release = resolve));
  first.finish();
  await sleep(1);
  assert.equal(bar.state, "waiting");
  release();
  await Promise.all([queued, holding]);
  assert.deepEqual(order, ["free", "queued"]);
});

test("tasks that await their children lend them their turns", async () => {
  const progress = unseen({ concurrency: 2 });
  let [running, most] = [0, 0];
  async function leaf() {
    most = Math.max(most, ++running);
    await sleep(1);
    return running--;
  }
  const branch = () =>
    progress.task({}, async (parent) => {
      await sleep(1);
      return (await Promise.all([1, 2, 3].map(() => progress.task({ parent }, leaf)))).length;
    });
  assert.deepEqual([await Promise.all([branch(), branch(), branch()]), most], [[3, 3, 3], 2]);
});

test("fractions that add up to the total finish the bar", () => {
  for (const steps of [10, 49, 100_000]) {
    const bar = new Bar({ total: 1 });
    for (let step = 1; step < steps; step++) bar.advance(1 / steps);
    assert.equal(bar.state, "running");
    bar.advance(1 / steps);
    assert.deepEqual([bar.state, bar.snapshot().ratio], ["done", 1]);
  }
});

test("a wrong option throws where it is given, and names the cause", () => {
  const cases = [
    [() => new Bar({ total: -1 }), RangeError, /total.*received -1/],
    [() => new Bar({ total: "5" }), TypeError, /total.*received "5"/],
    [() => new Bar({ lable: "x" }), TypeError, /lable/],
    [() => new Bar({ template: "{nope}" }), SyntaxError, /"nope".*label.*percent/],
    [() => new Bar({ template: "{label" }), SyntaxError, /\{label/],
    [() => new Bar({ template: "{label:grene}" }), Error, /grene/],
    [() => new Bar({ theme: "fancy" }), RangeError, /blocks.*"fancy"/],
    [() => new Bar({ theme: { spinner: { frames: [] } } }), Error, /theme.spinner.frames/],
    [() => new Bar().advance(NaN), RangeError, /Cannot advance bar.*NaN/],
    [() => new Bar().advance("1"), TypeError, /Cannot advance bar/],
    [() => new Bar().set(-1), RangeError, /Cannot set bar/],
    [() => new Bar().update({ parent: new Bar() }), TypeError, /parent/],
    [() => unseen({ concurrency: 0 }), RangeError, /concurrency/],
    [() => unseen().task({}), TypeError, /run/],
    [() => Bar.attach({}), TypeError, /share/],
  ];
  for (const [call, type, message] of cases) {
    assert.throws(call, (error) => error instanceof type && message.test(error.message));
  }
});

test("a task uses the slot of the task above it, though other bars lie between", async () => {
  const progress = unseen({ concurrency: 1 });
  const results = await progress.task(
    {},
    (parent) => progress.map([1, 2], (item, { bar }) => progress.task({ parent: bar }, () => item * 2), { parent }),
  );
  assert.deepEqual(results, [2, 4]);
});

test("a parent does not add files to bytes, but counts its children", () => {
  const progress = unseen();
  const parent = progress.add({ label: "build", template: "{current}/{total}" });
  const fetched = progress.add({ parent, total: 5e6, unit: "bytes" });
  progress.add({ parent, total: 300, unit: "file" }).advance(3);
  fetched.advance(5e6);
  assert.equal(parent.render(20), "1/2");
  progress.stop();
});

test("nor does it add bytes that are a level down, or that get their unit later", () => {
  const progress = unseen();
  const [deep, late] = [1, 2].map(() => progress.add({ template: "{current}/{total}" }));
  const middle = progress.add({ parent: deep });
  const unknown = progress.add({ parent: late, total: 5e6 });
  for (const parent of [deep, late]) progress.add({ parent, total: 300, unit: "file" }).advance(3);
  progress.add({ parent: middle, total: 5e6, unit: "bytes" }).advance(4e6);
  unknown.update({ unit: "bytes" }).advance(4e6);
  assert.deepEqual([deep.render(20), late.render(20)], ["0/2", "0/2"]);
  progress.stop();
});
