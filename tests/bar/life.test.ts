// Random calls on trees and chains of bars, against a naive model that works everything out again after each call.

import assert from "node:assert/strict";
import process from "node:process";
import { Progress } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { scene } from "./rig.ts";

const add = (values) => values.reduce((sum, value) => sum + value, 0);
const isBad = (outcome) => outcome === "failure" || outcome === "stopped";

/** The rules of docs/progress.md, with no thought for speed. */
class Naive {
  phase = "waiting";
  outcome = undefined;
  isAutomatic = false;
  isRemoved = false;
  message = "";
  count = 0;
  endings = 0;
  children = [];

  constructor(label, { total, parent, after }) {
    Object.assign(this, { label, total, parent, after, autoFinish: total !== undefined || undefined });
    if (!(this.after = this.blocker)) this.phase = "running";
    if (!parent) return;
    parent.children.push(this);
    parent.hasChildren = true;
    if (parent.isRemoved) this.remove();
    else if (parent.outcome === "stopped" && !parent.isAutomatic) this.end("stopped");
    else if (parent.isAutomatic) {
      if (!parent.sums) parent.awaits = parent.outcome;
      parent.runAgain();
    }
  }

  get blocker() {
    return this.after?.outcome ? this.after.blocker : this.after;
  }

  get sums() {
    return this.hasChildren && this.total === undefined;
  }

  get counted() {
    return this.children.filter((child) => !child.hasLeft);
  }

  get state() {
    if (this.outcome) return isBad(this.outcome) ? "aborted" : "done";
    const states = this.sums ? this.counted.map((child) => child.state) : [];
    return this.phase === "running" && states.includes("paused") && !states.includes("running") ? "paused" : this.phase;
  }

  get numbers() {
    if (!this.sums || this.frozen) return this.frozen ?? [this.count, this.total];
    const parts = this.counted.map((child) => [...child.numbers, child.outcome]);
    if (parts.length === 0) return [0, undefined];
    if (parts.every(([count, total]) => count === 0 && total === undefined)) {
      return [parts.filter(([, , outcome]) => outcome && outcome !== "stopped").length, parts.length];
    }
    const total = add(parts.map(([count, total, outcome]) => total ?? (outcome ? count : NaN)));
    return [add(parts.map(([count]) => count)), Number.isNaN(total) ? undefined : total];
  }

  get isOpen() {
    return !this.outcome || this.isAutomatic;
  }

  end(outcome, isAutomatic = false) {
    const isFirst = !this.outcome;
    if (isFirst) {
      this.endings++;
      this.runningMessage = this.message;
      if (this.phase !== "waiting") this.after = undefined;
      if (!isBad(outcome) && outcome !== "skipped" && !this.sums) this.count = Math.max(this.count, this.total ?? 0);
    }
    const unended = this.children.filter((child) => !child.outcome);
    if (!isBad(outcome) && this.sums) { for (const child of unended) child.end(outcome.replace("warning", "success")); }
    if (!isAutomatic) this.frozen = this.numbers;
    Object.assign(this, { outcome, isAutomatic });
    if (isBad(outcome) && !this.isRemoved) { for (const child of unended) child.stop(); }
  }

  runAgain(isReset = false) {
    Object.assign(this, { phase: "running", outcome: undefined, isAutomatic: false, message: this.runningMessage });
    [this.count, this.total] = [this.lateCount ?? this.count, this.lateTotal ?? this.total];
    this.after =
      this.frozen =
      this.lateCount =
      this.lateTotal =
        undefined;
    if (!isReset) this.autoFinish = true;
    const { parent } = this;
    if (parent && !parent.children.includes(this)) parent.children.push(this), parent.hasChildren = true;
    if (parent?.sums && parent.isAutomatic) parent.runAgain();
  }

  set(count, isStep = true) {
    if (this.state === "waiting") this.phase = "running", this.settle();
    if (this.sums || !this.isOpen) return;
    if (this.outcome && count >= this.count) return void (isStep && (this.lateCount = count));
    if (count < this.count) this.awaits = undefined;
    if (this.outcome) this.runAgain();
    this.count = count;
  }

  setTotal(total) {
    if (!this.isOpen) return;
    if (this.outcome && total <= (this.total ?? this.count)) return void (this.sums || (this.lateTotal = total));
    if (total !== this.total) this.awaits = undefined;
    if (this.outcome) this.runAgain();
    this.total = total;
  }

  finish(outcome, message) {
    if (!this.isOpen) return;
    this.end(outcome ?? (isBad(this.outcome) ? this.outcome : "success"));
    this.message = message ?? this.message;
  }

  stop() {
    if (this.outcome) return;
    const isFull = this.phase !== "waiting" && !this.sums && this.count >= this.total;
    this.end(isFull ? "success" : "stopped", isFull);
  }

  reset() {
    if (this.isRemoved || (this.sums && !this.outcome)) return;
    if (this.outcome) {
      this.children = this.children.filter((child) => !child.outcome);
      this.hasChildren = this.children.length > 0;
      this.runAgain(true);
    }
    this.count = 0;
    this.awaits = undefined;
  }

  remove() {
    this.isRemoved = true;
    if (!this.outcome) this.hasLeft = true, this.end("stopped");
    this.frozen = this.numbers;
    this.isAutomatic = false;
  }

  /** Takes one step that its count, its children or its predecessor call for, and says whether there was one. */
  settle() {
    const before = `${this.phase} ${this.outcome}`;
    const outcomes = this.counted.map((child) => child.outcome);
    if (!this.outcome) this.after = this.blocker;
    if (this.parent?.isRemoved && !this.isRemoved) return this.remove(), true;
    if (this.sums && this.isOpen && outcomes.every(Boolean)) {
      const worst = outcomes.length === 0 ? "stopped" : ["failure", "stopped"].find((each) => outcomes.includes(each));
      if (this.outcome !== (worst ?? "success")) this.end(worst ?? "success", true);
    } else if (this.outcome) return false;
    else if (this.phase === "waiting") {
      if (!this.blocker || this.children.some((child) => child.phase === "running" && !child.outcome)) {
        this.phase = "running";
      }
    } else if (this.awaits) {
      if (outcomes.every(Boolean)) this.end(this.awaits, true), this.awaits = undefined;
    } else if (this.autoFinish && !this.sums && this.count >= this.total) this.end("success", true);
    return before !== `${this.phase} ${this.outcome}`;
  }
}

/** Each call, on a real bar and on its model. `n` is a small random number. */
const CALLS = {
  advance: [(bar, n) => bar.advance(n), (node, n) => node.set((node.lateCount ?? node.count) + n)],
  back: [(bar) => bar.advance(-1), (node) => node.set(Math.max(0, (node.lateCount ?? node.count) - 1))],
  set: [(bar, n) => bar.set(n), (node, n) => node.set(n)],
  current: [
    (bar, n) => bar.update({ current: n }),
    (node, n) => node.state === "waiting" ? node.sums || (node.count = n) : node.set(n, false),
  ],
  signal: [
    (bar) => {
      const controller = new AbortController();
      // A bar that has ended would keep the signal for its next run.
      if (!bar.snapshot().outcome) bar.update({ signal: controller.signal });
      controller.abort({});
      bar.update({ signal: new AbortController().signal });
    },
    (node) => node.stop(),
  ],
  total: [(bar, n) => bar.update({ total: n + 1 }), (node, n) => node.setTotal(n + 1)],
  message: [
    (bar, n) => bar.update({ message: `m${n}` }),
    (node, n) => node.isOpen && (node.message = node.runningMessage = `m${n}`),
  ],
  finish: [(bar) => bar.finish(), (node) => node.finish()],
  warn: [(bar) => bar.finish("slow", { outcome: "warning" }), (node) => node.finish("warning", "slow")],
  skip: [(bar) => bar.finish(undefined, { outcome: "skipped" }), (node) => node.finish("skipped")],
  fail: [(bar) => bar.abort(new Error("bad")), (node) => node.finish("failure", "bad")],
  abort: [(bar) => bar.abort(), (node) => node.outcome || node.end("failure")],
  dispose: [(bar) => bar[Symbol.dispose](), (node) => node.stop()],
  pause: [(bar) => bar.pause(), (node) => node.phase === "running" && !node.outcome && (node.phase = "paused")],
  resume: [(bar) => bar.resume(), (node) => node.outcome || (node.phase = "running")],
  reset: [(bar) => bar.reset(), (node) => node.reset()],
  remove: [(bar) => bar.remove(), (node) => node.remove()],
};

const LIKELY = ["advance", "advance", "advance", "advance", "total", "reset", ...Object.keys(CALLS)];

const describe = ({ label, state, outcome, current, total, message }) =>
  `${label} ${outcome ?? state} ${current}/${total} ${message}`.trim();
const expectedOf = (node) => describe({ ...node, state: node.state, current: node.numbers[0], total: node.numbers[1] });
const template = [(snapshot) => describe({ ...snapshot, message: "" }), " {message}"];
const tidy = (line) => line.replace(/(?<=\S) +/g, " ");

/** The lines of a tree, each bar under its parent. */
function linesUnder(nodes, parent, indent = "") {
  return nodes.filter((node) => node.parent === parent && !node.isRemoved)
    .flatMap((node) => [indent + expectedOf(node), ...linesUnder(nodes, node, `${indent}  `)]);
}

/** Plays random calls on a group, and after each compares its bars and calls `check`. */
async function play(seed, progress, { hasChains }, check) {
  const { below, pick } = seeded(seed);
  const nodes = [];
  const log = [];
  for (let step = 0; step < 60; step++) {
    const node = pick(nodes);
    if (!node || (nodes.length < 12 && below(4) === 0)) {
      const parent = pick([undefined, ...nodes.filter((each) => each.takesChildren)]);
      // A bar that waited for a bar above it would wait for ever.
      const after = hasChains && below(2) ? pick(nodes.filter((each) => each.parent === parent)) : undefined;
      const [label, total] = [`b${nodes.length}`, pick([undefined, undefined, 0, 2, 5])];
      const added = Object.assign(new Naive(label, { total, parent, after }), { takesChildren: below(2), calls: 0 });
      log.push(`${label} total ${total} under ${parent?.label} after ${after?.label}`);
      added.bar = progress.add({ label, total, parent: parent?.bar, after: after?.bar, onEnd: () => added.calls++ });
      nodes.push(added);
    } else {
      const [name, n] = [pick(LIKELY), below(5)];
      if (name === "total" && node.takesChildren && node.total === undefined) continue;
      log.push(`${node.label} ${name} ${n}`);
      CALLS[name][0](node.bar, n);
      CALLS[name][1](node, n);
    }
    await null;
    while (nodes.some((each) => each.settle()));
    try {
      // Some steps are not looked at, so that several changes reach a sum at once.
      if (below(3) === 0) continue;
      assert.deepEqual(nodes.map(({ bar }) => describe(bar.snapshot())), nodes.map(expectedOf));
      assert.deepEqual(nodes.map(({ calls }) => calls), nodes.map(({ endings }) => endings));
      for (const each of nodes) {
        const last = await Promise.race([each.bar.ended, undefined]);
        assert.equal(last?.outcome, each.outcome, each.label);
        if (!each.outcome || isBad(each.outcome)) assert.equal(each.bar.signal.aborted, isBad(each.outcome));
      }
      await check(nodes);
    } catch (error) {
      assert.fail(`seed ${seed}:\n${log.join("; ")}\n${error.message}`);
    }
  }
  return nodes;
}

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 60);

test("trees have the states, sums, outcomes and screen of the naive model", async () => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const { progress, screen, errors } = scene({ defaults: { template } }, { columns: 100, rows: 30 });
    // While one bar runs, every row stays in reach.
    progress.add({ template: "top" });
    await play(seed, progress, {}, async (nodes) => {
      assert.deepEqual((await screen()).map(tidy), ["top", ...linesUnder(nodes)]);
    });
    progress.stop();
    assert.deepEqual(errors, []);
  }
});

test("chains too, and wait resolves just when nothing runs, and each bar's last line in a log is true", async () => {
  for (let seed = 0; seed < 2 * ROUNDS; seed++) {
    const output = new TestLog();
    const { progress, clock, errors } = scene({ output, defaults: { template: [template[0]] } });
    await play(seed, progress, { hasChains: true }, async (nodes) => {
      const isOver = await Promise.race([progress.wait(), false]) !== false;
      assert.equal(isOver, nodes.every((node) => node.outcome));
      const lines = output.text.split("\n").map((line) => line.trim());
      for (const node of nodes.filter(({ outcome, isRemoved }) => outcome && !isRemoved)) {
        const last = lines.findLast((line) => line.startsWith(`${node.label} `));
        assert.equal(last?.split(" ")[1], node.outcome, node.label);
      }
      clock.pass(1);
    });
    const waited = progress.wait();
    progress.stop();
    await waited;
    assert.deepEqual([errors, progress.bars], [[], []]);
  }
});

test("a follower ends with the outcomes and the counts of the sender", async () => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const output = new TestLog();
    const sender = new Progress({ output, mode: "json", interval: 0 });
    const nodes = await play(seed, sender, {}, () => {});
    sender.stop();
    const { progress, screen } = scene({ defaults: { template } }, { columns: 100, rows: 30 });
    progress.add({ template: "top" });
    await progress.follow(new Blob([output.text]).stream());
    const firstWords = (line) => line.trim().split(/[ /]+/, 3).join(" ");
    const expected = nodes.filter(({ isRemoved }) => !isRemoved).map(({ bar }) => describe(bar.snapshot()));
    const shown = (await screen()).slice(1).map(firstWords);
    assert.deepEqual(shown.sort(), expected.map(firstWords).sort(), `seed ${seed}`);
    progress.stop();
  }
});

test("callbacks may make any call, and the group still comes to rest", async () => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const { below, pick } = seeded(seed);
    const { progress, terminal, errors } = scene({ interval: seed % 8 ? Infinity : 0, defaults: { template } }, {
      columns: 100,
      rows: 60,
    });
    const top = progress.add({ template: "top" });
    const bars = [];
    let callsLeft = 150;
    const act = () => {
      if (callsLeft-- <= 0) return;
      if (bars.length > 0 && (bars.length > 30 || below(4))) return CALLS[pick(LIKELY)][0](pick(bars), below(5));
      const [parent, total] = [pick([undefined, ...bars]), pick([undefined, 0, 2])];
      const bar = progress.add({ label: `b${callsLeft}`, total, parent, onStart: act, onEnd: act });
      bar.signal.addEventListener("abort", act);
      bars.push(bar);
    };
    while (callsLeft > 0) act();
    await null;
    const waited = progress.wait();
    for (const bar of bars) bar[Symbol.dispose]();
    top.remove();
    await waited;
    const real = bars.map((bar) => describe(bar.snapshot()));
    const untrue = (await terminal.lines()).map((line) => tidy(line.trim())).filter((line) => !real.includes(line));
    assert.deepEqual([errors, progress.bars, untrue], [[], [], []], `seed ${seed}`);
  }
});
