// map, trackResponse, bar.log and the other jobs of one line.

import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { Bar, Progress, ProgressStream, track, trackResponse } from "../../mod.ts";
import { sleep, test } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { TestLog } from "../rig/terminal.ts";
import { scene, unseen } from "./rig.ts";

const defaults = { template: "{label} {current}/{total}" };
const numbers = ({ outcome, current, total }) => [outcome, current, total];

test("map gives its results in order, and reads an item only when a turn is free", async () => {
  for (const isAsync of [false, true]) {
    for (const [group, own] of [[{ concurrency: 3 }, {}], [{ concurrency: 9 }, { concurrency: 3 }]]) {
      let [read, ended, mostAhead] = [0, 0, 0];
      const items = function* () {
        for (; read < 20; yield read++) mostAhead = Math.max(mostAhead, read + 1 - ended);
      };
      const source = isAsync
        ? (async function* () {
          yield* items();
        })()
        : items();
      const { progress, terminal } = scene({ ...group, defaults });
      const results = await progress.map(source, async (item, { index }) => {
        await sleep(item % 4);
        ended++;
        return [item, index].join();
      }, { label: "all", ...own });
      assert.deepEqual(results, Array.from({ length: 20 }, (_, index) => `${index},${index}`));
      assert.deepEqual([mostAhead, await terminal.lines()], [3, ["all 20/--"]]);
    }
  }
});

test("at the first failure, map starts no more, fires the signal, waits for those that run, and rejects", async () => {
  const { progress, terminal } = scene({ defaults: { template: "{spinner} {label} {current} {message}" } });
  const events = [];
  function* items() {
    try {
      yield* "abcdef";
    } finally {
      events.push("closed");
    }
  }
  const run = async (label, { signal, bar }) => {
    if (label === "b") return progress.task({ label, parent: bar }, () => sleep(1).then(() => assert.fail("bad")));
    progress.add({ label, parent: bar, signal });
    await new Promise((resolve) => signal.addEventListener("abort", resolve));
    await sleep(5);
    events.push(`${label}: ${signal.reason.message}`);
    if (label === "c") throw new Error("later");
  };
  await assert.rejects(progress.map(items(), run, { label: "all", concurrency: 3 }), /bad/);
  assert.deepEqual(events, ["closed", "a: bad", "c: bad"]);
  assert.deepEqual(await terminal.lines(), ["✗ all 1 bad", "  ■ a 0", "  ✗ b 0 bad", "  ■ c 0"]);
});

test("map stops when its bar is aborted, or its source fails, even while that source is silent", async () => {
  const progress = unseen();
  async function* silent() {
    yield 1;
    await new Promise(() => {});
  }
  await assert.rejects(progress.map(silent(), () => sleep(1).then(() => progress.stop())), { name: "AbortError" });
  await assert.rejects(
    progress.map([1], () => assert.fail("ran"), { signal: AbortSignal.abort("no") }),
    (reason) => reason === "no",
  );
  await assert.rejects(progress.map({ [Symbol.iterator]: () => assert.fail("unreadable") }, () => {}), /unreadable/);
  assert.deepEqual(progress.bars, []);
});

test("map counts its items whatever its children count, and shows those only while they run", async () => {
  const { progress, screen } = scene({ defaults });
  const seen = [];
  await progress.map(
    new Set("ab").values(),
    (label, { bar }) => progress.task({ label, parent: bar, total: 50 }, async () => seen.push(await screen())),
    { label: "all", concurrency: 1 },
  );
  assert.deepEqual([...seen, await screen()], [["all 0/--", "  a 0/50"], ["all 1/--", "  b 0/50"], ["all 2/--"]]);
});

test("map waits for the bar that it comes after, follows a growing array, and takes an empty one", async () => {
  const ends = [];
  const progress = unseen({ defaults: { onEnd: (last) => ends.push(numbers(last)) } });
  const first = progress.add();
  const queue = [1];
  const mapped = progress.map(queue, (item) => (item < 3 && queue.push(item + 1), first.state), { after: first });
  await sleep(1);
  first.finish();
  assert.deepEqual([await mapped, await progress.map([], () => 1)], [["done", "done", "done"], []]);
  assert.deepEqual(ends.slice(1), [["success", 3, 3], ["success", 0, 0]]);
});

test("trackResponse is the same response, with a bar on its body", () =>
  withServer(({ url }, response) => {
    if (url === "/old") response.writeHead(302, { location: "/data.json" }).end();
    else {response.writeHead(url === "/none" ? 204 : 201, {
        "x-tag": "a",
        ...url !== "/none" && { "content-length": 7 },
      }).end('{"a":1}');}
  }, async (origin) => {
    const { progress, terminal } = scene({ defaults });
    const response = trackResponse(await fetch(`${origin}/old`), { progress });
    for (const each of [response, response.clone()]) {
      const { status, statusText, ok, url, redirected, headers } = each;
      assert.deepEqual([status, statusText, ok, url, redirected, headers.get("x-tag")], [
        201,
        "Created",
        true,
        `${origin}/data.json`,
        true,
        "a",
      ]);
      assert.ok(each instanceof Response);
      assert.deepEqual(await each.json(), { a: 1 });
    }
    assert.equal(await trackResponse(await fetch(`${origin}/none`), { progress }).text(), "");
    assert.equal(await trackResponse(await fetch(`${origin}/head`, { method: "HEAD" }), { progress }).text(), "");
    assert.deepEqual(await terminal.lines(), ["data.json 7B/7B", "none 0B/0B", "head 0B/0B"]);
  }));

test("bad input throws at the call, and leaves no bar", async () => {
  const progress = unseen();
  const [read, locked] = [new Response("a"), new Response("a")];
  await read.text();
  locked.body.getReader();
  const cases = [
    [() => trackResponse(read, { progress }), /has been read/],
    [() => trackResponse(locked, { progress }), /has been read/],
    [() => trackResponse(Promise.resolve(read), { progress }), /a Response \(await it first\)/],
    [() => trackResponse(new Response("a"), { progress, lable: "" }), /lable/],
    [() => progress.map(5, () => {}), /items must be iterable, received 5/],
    [() => progress.map(null, () => {}), /items must be iterable/],
    [() => progress.map([]), /run must be a function/],
    [() => progress.map([], () => {}, { concurrency: 0 }), /concurrency/],
    [() => track(1.5, { progress }), /count must be an integer of 0 or more, received 1.5/],
    [() => track([], { progress, template: "{nope}" }), /unknown field/],
  ];
  for (const [call, message] of cases) assert.throws(call, message);
  assert.deepEqual(progress.bars, []);
});

test("a total from a header becomes unknown when the count passes it, unless overflow is set or it was given", async () => {
  for (
    const [options, total] of [[{}, undefined], [{ overflow: true }, 3], [{ total: 3 }, 3], [
      { bar: new Bar() },
      undefined,
    ]]
  ) {
    const response = new Response("abcde", { headers: { "content-length": "3" } });
    const stream = new ProgressStream({ response, progress: unseen(), ...options });
    await response.body.pipeThrough(stream).pipeTo(new WritableStream());
    assert.deepEqual(numbers(stream.bar.snapshot()), ["success", 5, total]);
  }
});

test("a tail shows under a running bar, goes when it is done, and gives way to the log if it fails", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label}", tail: 2 } });
  const [a, b] = ["a", "b"].map((label) => progress.add({ label }));
  for (const bar of [a, b]) bar.log("one"), bar.log("two\r\nthree\x1b[2J\n");
  assert.deepEqual(await screen(), ["a", "  two", "  three", "b", "  two", "  three"]);
  a.finish();
  b.abort();
  b.log("late");
  assert.deepEqual(await screen(), ["a", "b", "  one", "  two", "  three", "b: late"]);
});

test("with no tail, a bar's lines go above after its label; a log gets them so with a tail too", () => {
  const output = new TestLog();
  const { progress, clock } = scene({ output, defaults: { template: "{label} {current}" } });
  progress.add({ label: "a", hidden: true }).log("one\ntwo");
  const bar = progress.add({ label: "b", tail: 1 });
  bar.log("why");
  clock.pass(10);
  progress.refresh();
  bar.abort();
  assert.equal(output.text, "a: one\na: two\nb: why\nb 0\nb 0\n");
  progress.stop();
});

test("track counts up to a number", () => {
  const ends = [];
  const options = { progress: unseen(), onEnd: (last) => ends.push(numbers(last)) };
  assert.deepEqual([[...track(3, options)], [...track(0, options)]], [[0, 1, 2], []]);
  assert.deepEqual(ends, [["success", 3, 3], ["success", 0, 0]]);
});

test("Progress.default is the group of the bars that name none", () => {
  const bar = Bar.start({ hidden: true });
  assert.deepEqual([Progress.default.bars, Progress.default === Progress.default], [[bar], true]);
  Progress.default.stop();
  assert.equal(bar.state, "aborted");
});

test("a Node writable serves as the output", () => {
  const output = new PassThrough({ encoding: "utf8" });
  new Progress({ output, defaults }).add({ label: "a", total: 1 }).advance();
  assert.equal(output.read(), "a 1/1\n");
});
