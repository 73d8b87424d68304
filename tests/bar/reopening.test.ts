// What happens to a bar after it has ended, in each mode and through each way to drive a bar.

import assert from "node:assert/strict";
import { PassThrough, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Bar, Progress, ProgressStream, track } from "../../mod.ts";
import { progressTransform } from "../../node.ts";
import { eventually, sleep, test } from "../rig/runtime.ts";
import { testClock, TestLog } from "../rig/terminal.ts";
import { scene, unseen } from "./rig.ts";

const defaults = { template: "{spinner} {label} {counts} {message}", theme: { spinner: { frames: ["*"] } } };
const tidy = (lines) => lines.map((line) => line.replace(/(?<=\S) +/g, " "));
const numbers = (bar) => [bar.snapshot().outcome, bar.current, bar.total];

/** What `work` leaves in each mode: on a terminal, alone or beside another bar, in a log, and through `follow`. */
async function inEveryMode(work, { screen: expected, log = expected, yields = false }) {
  for (const mode of ["live", "pinned"]) {
    for (const hasOther of [false, true]) {
      const { progress, terminal } = scene({ mode, defaults, interval: 0 }, { columns: 60 });
      const other = hasOther && progress.add({ hidden: true });
      await work(progress);
      if (other) other.finish();
      const lines = tidy(await terminal.lines());
      const name = `${mode}, beside another: ${hasOther}`;
      if (hasOther || (mode === "live" && !yields)) assert.deepEqual(lines, expected, name);
      // The group has closed, and its lines may be out of reach. Then each bar's last line is the one that counts.
      else assert.deepEqual(expected.filter((line) => !lines.includes(line)), [], name);
    }
  }
  const [plain, json] = [new TestLog(), new TestLog()];
  await work(new Progress({ output: plain, defaults }));
  assert.deepEqual(tidy(plain.text.trimEnd().split("\n")), log, "plain");
  await work(new Progress({ output: json, mode: "json" }));
  const { progress, terminal } = scene({ defaults }, { columns: 60 });
  const parent = progress.add({ hidden: true });
  await progress.follow(new Blob([json.text]).stream(), { parent });
  assert.deepEqual(tidy(await terminal.lines()), expected, "followed");
  const followed = new TestLog();
  await new Progress({ output: followed, defaults }).follow(new Blob([json.text]).stream());
  assert.deepEqual(
    tidy(followed.text.trimEnd().split("\n")).filter((line) => !/^ *\*/.test(line)),
    log,
    "followed log",
  );
}

test("an update after the last step is shown", async () => {
  await inEveryMode((progress) => {
    const bar = progress.add({ total: 3 });
    [..."abc"].forEach((label, index) => (bar.set(index + 1), bar.update({ label })));
  }, { screen: ["✓ c 3/3"], log: ["✓ b 3/3", "✓ c 3/3"] });

  const { progress, terminal } = scene();
  const bar = progress.add({ total: 3, template: "{percent} {file}", data: { file: "" } });
  [..."abc"].forEach((file, index) => (bar.set(index + 1), bar.update({ data: { file } })));
  assert.deepEqual(await terminal.lines(), ["100.0% c"]);
  assert.equal((await bar.ended).data.file, "c");
});

test("updates that go on long after the total, or that change nothing, do not flood a log", () => {
  const output = new TestLog();
  const { progress } = scene({ output, defaults });
  const bar = progress.add({ label: "a", total: 1, current: 1 });
  bar.update({ label: "a", data: { unseen: 1 } });
  assert.equal(output.text, "✓ a 1/1\n");
  for (let item = 0; item < 5000; item++) bar.update({ message: `item ${item}` });
  bar.abort("bad");
  assert.deepEqual(output.text.split("\n").slice(1), ["a: item 0", "a: item 1", "a: item 2", "✗ a 1/1 bad", ""]);

  const json = new TestLog();
  const sent = scene({ output: json, mode: "json" }).progress.add({ total: 0 });
  for (let item = 0; item < 5000; item++) sent.update({ message: `item ${item}` });
  assert.ok(json.text.split("\n").length < 200);
});

test("a failure after the total is shown, and reaches summing parents", () =>
  inEveryMode((progress) => {
    const parent = progress.add({ label: "all", total: null, waiting: true });
    const bar = progress.add({ label: "save", total: 2, parent });
    bar.advance(2);
    bar.abort(new Error("rename failed"));
  }, {
    screen: ["✗ all 2/2", "  ✗ save 2/2 rename failed"],
    log: ["  ✓ save 2/2", "✓ all 2/2", "  ✗ save 2/2 rename failed", "✗ all 2/2"],
  }));

test("a bar whose row went when it was done is shown when it runs again", () =>
  inEveryMode((progress) => {
    const bar = progress.add({ label: "a", total: 1, whenDone: "remove" });
    bar.advance();
    bar.update({ total: 2 }).abort("bad");
  }, { screen: ["✗ a 1/2 bad"] }));

test("a failure is shown though the success was not", async () => {
  const { progress, terminal } = scene({ defaults });
  const gone = progress.add({ label: "gone", total: 1, whenDone: "remove" });
  const replaced = progress.add({ label: "replaced", total: 1 });
  const next = progress.add({ label: "next", total: 1, after: replaced });
  for (const bar of [gone, replaced, next]) bar.advance();
  for (const bar of [gone, replaced]) bar.abort("bad");
  assert.deepEqual(tidy(await terminal.lines()), ["✓ next 1/1", "✗ gone 1/1 bad", "✗ replaced 1/1 bad"]);
});

test("tidying up leaves an automatic ending as it is", () => {
  const ways = [
    (bar) => bar.abort(),
    (bar) => bar.abort(AbortSignal.abort().reason),
    (bar) => bar[Symbol.dispose](),
    (_, controller) => controller.abort(new Error("late")),
    (bar) => bar.advance(),
    (bar) => bar.update({ total: 1 }),
  ];
  for (const act of ways) {
    const controller = new AbortController();
    const bar = new Bar({ total: 2, current: 2, signal: controller.signal });
    act(bar, controller);
    assert.deepEqual([...numbers(bar), bar.signal.aborted], ["success", 2, 2, false], `${act}`);
  }
});

test("a total that grows page by page takes one row", () =>
  inEveryMode((progress) => {
    const bar = progress.add({ label: "a", total: 5 });
    for (let page = 1; page <= 4; page++) {
      bar.update({ total: page * 5 });
      for (let step = 0; step < 5; step++) bar.advance();
    }
  }, { screen: ["✓ a 20/20"], log: ["✓ a 5/5", "✓ a 10/10", "✓ a 15/15", "✓ a 20/20"] }));

test("the wait for the next page counts toward the speed", () => {
  const { progress, clock } = scene();
  const bar = progress.add({ total: 5 });
  for (let page = 1; page <= 4; page++) clock.pass(10), bar.update({ total: page * 5 }).advance(5);
  assert.deepEqual([bar.snapshot().elapsed, bar.snapshot().rate], [40, 0.5]);
});

test("a new child runs its parents again, in their old rows", () =>
  inEveryMode((progress) => {
    const parent = progress.add({ label: "all", waiting: true });
    for (const label of "ab") progress.add({ label, parent, total: 1 }).advance();
  }, {
    screen: ["✓ all 2/2", "  ✓ a 1/1", "  ✓ b 1/1"],
    log: ["  ✓ a 1/1", "✓ all 1/1", "  ✓ b 1/1", "✓ all 2/2"],
  }));

test("a bar that runs again takes a new row once something has been printed below it", async () => {
  const { progress, screen } = scene({ defaults });
  const bar = progress.add({ label: "a", total: 2, current: 2 });
  progress.log("line");
  bar.set(1);
  assert.deepEqual(tidy(await screen()), ["✓ a 2/2", "line", "* a 1/2"]);
  progress.stop();
});

test("one bar shows each of three steps", async () => {
  for (const end of [(bar) => bar.advance(), (bar) => bar.finish("ok"), (bar) => bar.abort("bad")]) {
    const { progress, screen } = scene({ defaults });
    const bar = progress.add({ total: 2 });
    for (const label of "abc") {
      bar.reset();
      bar.update({ label }).advance();
      assert.equal(tidy(await screen()).at(-1), `* ${label} 1/2`);
      end(bar);
    }
  }
});

test("a run has its own ended, onEnd and signal, and wait waits for it", async () => {
  const progress = unseen();
  const [ends, controller] = [[], new AbortController()];
  const bar = progress.add({ total: 2, signal: controller.signal, onEnd: ({ outcome }) => ends.push(outcome) });
  const { ended, signal } = bar;
  controller.abort();
  bar.reset();
  const waited = progress.wait().then(() => ends.push("waited"));
  const again = bar.ended;
  await sleep(0);
  assert.deepEqual([signal.aborted, bar.signal.aborted, bar.state, progress.bars], [true, false, "running", [bar]]);
  bar.advance(2);
  await waited;
  assert.deepEqual([(await ended).outcome, (await again).outcome], ["stopped", "success"]);
  assert.deepEqual(ends, ["stopped", "success", "waited"]);
});

/** A response of `size` bytes that says that it has `length`, and breaks if it has less. */
function responseOf(length, size = length) {
  const chunks = [new Uint8Array(size)];
  const pull = (controller) => {
    if (chunks.length > 0) controller.enqueue(chunks.pop());
    else size < length ? controller.error(new Error("cut")) : controller.close();
  };
  return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }), { headers: { "content-length": length } });
}

const through = (bar, response) =>
  response.body.pipeThrough(new ProgressStream({ bar, response })).pipeTo(new WritableStream()).catch(() => {});

test("a stream that breaks is tried again on the same bar", () =>
  inEveryMode(async (progress) => {
    const bar = progress.add({ label: "a", unit: "bytes" });
    await through(bar, responseOf(10, 4));
    bar.reset();
    await through(bar, responseOf(20));
  }, { screen: ["✓ a 20B/20B"], log: ["✗ a 4B/10B cut", "✓ a 20B/20B"], yields: true }));

test("a further stream on a bar that has ended by itself adds to it", async () => {
  const bar = new Bar();
  for (const length of [5, 7]) await through(bar, responseOf(length));
  assert.deepEqual(numbers(bar), ["success", 12, 12]);
  await new Blob(["abc"]).stream().pipeThrough(new ProgressStream({ bar })).pipeTo(new WritableStream());
  assert.deepEqual(numbers(bar), ["success", 15, undefined]);
});

test("a Node stream fails its bar after the last chunk, and its late news does not end a retry", async () => {
  const bar = new Bar({ total: 3 });
  const write = (_chunk, _encoding, done) => done(new Error("disk full"));
  const transform = progressTransform({ bar });
  await assert.rejects(pipeline(new PassThrough().end("abc"), transform, new Writable({ write })));
  assert.deepEqual([...numbers(bar), bar.snapshot().message], ["failure", 3, 3, "disk full"]);

  const source = new PassThrough();
  bar.reset();
  source.pipe(progressTransform({ bar })).on("error", () => {}).destroy(new Error("cut"));
  bar.reset();
  source.destroy();
  await sleep(5);
  assert.deepEqual([bar.state, bar.snapshot().message], ["running", ""]);
});

test("a response without its braces is taken as one", () => {
  const response = { status: 200, url: "https://example.com/a.zip", headers: new Headers({ "content-length": 9 }) };
  const old = Progress.default;
  Progress.default = unseen();
  const bars = [
    new ProgressStream(response).bar,
    progressTransform(response).bar,
    new ProgressStream(responseOf(9)).bar,
  ];
  Progress.default = old;
  assert.deepEqual(bars.map((bar) => `${bar.snapshot().label} ${bar.total}`), ["a.zip 9", "a.zip 9", " 9"]);
});

test("a loop whose body throws in its last round is stopped short", () =>
  inEveryMode((progress) => {
    assert.throws(() => {
      for (const item of track([1, 2, 3], { progress, label: "a" })) assert.ok(item < 3);
    });
  }, { screen: ["■ a 2/3"] }));

test("loops, maps and tasks run a summing parent again", async () => {
  const progress = unseen();
  const parent = progress.add();
  Array.from(track([1, 2], { progress, parent }));
  let mapped;
  await progress.map([1, 2, 3], (_, { bar }) => (mapped = bar, assert.equal(parent.state, "running")), { parent });
  await progress.task({ parent, total: 4 }, () => assert.equal(parent.state, "running"));
  assert.deepEqual(numbers(parent), ["success", 9, 9]);
  mapped.abort("a check failed");
  assert.deepEqual(numbers(parent), ["failure", 9, 9]);
});

test("a total that came by update, and is reached, is a success when the group stops", () =>
  inEveryMode((progress) => {
    const parent = progress.add({ label: "all", waiting: true });
    progress.add({ label: "a", parent, waiting: true }).update({ total: 2 }).advance(2);
    progress.add({ label: "b", total: 2, autoFinish: false }).advance(2);
    progress.stop();
  }, { screen: ["✓ all 2/2", "  ✓ a 2/2", "■ b 2/2"], log: ["  ✓ a 2/2", "✓ all 2/2", "■ b 2/2"] }));

test("a task's failure reaches its parent before the next task starts", async () => {
  const nested = async (depth, run) => await (depth > 0 ? nested(depth - 1, run) : run());
  for (const [concurrency, isChained] of [[1, false], [2, false], [Infinity, true]]) {
    const progress = unseen({ concurrency });
    const started = [];
    const all = progress.task(
      {},
      (parent) =>
        Promise.all(
          [1, 2, 3, 4].map((number) =>
            nested(10, () =>
              progress.task({ parent, after: isChained && number > 1 ? progress.bars.at(-1) : undefined }, async () => {
                started.push(number);
                await sleep(number === 1 ? 0 : 20);
                throw new Error("bad");
              }))
          ),
        ),
    );
    await assert.rejects(all, /bad/);
    await sleep(30);
    assert.deepEqual(started, concurrency === 2 ? [1, 2] : [1]);
  }
});

test("a bar can remove itself as it ends", async () => {
  const { progress, terminal, errors } = scene({ defaults });
  const bar = progress.add({ total: 1, onEnd: () => bar.remove() });
  const waited = progress.wait();
  progress.refresh();
  bar.advance();
  await waited;
  bar.reset();
  assert.deepEqual([await terminal.lines(), errors, bar.state], [[], [], "done"]);
});

test("a removed parent takes its whole subtree, for good", () =>
  inEveryMode((progress) => {
    progress.add({ label: "kept", total: 2 });
    const parent = progress.add({ label: "all", waiting: true });
    const [ended] = ["a", "b"].map((label) => progress.add({ label, parent, total: 1 }));
    progress.add({ label: "c", parent: ended, total: 1 });
    ended.advance();
    parent.remove();
    ended.reset();
    progress.add({ label: "late", parent: ended, total: 1 });
    progress.stop();
  }, { screen: ["■ kept 0/2"], log: ["  ✓ a 1/1", "■ kept 0/2"] }));

test("a parent whose only child is removed has not succeeded", async () => {
  const progress = unseen();
  const parent = progress.add();
  progress.add({ parent, total: 5 }).remove();
  await progress.wait();
  assert.deepEqual([...numbers(parent), parent.snapshot().ratio], ["stopped", 0, undefined, undefined]);
});

test("a parent that has failed with its children stays so, unless finish names an outcome", () => {
  const outcomes = [{}, { outcome: "warning" }].map((options) => {
    const parent = new Bar();
    new Bar({ parent }).abort("bad");
    parent.finish("1 failed", options);
    return `${parent.snapshot().outcome}: ${parent.snapshot().message}`;
  });
  assert.deepEqual(outcomes, ["failure: 1 failed", "warning: 1 failed"]);
});

test("in JSON, what overturns an ending has a new id, so a reader that keeps first endings shows it too", () => {
  const output = new TestLog();
  const bar = new Progress({ output, mode: "json" }).add({ total: 1 });
  bar.advance();
  bar.update({ total: 2 }).advance();
  bar.update({ message: "saved" });
  bar.abort("bad");
  const lines = output.text.trimEnd().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(lines.map(({ konsoru, id, replaces, state }) => [konsoru, id, replaces, state].join()), [
    "1,1,,running",
    "1,1,,done",
    "1,2,1,running",
    "1,2,,done",
    "1,2,,done",
    "1,3,2,aborted",
  ]);
});

test("a script's bar that is done only by its count takes a larger total or a failure, but no late line", async () => {
  const full = { current: 2, total: 2 };
  const cases = [
    [[full, { current: 3, total: 4 }, { current: 4, total: 4 }], "✓ 4/4"],
    [[full, { outcome: "failure", message: "bad" }], "✗ 2/2 bad"],
    [[full, { current: 1, total: 2 }], "✓ 2/2"],
    [[{ ...full, state: "done" }, { current: 3, total: 4 }, { outcome: "failure" }], "✓ 2/2"],
  ];
  for (const [lines, expected] of cases) {
    const { progress, terminal } = scene({ defaults });
    const text = lines.map((line) => `${JSON.stringify({ konsoru: 1, id: 1, ...line })}\n`);
    await progress.follow(new Blob([text.join("")]).stream());
    assert.deepEqual(tidy(await terminal.lines()), [expected]);
  }
});

test("steps past a total count once the total is raised", () => {
  const bar = unseen().add({ total: 5 });
  for (let step = 0; step < 8; step++) bar.advance();
  bar.update({ total: 10 }).advance(2);
  assert.deepEqual(numbers(bar), ["success", 10, 10]);
});

test("a smaller total for a bar that has filled holds from its reset on", () => {
  const bar = unseen().add({ total: 8, current: 8 }).update({ total: 2 });
  assert.deepEqual(numbers(bar), ["success", 8, 8]);
  bar.reset();
  bar.advance(2);
  assert.deepEqual(numbers(bar), ["success", 2, 2]);
});

for (const settle of ["wait", "stop", "time"]) {
  test(`a bar that fills a thousand times does not flood a log, and its last line comes: ${settle}`, async () => {
    const [output, clock] = [new TestLog(), testClock()];
    const progress = new Progress({ output, defaults, now: clock.now });
    const bar = progress.add({ label: "crawl", total: 1 });
    for (let page = 1; page <= 1000; page++) bar.update({ total: page }).advance();
    if (settle === "time") clock.pass(1);
    else await progress[settle]();
    await eventually(() => assert.match(output.text, /✓ crawl 1,000\/1,000\n$/));
    assert.ok(output.text.split("\n").length < 25, output.text);
    assert.deepEqual(progress.bars, []);
  });
}
