// Random trees of bars and tasks, under random calls.

import assert from "node:assert/strict";
import process from "node:process";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { lineOf, scene } from "./rig.ts";

const MARKS = { success: "✓", warning: "!", skipped: "-", failure: "✗", stopped: "■" };
const hasEnded = ({ bar }) => bar.state === "done" || bar.state === "aborted";
const sum = (values) => values.reduce((all, value) => all + value, 0);

/** What each call has to end a bar with, if that has not ended. */
const CALLS = {
  finish: [(bar) => bar.finish(), "success"],
  warn: [(bar) => bar.finish("note", { outcome: "warning" }), "warning"],
  skip: [(bar) => bar.finish(undefined, { outcome: "skipped" }), "skipped"],
  abort: [(bar) => bar.abort(new Error("bad")), "failure"],
  remove: [(bar) => bar.remove(), "stopped"],
};

function checkNumbers(node) {
  const children = node.children.filter(({ isRemoved }) => !isRemoved).map(({ bar }) => bar.snapshot());
  if (node.total !== undefined || children.length === 0) return;
  const { current, total, state } = node.bar.snapshot();
  if (children.some((child) => child.total !== undefined || child.current > 0)) {
    // The children of an aborted parent are stopped, and one with no total then counts for what it has.
    const totals = children.map((child) => child.total ?? (child.outcome ? child.current : NaN));
    assert.equal(current, sum(children.map((child) => child.current)));
    if (state !== "aborted") assert.equal(total ?? NaN, sum(totals));
  } else {
    const ended = children.filter(({ outcome }) => outcome && outcome !== "stopped");
    assert.deepEqual([current, total], [ended.length, children.length]);
  }
}

function checkMark({ bar }) {
  const { state, outcome } = bar.snapshot();
  assert.equal(state === "aborted", outcome === "failure" || outcome === "stopped");
  assert.equal(bar.signal.aborted, state === "aborted");
  if (outcome) assert.equal(lineOf(bar).trimStart()[0], MARKS[outcome]);
  else assert.ok(!Object.values(MARKS).includes(lineOf(bar).trimStart()[0]));
}

async function play(seed) {
  const { below, pick } = seeded(seed);
  const { progress, clock, errors } = scene({ concurrency: pick([1, 3, Infinity]), defaults: { template: undefined } });
  const nodes = [];
  const tasks = [];
  const early = [];

  function add() {
    // Only bars that sum, and that have not ended or counted for themselves, get children.
    const parent = pick([
      undefined,
      ...nodes.filter((node) => !hasEnded(node) && (node.children.length > 0 || node.bar.current === 0)),
    ]);
    const isAbove = (node, below) => below !== undefined && (node === below || isAbove(node, below.parent));
    const after = below(3) === 0 ? pick(nodes.filter((node) => !isAbove(node, parent))) : undefined;
    const node = { parent, after, children: [], total: pick([undefined, undefined, 0, 1, 10]) };
    const options = {
      total: node.total,
      parent: parent?.bar,
      after: after?.bar,
      onStart: () => node.hasStarted = true,
    };
    if (below(2) === 0) node.bar = progress.add(options);
    else {
      const before = new Set(progress.bars);
      tasks.push(
        progress.task(options, (bar) => {
          for (let each = after; each; each = each.hasStarted ? undefined : each.after) {
            if (!hasEnded(each)) early.push(node);
          }
          return new Promise((resolve, reject) => {
            node.settle = () => below(3) ? resolve() : reject(new Error("threw"));
            if (bar.state === "done") resolve();
            bar.ended.then(resolve);
          });
        }).catch(() => {}),
      );
      node.bar = progress.bars.find((bar) => !before.has(bar));
    }
    parent?.children.push(node);
    nodes.push(node);
  }

  function markRemoved(node) {
    if (hasEnded(node)) return;
    node.isRemoved = true;
    node.children.forEach(markRemoved);
  }

  for (let step = 0; step < 50; step++) {
    const node = pick(nodes);
    const action = node ? pick(["add", "add", "add", "advance", "advance", "settle", "settle", "call"]) : "add";
    if (action === "add") add();
    if (action === "advance" && node.bar.state === "running") node.bar.advance(1 + below(3));
    if (action === "settle") node.settle?.();
    if (action === "call") {
      const name = pick(Object.keys(CALLS));
      const wasOpen = !hasEnded(node);
      if (name === "remove") markRemoved(node);
      CALLS[name][0](node.bar);
      if (wasOpen) assert.equal(node.bar.snapshot().outcome, CALLS[name][1]);
    }
    clock.pass(0.1);
    for (let turn = below(8); turn > 0; turn--) await null;
    progress.refresh();
    for (const each of nodes) checkMark(each), each.isRemoved || checkNumbers(each);
  }
  const waited = progress.wait();
  if (below(2) === 0) progress.stop();
  else for (const { bar } of nodes) bar.finish();
  await Promise.all([waited, ...tasks]);
  assert.deepEqual([early.length, errors], [0, []]);
}

test("parents follow their children, marks agree with outcomes, tasks keep their order, and wait resolves", async () => {
  for (let seed = 0; seed < Number(process.env.FUZZ_ROUNDS ?? 60); seed++) {
    await play(seed).catch((error) => assert.fail(`seed ${seed}: ${error.stack}`));
  }
});
