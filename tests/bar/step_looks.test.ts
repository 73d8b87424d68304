// How a list of steps reads, and that its marks and numbers are true.

import assert from "node:assert/strict";
import { Bar, track } from "../../mod.ts";
import { sleep, test } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { lineOf, scene, unseen } from "./rig.ts";

const theme = { spinner: { frames: ["*"] } };
const window = (options, size) =>
  scene({ ...options, defaults: { template: undefined, theme } }, { columns: 80, ...size });
const tidy = (lines) => lines.map((line) => line.replace(/[━╸─]+/, "=").replace(/(?<=\S) +/g, " "));

/** The rows of one step: at each call of `look`, and at the end. */
async function rowsOf(run) {
  const { progress, screen } = window();
  const seen = [];
  const look = async () => void seen.push(tidy(await screen()));
  await progress.steps([{ label: "Build", run: (parent) => run({ progress, parent, look }) }]).catch(() => {});
  await look();
  return seen;
}

test("times line up in a list of steps, a reason is red and moves nothing, and a step that never ran has no time", async () => {
  const { progress, screen, clock, terminal } = window();
  const show = { speed: false };
  const pass = () => clock.pass(2);
  await progress.steps([
    { label: "Install", run: (bar) => (clock.pass(75), bar.finish("cached")) },
    { label: "Up", total: 2, show, run: (parent) => progress.task({ label: "a", total: 1, show, parent }, pass) },
    { label: "Test", run: (bar) => (clock.pass(0.2), bar.abort("2 tests failed")) },
    { label: "Publish", total: 5, run() {} },
  ]).catch(() => {});
  assert.deepEqual(await screen(), [
    "✓ Install  1m15s · cached",
    `✓ Up          2s ${"━".repeat(40)} 100.0% 2/2`,
    `  ✓ a         2s ${"━".repeat(40)} 100.0% 1/1`,
    "✗ Test      0.2s · 2 tests failed",
    "■ Publish        · not run",
  ]);
  const [first, failed] = [await terminal.cells(1), await terminal.cells(4)];
  assert.deepEqual([first[2], first.at(-1), failed[2], failed.at(-1)], ["I", "d dim", "T", "d fg1"]);
});

test("a reason is in the theme's colour and moves no other row, under any template and when it is wrapped", async () => {
  for (const template of [undefined, "{label} {message} {percent}", "{label} {bar} {message}", "{label} {percent}"]) {
    for (const reason of ["no route", "a reason that is far too long for the line that it belongs to"]) {
      const colors = { aborted: "magenta" };
      const { progress, screen, terminal } = scene({ defaults: { template, theme: { colors } } }, { columns: 60 });
      const [, failed] = ["a", "b"].map((label) => progress.add({ label, total: 2 }));
      const [before] = await screen();
      failed.abort(reason);
      const lines = await screen();
      assert.equal(lines[0], before, template);
      const row = lines.findIndex((line) => line.includes(reason.slice(0, 8)));
      assert.equal((await terminal.cells(row + 1))[lines[row].indexOf(reason.slice(0, 8))], `${reason[0]} fg5`);
    }
  }
});

test("a label and its message are told apart in ASCII too, and a message alone needs no dot", () => {
  const render = (options) =>
    new Bar({ now: () => 0, theme, ...options }).render(80, { unicode: false, colorLevel: 0 });
  assert.deepEqual([render({ label: "a", message: "b" }), render({ message: "b" })], ["* a - b 0s", "* b 0s"]);
});

test("a step with children is a heading, unless they all count in one unit", async () => {
  const children = {
    "* Build 0s": [[{}, {}], [{ total: 2 }, {}], [{ total: 2, unit: "file" }, { total: 2, unit: "row" }], [
      { total: 2, unit: "file" },
      { total: 2 },
    ], [{ total: 2, unit: "bytes" }, { total: 2, unit: "file" }]],
    "› Build 0s = 0.0% 0/4 --/s -- left": [[{ total: 2 }, { total: 2 }]],
    "› Build 0s = 0.0% 0B/4B --/s -- left": [[{ total: 2, unit: "bytes" }, { total: 2, unit: "binaryBytes" }]],
  };
  for (const [expected, cases] of Object.entries(children)) {
    for (const options of cases) {
      const [running, ended] = await rowsOf(({ progress, parent, look }) => {
        for (const each of options) progress.add({ label: "child", parent, ...each });
        return look();
      });
      assert.equal(running[0], expected, JSON.stringify(options));
      assert.equal(ended[0] === "✓ Build 0s", expected[0] === "*");
    }
  }
});

test("a step whose children have all ended does not say that nothing is left", async () => {
  for (const total of [undefined, 1]) {
    const [[row]] = await rowsOf(async ({ progress, parent, look }) => {
      await progress.task({ label: "first", parent, total }, () => {});
      await look();
    });
    assert.equal(row, "* Build 0s");
  }
});

test("map or track with no label under a step gives one row, and otherwise has the step's name", async () => {
  const expected = ["› Build 0s = 50.0% 1/2 --/s -- left"];
  const mapped = await rowsOf(({ progress, parent, look }) => progress.map([0, 1], (at) => at && look(), { parent }));
  assert.deepEqual(mapped, [expected, ["✓ Build 0s = 100.0% 2/2 --/s"]]);
  const tracked = await rowsOf(async ({ progress, parent, look }) => {
    for (const at of track(2, { progress, parent })) if (at) await look();
  });
  assert.deepEqual(tracked, mapped);
  const [rows] = await rowsOf(({ progress, parent, look }) => {
    progress.add({ label: "other", parent });
    return progress.map([0], look, { parent });
  });
  assert.match(rows.join("\n"), /^\* Build 0s\n {2}\* other 0s\n {2}› Build 0s = 0\.0% 0\/1/);
});

test("a step or a task that finishes and then throws shows the error, and a step is never marked as done", async () => {
  const run = async (bar) => {
    bar.finish("built");
    await undefined;
    throw new Error("late");
  };
  assert.deepEqual(await rowsOf(({ parent }) => run(parent)), [["✗ Build 0s · late"]]);
  const output = new TestLog();
  await assert.rejects(window({ output }).progress.steps([{ label: "Build", run }]), /late/);
  assert.deepEqual(tidy(output.text.split("\n")), ["› Build", "✗ Build 0s · late", ""]);
  const { progress, screen } = window();
  await assert.rejects(progress.task({ label: "task", total: 1, show: { speed: false } }, run), /late/);
  assert.match((await screen()).at(-1), /^✗ task .* late$/);
});

test("the mark is the last thing to go from a narrow row", async () => {
  for (let columns = 2; columns <= 30; columns++) {
    const { progress } = window({ output: null });
    const label = "a label that is longer than the window";
    await progress.steps([{ label, run() {} }, { label, total: 2, run: (bar) => bar.abort() }]).catch(() => {});
    progress.add({ label, total: 2 }).finish();
    const marks = progress.render({ columns, colorLevel: 0 }).split("\n").map((line) => line[0]);
    assert.deepEqual(marks, [..."✓✗✓"], `${columns}`);
  }
});

test("keepGoing has one error for each failed step, and names them", async () => {
  const shared = new Error("shared");
  for (const run of [(bar) => bar.abort("exit 1"), () => Promise.reject(shared)]) {
    const plan = [{ label: "lint", run }, { label: "test", run() {} }, { label: "docs", run }, { run }];
    const { message, errors } = await unseen().steps(plan, { keepGoing: true }).catch((error) => error);
    assert.deepEqual([message, errors.length], ["3 of 4 steps failed: lint, docs, step 4", 3]);
  }
});

test("tasks keep to concurrency when their parent ends before them", async () => {
  for (const isTask of [false, true]) {
    const progress = unseen({ concurrency: 2 });
    let [running, most, runs] = [0, 0, 0];
    const work = async () => {
      most = Math.max(most, ++running);
      await sleep(0);
      running--;
      runs++;
    };
    const tasks = [];
    const start = (parent) => void tasks.push(...Array.from({ length: 10 }, () => progress.task({ parent }, work)));
    if (isTask) await progress.task({}, start);
    else {
      const parent = progress.add();
      start(parent);
      parent.finish();
    }
    start(undefined);
    await Promise.all(tasks);
    assert.deepEqual([most, runs], [2, 20]);
  }
});

test("a count short of its total is not shown as the total", () => {
  const line = (current, total, unit) =>
    lineOf(new Bar({ current, total, unit, template: "{counts} {current} {left}" }));
  assert.equal(line(9.999, 10), "9.99/10 9.99 0.01");
  assert.equal(line(999_999.9999, 1e6), "999,999.99/1,000,000 999999.99 0.01");
  assert.equal(line(9_999_999, 1e7, "bytes"), "9.9MB/10.0MB 9.9MB 1B");
  assert.equal(line(9.5, 10), "9.5/10 9.5 0.5");
});

test("a callback's error is reported, whatever was thrown", () => {
  const thrown = [Object.create(null), { message: Object.create(null) }, Symbol("odd"), undefined, {
    get message() {
      throw new Error("again");
    },
  }];
  for (const error of thrown) {
    const output = new TestLog();
    const { progress } = window({ output, onError: undefined });
    const onEnd = () => {
      throw error;
    };
    progress.add({ onEnd }).finish();
    assert.match(output.text, /callback threw: (an object|Symbol\(odd\)|undefined)\n/);
    progress.add().abort(error);
  }
});

test("for await over promises fails the bar when one rejects, and a plain loop may catch it", async () => {
  const ends = [];
  const options = {
    progress: unseen(),
    onEnd: ({ outcome, current, message }) => ends.push([outcome, current, message]),
  };
  const promises = () => [Promise.resolve(1), { then: (_, reject) => reject(new Error("bad")) }, 3];
  const values = [];
  await assert.rejects(async () => {
    for await (const value of track(promises(), options)) values.push(value);
  }, /bad/);
  for (const promise of track(promises(), options)) await Promise.resolve(promise).catch(() => {});
  for await (const _ of track(promises(), options)) break;
  assert.deepEqual([values, ends], [[1], [["failure", 1, "bad"], ["success", 3, ""], ["stopped", 0, ""]]]);
});

test("track reads the size of each item of a growing array or set only twice", () => {
  for (const [items, add] of [[[], "push"], [new Set(), "add"]]) {
    let reads = 0;
    const grow = () =>
      items[add]({
        get byteLength() {
          return reads++, 10;
        },
      });
    grow();
    const progress = unseen();
    let count = 0;
    for (const _ of track(items, { progress, unit: "bytes" })) {
      assert.equal(progress.bars[0].total, 10 * ++count);
      if (count < 100) grow();
    }
    assert.equal(reads, 200);
  }
});

test("tall live text keeps a colour that starts out of sight", async () => {
  const { progress, screen, terminal } = window({}, { rows: 4 });
  const text = progress.live();
  for (const [start, expected] of [["\x1b[31m", "z fg1"], ["", "z"]]) {
    for (const count of [20, 30]) {
      text.update(`${start}${"x\n".repeat(count)}z`);
      assert.deepEqual([await screen(), await terminal.cells(3)], [[..."xxz"], [expected]]);
    }
  }
  text.remove();
});

test("an indent that leaves too little of the window gives way", async () => {
  const { progress, screen } = window({}, { columns: 20 });
  progress.live(`${" ".repeat(20)}hello there\n${" ".repeat(16)}fits`).finish();
  assert.deepEqual(await screen(), ["          hello", "          there", "                fits"]);
});
