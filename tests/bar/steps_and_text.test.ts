// progress.steps, progress.live and Progress.default.

import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { download } from "../../download.ts";
import { Bar, Progress, ProgressStream, style, track, trackResponse, wrapAnsi } from "../../mod.ts";
import { progressTransform } from "../../node.ts";
import { root, runtime, sleep, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { TestLog } from "../rig/terminal.ts";
import { scene, unseen } from "./rig.ts";

const defaults = { template: "{spinner} {label} {message}", theme: { spinner: { frames: ["*"] } } };
const tidy = (lines) => lines.map((line) => line.replace(/(?<=\S) +/g, " "));
const fail = (message) => () => Promise.reject(new Error(message));

test("steps show the whole plan, run in order with tails and nested bars, and give their results", async () => {
  const { progress, screen } = scene({ defaults, concurrency: 1 });
  let seen;
  const results = await progress.steps([
    { label: "clean", run: (bar) => bar.finish("cached", { outcome: "skipped" }) },
    {
      label: "build",
      tail: 1,
      run(bar) {
        bar.log("compiling");
        return progress.task({ label: "core", parent: bar }, async () => (seen = await screen(), "built"));
      },
    },
    { label: "test", run: () => 3 },
  ]);
  assert.deepEqual(results, [undefined, "built", 3]);
  assert.deepEqual(tidy(seen).slice(0, 4), ["- clean cached", "* build", "  compiling", "  * core"]);
  assert.match(seen[4], /^[^*✓] test$/);
  assert.deepEqual(tidy(await screen()), ["- clean cached", "✓ build", "  ✓ core", "✓ test"]);
  assert.deepEqual(await progress.steps([]), []);
});

test("at the first failure the other steps are marked as not run, on a terminal and in a log", async () => {
  const failures = [fail("2 errors"), (bar) => bar.abort(new Error("2 errors"))];
  for (const run of failures) {
    const plan = [
      { label: "a", run() {} },
      { label: "b", run },
      ...[..."cd"].map((label) => ({ label, run: assert.fail })),
    ];
    const expected = ["✓ a", "✗ b 2 errors", "■ c not run", "■ d not run"];
    const { progress, screen } = scene({ defaults });
    const parent = progress.add({ hidden: true });
    await assert.rejects(progress.steps(plan, { parent }), /2 errors/);
    assert.deepEqual([tidy(await screen()), parent.snapshot().outcome, parent.current], [expected, "failure", 2]);

    const output = new TestLog();
    await assert.rejects(new Progress({ output, defaults }).steps(plan), /2 errors/);
    assert.deepEqual(output.text.trimEnd().split("\n"), ["› a", "✓ a", "› b", ...expected.slice(1)]);
  }
});

test("keepGoing runs the rest, and rejects with every error", async () => {
  const { progress, screen } = scene({ defaults });
  const plan = [{ label: "a", run: fail("one") }, { label: "b", run() {} }, { label: "c", run: fail("two") }];
  const error = await progress.steps(plan, { keepGoing: true }).catch((error) => error);
  assert.ok(error instanceof AggregateError);
  assert.deepEqual([error.message, ...error.errors.map(({ message }) => message)], [
    "2 of 3 steps failed: a, c",
    "one",
    "two",
  ]);
  assert.deepEqual(tidy(await screen()), ["✗ a one", "✓ b", "✗ c two"]);
});

test("under keepGoing, a stop of the group or the parent is no failure, but a step's own abort is", async () => {
  const endings = {
    group: ["AbortError", (progress) => progress.stop()],
    parent: ["RangeError", (_, parent) => parent.abort(new RangeError("enough"))],
    own: ["AggregateError", () => Promise.reject(new DOMException("too slow", "AbortError"))],
  };
  for (const [name, [expected, end]] of Object.entries(endings)) {
    for (const later of [[], [{ run() {} }]]) {
      const progress = unseen();
      const parent = progress.add();
      const plan = [{ run: () => end(progress, parent) }, ...later];
      await assert.rejects(progress.steps(plan, { parent, keepGoing: true }), { name: expected }, name);
    }
  }
});

test("a tail that is taller than the window shows its newest lines", async () => {
  const { progress, screen } = scene({ defaults }, { rows: 5 });
  const bar = progress.add({ label: "build", tail: 20, below: () => ["extra"] });
  for (let line = 1; line <= 30; line++) bar.log(`out ${line}`);
  assert.deepEqual(await screen(), ["* build", "  out 28", "  out 29", "  out 30"]);
});

test("a tail is cut while its step runs, and whole once that has failed", async () => {
  const { progress, screen } = scene({ defaults }, { columns: 20 });
  const bar = progress.add({ label: "build", tail: 2, below: () => ["an extra row that is too long"] });
  bar.log("card.ts(12,5): no such name as Deck");
  assert.deepEqual(await screen(), ["* build", "  card.ts(12,5): no…", "an extra row that i…"]);
  bar.abort("bad");
  assert.deepEqual(await screen(), [
    "✗ build bad",
    "  card.ts(12,5): no",
    "  such name as Deck",
    "an extra row that i…",
  ]);
});

test("a signal stops the step that runs, and rejects with its reason once that has settled", async () => {
  for (const keepGoing of [false, true]) {
    const { progress, screen } = scene({ defaults });
    const controller = new AbortController();
    let hasSettled = false;
    const run = async (bar) => {
      controller.abort("enough");
      await sleep(1);
      hasSettled = bar.signal.aborted;
    };
    const options = { signal: controller.signal, keepGoing };
    const plan = [{ label: "a", run }, { label: "b", run: assert.fail }];
    await assert.rejects(progress.steps(plan, options), (reason) => reason === "enough" && hasSettled);
    await assert.rejects(progress.steps(plan.slice(1), options), (reason) => reason === "enough");
    assert.deepEqual(tidy(await screen()), ["■ a", "■ b not run", "■ b not run"]);
  }
});

test("a wrong step throws at the call, and leaves no row", () => {
  const progress = unseen();
  const good = { run() {} };
  const cases = [
    [[{}], /steps must be an array/],
    [[[good, { label: "a" }]], /steps\[1\].run must be a function/],
    [[[good, null]], /steps\[1\] must be an object/],
    [[[good, { ...good, title: "a" }]], /unknown option "steps\[1\].title"/],
    [[[good, { ...good, template: "{nope}" }]], /unknown field/],
    [[[good], { keepgoing: true }], /unknown option "keepgoing"/],
  ];
  for (const [values, message] of cases) assert.throws(() => progress.steps(...values), message);
  assert.deepEqual(progress.bars, []);
});

test("live text sits among the bars, is wrapped, and keeps logs above it", async () => {
  const { progress, terminal, screen } = scene({}, { columns: 20 });
  const first = progress.add({ label: "a", total: 2 });
  const text = progress.live("one");
  progress.add({ label: "b", total: 2 });
  const words = "the quick brown fox jumps over the lazy dog";
  text.update(`${style.create("red")(words)}\r\n\n  indented\x1b[2J\n`);
  progress.log("line");
  const lines = [...wrapAnsi(words, 20).split("\n"), "", "  indented"];
  assert.deepEqual(await screen(), ["line", "a 0.0%", ...lines, "b 0.0%"]);
  assert.equal((await terminal.cells(4))[0], "j fg1");
  text.update("");
  assert.deepEqual(await screen(), ["line", "a 0.0%", "b 0.0%"]);
  text.finish("done");
  text.update("late");
  text.remove();
  first.finish();
  assert.deepEqual(await screen(), ["line", "a 100.0%", "done", "b   0.0%"]);
  assert.throws(() => text.update(5), /Cannot update live text: content must be a string, received 5/);
});

test("live text that is taller than the window shows its end beside the bars, and all of it at last", async () => {
  for (const mode of ["live", "pinned"]) {
    const { progress, terminal, screen } = scene({ mode }, { rows: 12 });
    const numbers = (count) => Array.from({ length: count }, (_, index) => `${index}`);
    const text = progress.live();
    const bar = progress.add({ label: "a", total: 2 });
    for (const count of [30, 3, 40]) {
      text.update(numbers(count).join("\n"));
      const lines = (await screen()).filter(Boolean);
      assert.deepEqual(lines, [...numbers(count).slice(1 - lines.length), "a 0.0%"]);
      assert.ok(lines.length >= 4 && lines.length <= 12, mode);
    }
    text.finish();
    bar.finish();
    assert.deepEqual((await terminal.lines()).filter(Boolean), [...numbers(40), "a 100.0%"]);
  }
});

test("live text ends by remove, by disposal or with its group, and never gets a mark or a reason", async () => {
  const ways = [
    [(text) => text.remove(), []],
    [(text) => text[Symbol.dispose](), ["last"]],
    [(_, { progress }) => progress.stop(), ["last"]],
    [(_, { controller }) => controller.abort(new Error("enough")), ["last"]],
  ];
  for (const [end, expected] of ways) {
    for (const mode of ["live", "plain", "json", "silent"]) {
      const controller = new AbortController();
      const output = mode === "live" ? {} : { output: new TestLog() };
      const { progress, clock, screen } = scene({ mode, signal: controller.signal, delay: 500, ...output });
      const text = progress.live("first");
      clock.pass(mode === "live" ? 0 : 20);
      progress.refresh();
      text.update("last");
      end(text, { progress, controller });
      const lines = output.output?.text.split("\n").slice(0, -1) ?? await screen();
      assert.deepEqual(lines, mode === "silent" ? [] : expected, `${mode}: ${end}`);
    }
  }
});

test("live text is no bar: not for bars, wait, sort or the taskbar", async () => {
  const { progress, terminal, screen } = scene({ taskbar: true, sort: (a, b) => a.total - b.total });
  const text = progress.live("status");
  const bar = progress.add({ label: "a", total: 4 });
  bar.advance();
  await screen();
  assert.deepEqual([progress.bars, terminal.writes.join("").match(/9;4;\d;\d+/g)], [[bar], ["9;4;1;25"]]);
  const waited = progress.wait();
  bar.finish();
  await waited;
  assert.deepEqual(await terminal.lines(), ["status", "a 100.0%"]);
  text.finish();
});

/** The log of a group that is the default while `use` runs. */
async function asDefault(options, use) {
  const [old, output] = [Progress.default, new TestLog()];
  const group = Progress.default = new Progress({ output, defaults: { template: "{label} {counts}" }, ...options });
  try {
    assert.equal(Progress.default, group);
    await use();
  } finally {
    Progress.default = old;
  }
  assert.equal(Progress.default, old);
  return output.text;
}

test("an assigned default takes every bar that names no group", () =>
  withServer((_, response) => response.end("12345"), (origin) =>
    withFolder(async (folder) => {
      async function useAll() {
        Bar.start({ label: "start", total: 1 }).advance();
        Array.from(track(2, { label: "track" }));
        await new Blob(["abc"]).stream().pipeThrough(new ProgressStream({ label: "stream" })).pipeTo(
          new WritableStream(),
        );
        await trackResponse(await fetch(`${origin}/response`)).text();
        await progressTransform({ label: "transform" }).end("ab").toArray();
        await download(`${origin}/download`, join(folder, "file"), { force: true });
      }
      const labels = (await asDefault({}, useAll)).trimEnd().split("\n").map((line) => line.split(" ")[0]);
      assert.deepEqual(labels, ["start", "track", "stream", "response", "transform", "download"]);
      assert.equal(await asDefault({ mode: "silent" }, useAll), "");
      assert.throws(() => Progress.default = {}, /Cannot set Progress.default: the value must be a Progress/);
    })));

test("the defaults of an assigned group hold for loops and streams", async () => {
  const defaults = { template: "{host} {counts}", data: { host: "a" }, unit: "binaryBytes" };
  const text = await asDefault({ defaults }, () => {
    Array.from(track([new Uint8Array(2048)], { template: "{host} {total}" }));
    new ProgressStream({ total: 2048 }).bar.finish();
  });
  assert.equal(text, "a 2.0KiB\na 2.0KiB/2.0KiB\n");
});

test("another copy of the package follows the default, and takes a group of this one", () =>
  withFolder(async (folder) => {
    const parts = runtime === "node"
      ? ["dist"]
      : readdirSync(root).filter((name) => /^(ansi|bar|internal|runtime|style|terminal|text|\w+\.ts)$/.test(name));
    for (const name of [...parts, "package.json"]) cpSync(join(root, name), join(folder, name), { recursive: true });
    const other = await import(pathToFileURL(join(folder, runtime === "node" ? "dist/bar.js" : "bar.ts")).href);
    assert.notEqual(other.Bar, Bar);
    const text = await asDefault({}, async () => {
      const parent = other.Bar.start({ label: "all", total: 1 });
      await other.Progress.default.map([1, 2], () => {}, { label: "map", parent });
      parent.finish();
      for (const progress of [undefined, Progress.default]) {
        Array.from(other.track(1, { label: "track", progress }));
        const stream = new other.ProgressStream({ label: "stream", total: 1, progress });
        await new Blob(["a"]).stream().pipeThrough(stream).pipeTo(new WritableStream());
      }
    });
    assert.equal(text, `  map 2/2\nall 1/1\n${"track 1/1\nstream 1B/1B\n".repeat(2)}`);
  }));
