// Outcomes, signals, and the numbers that a bar and its relatives end with.

import assert from "node:assert/strict";
import { Bar, ProgressStream, track } from "../../mod.ts";
import { sleep, test } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { lineOf, scene, unseen } from "./rig.ts";

const numbers = (bar) => [bar.snapshot().outcome, bar.current, bar.total];
const aborted = (signal) => new Promise((resolve) => signal.addEventListener("abort", resolve));

test("each outcome has its own mark, without colour and in ASCII", () => {
  const ends = {
    success: (bar) => bar.finish(),
    warning: (bar) => bar.finish("slow", { outcome: "warning" }),
    skipped: (bar) => bar.finish(undefined, { outcome: "skipped" }),
    failure: (bar) => bar.abort(new Error("bad")),
    stopped: (bar) => bar[Symbol.dispose](),
    undefined: () => {},
  };
  const bars = Object.values(ends).map((end) => {
    const bar = new Bar({ total: 4, current: 1 });
    return end(bar), bar;
  });
  assert.deepEqual(bars.map((bar) => `${bar.snapshot().outcome}`), Object.keys(ends));
  assert.deepEqual(bars.map((bar) => `${bar.state} ${bar.current}`), [
    "done 4",
    "done 4",
    "done 1",
    "aborted 1",
    "aborted 1",
    "running 1",
  ]);
  for (const unicode of [true, false]) {
    assert.equal(new Set(bars.map((bar) => bar.render(80, { colorLevel: 0, unicode })[0])).size, bars.length);
  }
  assert.throws(() => new Bar().finish("", { outcome: "failure" }), /outcome must be one of .*"failure"/);
});

test("a bar's signal fires with the reason, whoever aborts it, and not when it finishes", () => {
  const reason = new Error("enough");
  const ways = {
    itself: ({ bar }) => bar.abort(reason),
    parent: ({ parent }) => parent.abort(reason),
    signal: ({ own }) => own.abort(reason),
    group: ({ shared }) => shared.abort(reason),
    stop: ({ progress }) => progress.stop(),
    remove: ({ bar }) => bar.remove(),
    finish: ({ bar }) => bar.finish(),
  };
  for (const [name, act] of Object.entries(ways)) {
    for (const isEarly of [true, false]) {
      const [own, shared] = [new AbortController(), new AbortController()];
      const progress = unseen({ signal: shared.signal });
      const parent = progress.add();
      const bar = progress.add({ parent, signal: own.signal });
      const early = isEarly && bar.signal;
      act({ bar, parent, own, shared, progress });
      const signal = early || bar.signal;
      const expected = name === "finish" ? undefined : /stop|remove/.test(name) ? "AbortError" : "Error";
      const outcome = { itself: "failure", finish: "success" }[name] ?? "stopped";
      assert.deepEqual([signal.reason?.name, bar.snapshot().outcome], [expected, outcome], name);
    }
  }
});

test("a child that is empty from the start does not end its parent before its siblings come", async () => {
  for (const first of [{ total: 0 }, { total: 5, current: 5 }]) {
    const parent = new Bar();
    for (const options of [first, { total: 10 }, { total: 10 }]) new Bar({ ...options, parent });
    await sleep(0);
    assert.deepEqual(numbers(parent), [undefined, first.total, 20 + first.total]);
  }
  const progress = unseen();
  const parent = progress.add();
  progress.add({ total: 0, parent });
  await progress.wait();
  assert.deepEqual(numbers(parent), ["success", 0, 0]);
});

test("a parent over tasks that just return has their speed, and counts them if they have no totals", async () => {
  for (const options of [{ total: 1 }, {}]) {
    const { progress, clock } = scene({ concurrency: 1 });
    const parent = progress.add();
    let seen;
    await Promise.all(Array.from({ length: 100 }, (_, index) =>
      progress.task({ parent, ...options }, async () => {
        await null;
        if (index === 20) seen = parent.snapshot();
        clock.pass(0.5);
      })));
    assert.deepEqual([seen.current, seen.total, seen.rate.toFixed(1), Math.round(seen.remaining)], [
      20,
      100,
      "2.0",
      40,
    ]);
    assert.deepEqual(numbers(parent), ["success", 100, 100]);
  }
});

test("a number of children is never shown in the unit of their work", () => {
  for (const unit of ["bytes", "row"]) {
    const parent = new Bar();
    new Bar({ parent, unit });
    assert.equal(parent.total, undefined);
  }
});

test("a parent that finishes does not count what its children have left undone", async () => {
  const progress = unseen();
  const parent = await progress.task({}, async (parent) => {
    await progress.task({ parent, total: 10 }, () => Promise.reject(new Error("bad"))).catch(() => {});
    progress.add({ parent, total: 5, current: 2 }).finish("cached", { outcome: "skipped" });
    return parent;
  });
  assert.deepEqual(numbers(parent), ["success", 2, 15]);
});

test("one task's error is one failure, and stops its siblings and what they start", async () => {
  const { progress, terminal } = scene({ defaults: { template: "{spinner} {label} {message}" } });
  let late;
  const sibling = (parent, label) =>
    progress.task({ label, parent }, async (bar) => {
      if (label === "c") await sleep(0), assert.fail("bad");
      await aborted(bar.signal);
      late = progress.task({ parent: bar, hidden: true }, () => "ran").catch((error) => error.message);
    });
  const all = progress.task(
    { label: "all" },
    (parent) => Promise.all([..."abcd"].map((label) => sibling(parent, label))),
  );
  await assert.rejects(all, /bad/);
  await progress.wait();
  assert.deepEqual(
    await terminal.lines(),
    ["✗ all bad", "■   a", "■   b", "✗   c bad", "■   d"].map((line) => line.replace(/^(.) {3}/, "  $1 ")),
  );
  assert.equal(await late, "bad");
});

test("a bar that ends without starting hands on what it waited for", async () => {
  for (const end of ["remove", "abort", "finish"]) {
    const progress = unseen();
    const a = progress.add();
    const b = progress.add({ after: a });
    const c = progress.add({ after: b });
    let hasRun = false;
    const task = progress.task({ after: b }, () => hasRun = true);
    b[end]();
    const d = progress.add({ after: b });
    await sleep(1);
    assert.deepEqual([c.state, d.state, hasRun], ["waiting", "waiting", false]);
    a.finish();
    assert.deepEqual([c.state, d.state, await task], ["running", "running", true]);
  }
});

test("a whole 206 is done at the end of its range", async () => {
  for (const [range, end] of [["0-99/1000", 100], ["400-499/*", 500]]) {
    const response = new Response(new Uint8Array(100), { status: 206, headers: { "content-range": `bytes ${range}` } });
    const stream = new ProgressStream({ response, progress: unseen() });
    await response.body.pipeThrough(stream).pipeTo(new WritableStream());
    assert.deepEqual(numbers(stream.bar), ["success", end, end]);
  }
});

test("track counts the bytes of chunks, follows a growing array, and never counts an item that was left", () => {
  const ends = [];
  const options = { progress: unseen(), onEnd: ({ outcome, current, total }) => ends.push([outcome, current, total]) };
  const chunks = [new Uint8Array(300), "é"];
  for (const total of [302, undefined, 400]) Array.from(track(chunks, { ...options, total, unit: "bytes" }));
  const queue = [1];
  for (const item of track(queue, options)) {
    assert.equal(options.progress.bars[0].total, Math.min(31, 2 * item - 1));
    if (item < 16) queue.push(2 * item, 2 * item + 1);
  }
  const [a, b] = track([1, 2], options);
  const [c] = track([1, 2], options);
  assert.deepEqual([a, b, c], [1, 2, 1]);
  assert.deepEqual(ends.map(String), [
    "success,302,302",
    "success,302,302",
    "success,302,400",
    "success,31,31",
    "stopped,1,2",
    "stopped,0,2",
  ]);
});

test("a loop that is left early is removed if it would be when done", async () => {
  const { progress, screen } = scene();
  for (const whenDone of ["remove", "keep"]) {
    for (const _ of track([1, 2], { progress, label: whenDone, whenDone })) break;
  }
  assert.deepEqual(await screen(), ["keep 0.0%"]);
});

test("an outer loop's row does not end among the inner ones", async () => {
  const { progress, terminal } = scene({ interval: 0, defaults: { template: "{label}" } });
  for (const _ of track(Array(40), { progress, label: "outer" })) {
    Array.from(track([1, 2, 3], { progress, label: "inner" }));
  }
  assert.deepEqual(await terminal.lines(), [...Array(40).fill("inner"), "outer"]);
});

test("a message for a bar that has filled itself is shown once", async () => {
  const defaults = { template: "{label} {percent} {message}" };
  const run = async (options, { other, between } = {}) => {
    const { progress, screen } = scene({ defaults, ...options });
    if (other) progress.add({ template: "other" });
    const bar = progress.add({ label: "copy", total: 1 });
    bar.advance();
    between?.(progress);
    bar.finish("Done");
    bar.finish("Again");
    assert.equal(bar.snapshot().message, "Done");
    return options.output?.text ?? await screen();
  };
  assert.deepEqual(await run({}), ["copy 100.0% Done"]);
  assert.deepEqual(await run({}, { other: true }), ["other", "copy 100.0% Done"]);
  assert.deepEqual(await run({}, { between: (progress) => progress.log("x") }), ["copy 100.0%", "x", "copy: Done"]);
  assert.equal(await run({ output: new TestLog() }), "copy 100.0%\ncopy: Done\n");
});

test("removing an ended bar takes its row and its children's, and leaves the sum", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label} {current}" } });
  const all = progress.add({ label: "all", autoFinish: false });
  const parent = progress.add({ label: "a", parent: all });
  progress.add({ label: "b", total: 2, parent }).finish();
  assert.equal((await screen()).length, 3);
  parent.remove();
  assert.deepEqual([await screen(), parent.state], [["all 2"], "done"]);
});

test("an ended row shows all of its message, wrapped", async () => {
  const words = Array.from({ length: 35 }, (_, index) => `word${index}`).join(" ");
  for (const template of [undefined, "{label}: {message} {percent}"]) {
    for (const message of [words, "one\ntwo\nthree", "x".repeat(200)]) {
      for (const total of [undefined, 5]) {
        const { progress, screen } = scene({ defaults: { template } }, { rows: 5 });
        progress.add({ label: "other" });
        progress.add({ label: "copy", total }).abort(new Error(message));
        const lines = await screen();
        const shown = lines.filter((line) => !/other|copy/.test(line)).map((line) => line.trim());
        assert.equal(shown.join("").replaceAll(" ", ""), message.replace(/\s/g, ""));
        assert.ok(shown.length >= 3 && lines.some((line) => line.includes("other")));
      }
    }
  }
});

test("the time of day and a countdown follow the system's clock", () => {
  const { now } = Date;
  const bar = new Bar({ total: 1, deadline: now() + 3.5 * 3600_000, template: "{countdown} {eta}" });
  const later = now() + 2 * 3600_000 + 30_000;
  Date.now = () => later;
  try {
    bar.finish();
    assert.equal(lineOf(bar), `1h29m ${new Date(later).toTimeString().slice(0, 8)}`);
  } finally {
    Date.now = now;
  }
});
