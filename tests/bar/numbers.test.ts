import assert from "node:assert/strict";
import { estimateErrors, JOBS, timeLeftErrors, TRACES } from "../../bench/traces.ts";
import { Bar, columns } from "../../mod.ts";
import { History } from "../../bar/model/estimators.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { testClock } from "../rig/terminal.ts";
import { lineOf } from "./rig.ts";

/** A bar with a clock of its own. `work` takes `steps` steps of `size`, one each `gap` seconds. */
function timed(options, start = 0) {
  const { now, pass } = testClock(start);
  const bar = new Bar({ now, ...options });
  function work(steps, size, gap) {
    for (let step = 0; step < steps; step++) pass(gap), bar.advance(size);
  }
  return { bar, pass, work };
}

const isNear = (value, wanted, share = 0.01) => Math.abs(value / wanted - 1) < share;

test("units", () => {
  const cases = [
    ["bytes", "1B 1.5KB"],
    ["binaryBytes", "1B 1.5KiB"],
    ["file", "1 file 1536 files"],
    ["rows", "1 rows 1536 rows"],
    ["MB", "1 MB 1536 MB"],
    ["class", "1 class 1536 classes"],
    ["query", "1 query 1536 queries"],
    [{ one: "mouse", other: "mice" }, "1 mouse 1536 mice"],
    [(amount) => `$${amount}`, "$1 $1536"],
  ];
  for (const [unit, line] of cases) {
    assert.equal(lineOf(new Bar({ total: 1536, current: 1, unit, template: "{current} {total}" })), line);
  }
});

test("the percentage is rounded down", () => {
  const percent = (current, total) => lineOf(new Bar({ current, total, template: "{percent}" }));
  assert.deepEqual([percent(9996, 10_000), percent(29, 100), percent(2, 3)], ["99.9%", "29.0%", "66.6%"]);
});

test("times", () => {
  const start = new Date(2030, 0, 1, 23, 0, 0).getTime();
  const template = ["{elapsed} {remain} {eta} {countdown} ", columns.elapsed({ timeStyle: "clock" })];
  const { bar, work } = timed({ total: 4000, deadline: new Date(start + 100_000), template }, start);
  work(90, 1, 1);
  assert.equal(lineOf(bar), "1m30s 1h5m 00:06:40+1d 10s 01:30");
  assert.match(lineOf(new Bar({ template: "{memory}" })), /^\d+\.\d[MG]B$/);
});

test("what is not known shows as a placeholder", () => {
  const { bar, pass } = timed({ total: 1e9, template: "{percent} {speed} {remain} {eta}" });
  pass(10);
  assert.equal(lineOf(bar), "0.0% -- -- --:--:--");
});

for (const estimator of ["ewma", "average", "median"]) {
  test(`${estimator} is right for very quick and very slow steps`, () => {
    const quick = timed({ total: 2e6, estimator });
    quick.work(1e6, 1, 1e-4);
    assert.ok(isNear(quick.bar.snapshot().remaining, 100));
    const slow = timed({ total: 300, estimator, template: "{remain}" });
    slow.work(5, 1, 600);
    assert.equal(lineOf(slow.bar), "2d1h");
  });

  test(`${estimator} ignores resumed work, pauses and steps backward`, () => {
    const { bar, pass, work } = timed({ total: 1e9, current: 5e8, estimator });
    work(30, 10, 0.1);
    bar.pause();
    pass(100);
    bar.resume();
    bar.advance(-1e6);
    work(10, 10, 0.1);
    assert.ok(isNear(bar.snapshot().rate, 100));
  });
}

test("the default estimator starts unbiased, follows a change within 30 s, and decays in a stall", () => {
  const { bar, pass, work } = timed({});
  work(2, 1e5, 0.1);
  assert.ok(isNear(bar.snapshot().rate, 1e6));
  work(3000, 1e5, 0.1);
  work(300, 2e4, 0.1);
  assert.ok(isNear(bar.snapshot().rate, 2e5, 0.05));
  const rates = [5, 5, 20].map((seconds) => (pass(seconds), bar.snapshot().rate));
  assert.ok(rates[0] > rates[1] && rates[1] > rates[2] && rates[2] < 2e3, `${rates}`);
});

test("after a burst at the start and then silence, the speed is below the average", () => {
  const { bar, pass, work } = timed({});
  work(4, 1e6, 0.1);
  for (const seconds of [2, 2, 4, 4, 10, 60]) {
    pass(seconds);
    const { rate, current, elapsed } = bar.snapshot();
    assert.ok(rate < current / elapsed, `${rate} at ${elapsed}`);
  }
});

test("the default estimator is steady under bursts, and beats the average when the speed changes", () => {
  const errors = Object.fromEntries(Object.entries(TRACES).map(([name, trace]) => [name, estimateErrors(trace)]));
  for (const [name, { ewma }] of Object.entries(errors)) assert.ok(ewma < 0.15, `${name}: ${ewma}`);
  for (const name of ["slows to a quarter", "speeds up fourfold"]) {
    assert.ok(errors[name].ewma < errors[name].average / 4);
  }
});

test("an estimator of the user's own, whose nonsense is not shown", () => {
  const rates = [7, NaN, -1].map((rate) => new Bar({ estimator: () => ({ sample: () => rate }) }).snapshot().rate);
  assert.deepEqual(rates, [7, undefined, undefined]);
});

test("the default estimator recovers within five items when the pace changes a thousandfold", () => {
  const paces = [[800, 0, 1], [800, 0.001, 1], [50, 0.1, 100], [20, 100, 0.1], [20, 1, 0.001], [2000, 0.01, 10]];
  for (const [count, before, after] of paces) {
    const { bar, work } = timed({ total: count + 200 });
    work(count, 1, before);
    work(5, 1, after);
    const { remaining } = bar.snapshot();
    assert.ok(remaining > 195 * after / 2 && remaining < 195 * after * 2, `${before} then ${after}: ${remaining}`);
  }
});

test("the default estimator takes a rhythm for no change of pace", () => {
  // Each cycle takes two seconds, and does 1,000.
  const cycles = {
    "a burst, and silence": (work) => (work(1, 100, 1.55), work(9, 100, 0.05)),
    "a burst, and a trickle": (work) => (work(15, 1, 0.1), work(10, 98.5, 0.05)),
    "jobs that end together": (work) => (work(1, 125, 1.993), work(7, 125, 0.001)),
  };
  for (const [name, cycle] of Object.entries(cycles)) {
    const { bar, pass } = timed({});
    const rates = [];
    const work = (steps, size, gap) => {
      for (let step = 0; step < steps; step++) {
        for (let left = gap; left > 1e-9; left -= 0.08) pass(Math.min(left, 0.08)), rates.push(bar.snapshot().rate);
        bar.advance(size);
      }
    };
    for (let round = 0; round < 6; round++) cycle(work);
    rates.length = 0;
    for (let round = 0; round < 30; round++) cycle(work);
    assert.ok(
      Math.min(...rates) > 350 && Math.max(...rates) < 700,
      `${name}: ${Math.min(...rates)} to ${Math.max(...rates)}`,
    );
  }
});

test("the default time left is within 25% on every kind of job, where those of rich and tqdm are not", () => {
  const errors = Object.values(JOBS).map(timeLeftErrors);
  const worst = (rule) => Math.max(...errors.map((each) => each[rule]));
  assert.ok(worst("ewma") < 0.25 && worst("rich") > 0.25 && worst("tqdm") > 0.25, JSON.stringify(errors));
});

/** The time left over the true one, each half second while `from` to `to` seconds are left of items with these costs. */
function ratiosOver(costs, from, to, options) {
  const { bar, pass } = timed({ total: costs.length, ...options });
  let left = costs.reduce((sum, cost) => sum + cost, 0);
  const ratios = [];
  for (const cost of costs) {
    for (let rest = cost; rest > 0; rest -= 0.5) {
      pass(Math.min(rest, 0.5));
      left -= Math.min(rest, 0.5);
      if (left < from && left > to) ratios.push(bar.snapshot().remaining / left);
    }
    bar.advance();
  }
  return [Math.min(...ratios), Math.max(...ratios)];
}

test("the time left holds still under a rate limit, and with costs that vary", () => {
  const bursts = (count, size, busy, idle) =>
    Array.from({ length: count }, (_, index) => busy / size + (index % size === 0 && index > 0 ? idle : 0));
  const cases = [
    [bursts(3000, 60, 6, 54), 45 * 60, 10 * 60],
    [bursts(3000, 1, 0, 1.5), 45 * 60, 10 * 60],
    [bursts(10_000, 100, 1, 9), 900, 200, { estimator: "median" }],
    [bursts(8000, 100, 1, 9), 720, 200, { estimator: "median" }],
    ...[1, 2, 3].map(seeded).map(({ below }) => [
      Array.from({ length: 2000 }, () => -2 * Math.log((1 + below(1e6)) / 1e6)),
      33 * 60,
      29 * 60,
    ]),
  ];
  cases.forEach((each, index) => {
    const [least, most] = ratiosOver(...each);
    assert.ok(least > 0.75 && most < 1.25, `case ${index}: ${least} to ${most}`);
  });
});

test("the speed follows a small change within seconds, and a stall does not make days of the time left", () => {
  const { bar, pass, work } = timed({ total: 20_000 });
  const { below } = seeded(1);
  const jitter = (steps, gap) => Array.from({ length: steps }, () => work(1, 1, gap * (0.5 + below(100) / 100)));
  jitter(6000, 0.1);
  jitter(90, 0.07);
  assert.ok(isNear(bar.snapshot().rate, 1 / 0.07, 0.1));
  pass(60);
  const { rate, remaining } = bar.snapshot();
  assert.ok(rate < 0.01 && remaining > 1400 && remaining < 3 * 1400, `${rate}, ${remaining}`);
});

test("the median takes no notice of one stall, but falls in a long one", () => {
  const { bar, pass, work } = timed({ estimator: "median" });
  work(100, 1, 0.1);
  work(1, 1, 30);
  work(30, 1, 0.1);
  assert.ok(isNear(bar.snapshot().rate, 10));
  pass(20);
  assert.equal(bar.snapshot().rate, 0);
});

test("the history of a long run stays short", () => {
  const history = new History();
  for (let step = 1; step <= 1e6; step++) history.add(step, step / 20);
  assert.ok(history.size < 400, `${history.size}`);
  assert.ok(Object.values(history.recent(50_000)).every((speed) => isNear(speed, 20)));
});

test("a reset starts the speed again", () => {
  for (const estimator of ["ewma", "median", "average"]) {
    const { bar, work } = timed({ estimator });
    work(100, 1, 0.1);
    bar.reset();
    work(1, 2000, 2);
    assert.ok(isNear(bar.snapshot().rate, 1000), estimator);
  }
});

for (
  const [name, total, waitBefore] of [
    ["an outage of ten minutes", 3000, (item) => item === 1000 ? 600 : 0.2],
    ["a limit of 5,000 an hour", 25_000, (item) => item > 0 && item % 5000 === 0 ? 3100 : 0.1],
  ]
) {
  test(`after ${name} has been seen once, the time left is never five times too long`, () => {
    const clock = testClock();
    const bar = new Bar({ total, now: clock.now });
    let left = Array.from({ length: total }, (_, item) => waitBefore(item)).reduce((sum, wait) => sum + wait);
    for (let item = 0, hasWaited = false; item < total * 0.7; item++) {
      clock.pass(waitBefore(item));
      left -= waitBefore(item);
      if (hasWaited && (item % 50 < 5)) assert.ok(bar.snapshot().remaining < 5 * left, `At item ${item}`);
      hasWaited ||= waitBefore(item) > 1;
      bar.advance();
    }
  });
}
