import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { Progress } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { root, test } from "../rig/runtime.ts";
import { testClock, TestLog } from "../rig/terminal.ts";
import { scene, unseen } from "./rig.ts";

const template = "{spinner} {label} {current}/{total} {message}";
const event = (id, more) => `${JSON.stringify({ konsoru: 1, id, ...more })}\n`;

async function* streamOf(...chunks) {
  for (const chunk of chunks) typeof chunk === "function" ? await chunk() : yield chunk;
}

/** The screen after following these chunks, with the columns' padding taken out. */
async function followed(chunks, options) {
  const { progress, terminal, errors } = scene({ defaults: { template } }, { columns: 120, rows: 30 });
  await progress.follow(streamOf(...chunks), options);
  assert.deepEqual(errors, []);
  return (await terminal.lines()).map((line) => line.replace(/(?<=\S) +/g, " "));
}

function sender(options) {
  const [output, clock] = [new TestLog(), testClock()];
  const progress = new Progress({ output, mode: "json", now: clock.now, ...options });
  return { output, clock, progress, lines: () => output.text.trimEnd().split("\n").map((line) => JSON.parse(line)) };
}

test("a stream of version 1 is read whole", async () => {
  assert.deepEqual(await followed([readFileSync(join(root, "tests/fixtures/follow/version_1.txt"))]), [
    "a line of output",
    "half a line",
    '{"konsoru":1,"id":9}',
    "✗ build 2/--",
    "  ! compile 10 files/10 files 2 notes",
    "  ✗ fetch 1.5KB/2.0KB HTTP 503",
    "    retrying",
    "    giving up",
    "✓ script 3 mice/3 mice",
  ]);
});

test("a sender writes a line for each changed bar in each frame, however often it advances", () => {
  const { progress, clock, output, lines } = sender();
  const parent = progress.add({ label: "all", total: 2 });
  const bar = progress.add({ label: "compile", total: 1e6, unit: "file", parent });
  for (let step = 1; step <= 5000; step++) {
    if (step % 1000 === 0) clock.pass(0.1);
    bar.advance();
    bar.update({ message: `${step}` });
  }
  bar.abort(new Error("bad"));
  assert.deepEqual(lines().map(({ id }) => id), [1, 2, 2, 2, 2, 2, 2, 2]);
  assert.equal(
    output.text.split("\n").at(-2),
    '{"konsoru":1,"id":2,"parent":1,"label":"compile","message":"bad","state":"aborted","outcome":"failure","current":5000,"total":1000000,"unit":"file"}',
  );
  progress.stop();
});

/** Something of everything that a program can do with bars. */
function work(progress) {
  const all = progress.add({ label: "all", autoFinish: false });
  const add = (label, options) => progress.add({ label, parent: all, total: 4, ...options });
  progress.log('{"konsoru":1,"id":77,"label":"forged"}');
  add("late").advance(4);
  const filled = add("filled");
  filled.advance(4);
  filled.finish("saved", { outcome: "warning" });
  add("skipped", { current: 1 }).finish(undefined, { outcome: "skipped" });
  add("gone", { whenDone: "remove" }).finish();
  add("removed").remove();
  const ended = add("tidied");
  ended.finish();
  ended.remove();
  add("hidden", { hidden: true }).finish();
  const first = add("first");
  const second = add("second", { after: first });
  first.finish();
  second.log("note");
  second.pause();
  progress.refresh();
  const failed = add("failed", { tail: 1 });
  failed.log("why");
  failed.abort(new Error("bad"));
  progress.stop();
}

test("a follower ends with the screen that the sender would have drawn, also through a second follower", async () => {
  const direct = scene({ defaults: { template } }, { columns: 120, rows: 30 });
  work(direct.progress);
  const expected = (await direct.terminal.lines()).map((line) => line.replace(/(?<=\S) +/g, " "));
  assert.equal(expected.length, 9);

  const [child, middle] = [sender(), sender()];
  work(child.progress);
  await middle.progress.follow(streamOf(child.output.text));
  for (const { output } of [child, middle]) assert.deepEqual(await followed([output.text]), expected);
});

test("the follower works out speed and time, and leaves out what was resumed", async () => {
  const { progress, clock } = scene();
  const step = (current, resumed) => event(1, { state: "running", current, total: 10_000, resumed });
  let seen;
  const second = () => clock.pass(1);
  await progress.follow(
    streamOf(step(0), second, step(10), second, step(5020, 5000), () => seen = progress.bars[0].snapshot()),
  );
  assert.deepEqual([seen.elapsed, Math.round(seen.rate), Math.round(seen.remaining)], [2, 10, 498]);
});

test("the end of a stream aborts its bars at their counts, and a parent lasts until then", async () => {
  for (const error of [undefined, new Error("reset")]) {
    const { progress, terminal } = scene({ defaults: { template } });
    const parent = progress.add({ label: "all" });
    const lines = [event(1, { label: "a", current: 2, total: 2 }), event(2, { label: "b", current: 1, total: 2 })];
    const result = await progress.follow(streamOf(...lines, "cut", () => error && Promise.reject(error)), { parent })
      .catch((error) => error);
    const shown = (await terminal.lines()).map((line) => line.replace(/(?<=\S) +/g, " "));
    assert.deepEqual([result, shown], [error, [
      "cut",
      "✗ all 3/4",
      "  ✓ a 2/2",
      `  ✗ b 1/2 ${error?.message ?? "ended early"}`,
    ]]);
  }
});

test("each call has its own ids, and takes a ReadableStream", async () => {
  const { progress, terminal } = scene({ defaults: { template: "{label} {current}" } });
  await Promise.all(["a", "b"].map((label) => progress.follow(new Blob([event(1, { label, current: 1 })]).stream())));
  assert.deepEqual(await terminal.lines(), ["a 1 ended early", "b 1 ended early"]);
});

test("a wrong line is shown as output, and spoils no bar", async () => {
  const wrong = [
    '{"konsoru":2,"id":1,"current":9}',
    '{"konsoru":1,"id":1,"current":9',
    '{"konsoru":1}',
    '{"konsoru":1,"id":"1"}',
    '{"konsoru":1,"id":1,"current":1e999}',
    ...[
      { current: -1 },
      { total: "9" },
      { label: {} },
      { state: "toString" },
      { outcome: "constructor" },
      { unit: 5 },
      { tail: [1] },
      { state: "running", outcome: "success" },
    ]
      .map((more) => event(1, more).trim()),
  ];
  const lines = await followed([
    event(1, { label: "a", current: 1, total: 2 }),
    `${wrong.join("\n")}\n`,
    event(1, { state: "aborted" }),
  ]);
  assert.deepEqual(lines, [...wrong, "✗ a 1/2"]);
});

test("a stranger's text stays text, and an unknown or circular parent is none", async () => {
  const lines = await followed([
    "kept\n\x1b[2J\x1b[Aout\x1b]0;title\x07put\n",
    event(1, { parent: 2, label: "{bar}\x1b[A\nx", unit: "\x1b[2J", current: 0 }),
    event(2, { parent: 1, label: "b", current: 0 }),
    event(3, { parent: 3, label: "c", current: 0 }),
    event(1, { parent: 2 }),
  ], { template: "{label}" });
  assert.deepEqual(lines, ["kept", "output", "{bar} x ended early", "  b", "c ended early"]);
});

test("past a limit the follower says so once, and goes on", async () => {
  const output = new TestLog();
  const progress = new Progress({ output, defaults: { template: "{label}{current}" } });
  const many = Array.from(
    { length: 10_050 },
    (_, id) => event(id, { parent: Math.max(0, id - 1), current: 1, hidden: true }),
  );
  let running;
  const long = "x".repeat(2_500_000);
  await progress.follow(
    streamOf(
      many.join(""),
      () => running = progress.bars.length,
      long,
      event(10_049, { label: "last", current: 1, total: 1 }),
      "\n",
    ),
  );
  const lines = output.text.split("\n");
  assert.deepEqual(lines.filter((line) => line.startsWith("In the")).map((line) => /\d+/.exec(line)[0]), [
    "100",
    "10000",
    "1048576",
  ]);
  assert.deepEqual([running, lines.includes("last1"), lines.filter((line) => line.startsWith("x")).join("") === long], [
    10_000,
    true,
    true,
  ]);
});

test("long texts are cut, by a sender and by a follower", async () => {
  const long = "x".repeat(40_000);
  const lengthsOf = ({ label, message, unit, tail }) =>
    [label, message, unit, tail, tail[0]].map(({ length }) => length);
  const expected = [4096, 32_768, 256, 100, 1024];
  const direct = sender();
  const bar = direct.progress.add({ label: long, message: long, unit: long, tail: 200 });
  bar.log(`${long.slice(0, 2000)}\n`.repeat(200));
  bar.abort();
  assert.deepEqual(lengthsOf(direct.lines().at(-1)), expected);

  const given = { label: long, message: long, unit: long, tail: Array(200).fill(long.slice(0, 2000)), state: "done" };
  const { progress } = scene();
  let seen;
  const template = [(snapshot) => (seen = snapshot, "")];
  await progress.follow(streamOf(event(1, given)), { template });
  assert.deepEqual([seen.label.length, seen.message.length], expected.slice(0, 2));
});

test("a late line for one of the last 1,000 ended bars starts no new bar, and older bars are forgotten", async () => {
  const progress = unseen();
  const ended = Array.from({ length: 1001 }, (_, id) => event(id, { state: "done" }));
  const late = [0, 1].map((id) => event(id, { label: `late ${id}`, state: "running" }));
  let labels;
  await progress.follow(
    streamOf(ended.join(""), ...late, () => labels = progress.bars.map((bar) => bar.snapshot().label)),
  );
  assert.deepEqual(labels, ["late 0"]);
});

test("a sender writes an ending at once, and a follower prints output before the ending that follows it", async () => {
  const { progress, lines } = sender({ interval: Infinity });
  progress.add();
  progress.add({ label: "quick" }).finish();
  assert.deepEqual(lines().map(({ label, state }) => `${label} ${state}`), ["quick done"]);
  progress.stop();

  const output = new TestLog();
  const follower = new Progress({ output, defaults: { template: "{label}" } });
  await follower.follow(streamOf(`first\n${event(1, { label: "bar", current: 1, total: 1 })}last`));
  assert.equal(output.text, "first\nbar\nlast\n");
});

test("wrong arguments throw at the call", async () => {
  const progress = unseen();
  const locked = new ReadableStream();
  locked.getReader();
  assert.throws(() => progress.follow(null), /stream must be a ReadableStream or an async iterable, received null/);
  assert.throws(() => progress.follow(locked), /being read already/);
  assert.throws(() => progress.follow(streamOf(), { template: "{nope}" }), /unknown field/);
  await assert.rejects(progress.follow(streamOf(5)), /each chunk must be bytes or a string/);
});

test("random streams never throw, lose no output, and read the same however they are split", async () => {
  for (let seed = 0; seed < Number(process.env.FUZZ_ROUNDS ?? 150); seed++) {
    const { below, pick, text, bytes } = seeded(seed);
    const values = {
      parent: [0, 1, 2, 3, null],
      label: ["a", "é😀", "\x1b[31m"],
      state: ["waiting", "running", "paused", "done", "aborted"],
      outcome: ["success", "skipped", "stopped", "failure"],
      current: [0, 1, 5, 1e308, 0.5],
      total: [0, 5, null],
      resumed: [0, 3],
      unit: ["bytes", "file", ""],
      tail: [[], ["t"]],
      hidden: [true, false],
      removed: [true, false],
    };
    const random = () =>
      event(
        below(6),
        Object.fromEntries(
          Object.entries(values).filter(() => below(3) === 0).map((
            [name, all],
          ) => [name, below(30) ? pick(all) : pick([-1, "x", [], {}])]),
        ),
      );
    const pieces = Array.from(
      { length: 40 },
      (_, index) =>
        pick([
          random,
          random,
          () => random().slice(0, below(40)),
          () => `<${index}>`,
          () => text(["\n", "\r\n", "日", '{"konsoru":'], 3),
        ])(),
    );
    const all = new Uint8Array([...new TextEncoder().encode(pieces.join("")), ...bytes(below(3))]);
    const read = async (sizeOf) => {
      const chunks = [];
      for (let at = 0; at < all.length;) chunks.push(all.subarray(at, at += sizeOf()));
      const output = new TestLog();
      const { progress, errors } = scene({ output, defaults: { template } });
      await progress.follow(streamOf(...chunks));
      assert.deepEqual([errors, progress.bars], [[], []], `seed ${seed}`);
      return output.text;
    };
    const whole = await read(() => Infinity);
    assert.deepEqual(whole.match(/<\d+>/g), pieces.join("").match(/<\d+>/g), `seed ${seed}`);
    assert.equal(await read(() => 1 + below(9)), whole, `seed ${seed}`);
  }
});

test("a parent ends with a stream that had no bar, and still takes its last message", async () => {
  const { progress, terminal } = scene({ defaults: { template: "{spinner} {label} {message}" } });
  const [quiet, broken, told] = ["quiet", "broken", "told"].map((label) => progress.add({ label }));
  const kept = progress.add({ label: "kept", autoFinish: false });
  for (const parent of [quiet, told, kept]) await progress.follow(streamOf(), { parent });
  await assert.rejects(progress.follow(streamOf(() => Promise.reject(new Error("reset"))), { parent: broken }));
  told.finish("current");
  kept.abort("status 1");
  await progress.wait();
  assert.deepEqual(await terminal.lines(), ["- quiet", "✗ broken reset", "✓ told   current", "✗ kept   status 1"]);
});
