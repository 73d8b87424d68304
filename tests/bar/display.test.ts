import assert from "node:assert/strict";
import process from "node:process";
import { Progress } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { test } from "../rig/runtime.ts";
import { TestLog, TestTerminal } from "../rig/terminal.ts";
import { scene } from "./rig.ts";

test("stop draws the last values, and what follows comes below", async () => {
  const { progress, terminal } = scene({ interval: 80 });
  const bar = progress.add({ label: "copy", total: 4 });
  for (let step = 0; step < 3; step++) bar.advance();
  progress.log("retrying");
  progress.stop();
  progress.log("after");
  assert.deepEqual(await terminal.lines(), ["retrying", "copy 75.0%", "after"]);
});

test("a frame is one synchronized write of what changed, or nothing", async () => {
  const { progress, terminal, screen } = scene();
  const [, second] = ["first", "second"].map((label) => progress.add({ label, total: 10 }));
  await screen();
  terminal.writes = [];
  second.advance();
  await screen();
  assert.deepEqual(await screen(), ["first   0.0%", "second 10.0%"]);
  terminal.writes = [];
  second.advance();
  await screen();
  await screen();
  assert.equal(terminal.writes.length, 1);
  assert.match(terminal.writes[0], /^\x1b\[\?2026h(?!.*(first|second|%)).*\x1b\[\?2026l$/s);
});

test("a frame that is cut at a line feed leaves wrapping on", () => {
  const { progress, terminal } = scene();
  for (const label of "abc") progress.add({ label });
  progress.refresh();
  const lines = terminal.writes.join("").split("\n");
  assert.deepEqual(lines.slice(0, -1).map((line) => line.match(/\?7[hl]/g).at(-1)), ["?7h", "?7h", "?7h"]);
});

test("past the window's height, running bars come first and one row sums up the rest", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label}" } }, { rows: 5 });
  const bars = [..."abcdefg"].map((label) => progress.add({ label, waiting: label < "d" }));
  assert.deepEqual(await screen(), ["d", "e", "f", "… 4 more: 1 running, 3 waiting"]);
  bars[4].finish();
  assert.deepEqual(await screen(), ["e", "d", "f", "g", "… 3 more: 3 waiting"]);
});

test("a frame renders only the bars in sight", async () => {
  let renders = 0;
  const { progress, screen } = scene({ defaults: { template: [() => `${renders++}`] } });
  for (let count = 0; count < 5000; count++) progress.add();
  await screen();
  assert.ok(renders > 0 && renders <= 10, `${renders}`);
});

test("a terminal that draws emoji at another width gains no row and shows no garble", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label} {bar} {current}" } }, { knowsEmoji: false });
  const bars = ["👨‍👩‍👧‍👦👨‍👩‍👧‍👦", "⚙️⚙️⚙️"].map((label) => progress.add({ label, total: 99, theme: "ascii" }));
  for (let step = 0; step < 50; step++) {
    for (const bar of bars) bar.advance();
    assert.equal((await screen()).length, 2);
  }
  assert.match((await screen())[1], /\[#+-+\] 50$/);
});

test("work that ends within the delay shows nothing", async () => {
  const { progress, screen, clock, terminal } = scene({ delay: 500 });
  progress.add({ label: "quick", total: 1 }).advance();
  progress.add({ label: "slow", total: 2 });
  assert.deepEqual([await screen(), terminal.writes], [[], []]);
  clock.pass(0.5);
  assert.deepEqual(await screen(), ["slow 0.0%"]);
  progress.stop();
});

test("the taskbar follows the sum of the bars, and is cleared at the end", async () => {
  const { progress, screen, terminal } = scene({ taskbar: true });
  const seen = [];
  terminal.xterm.parser.registerOscHandler(9, (data) => seen.push(data) > 0);
  progress.add({ total: 30 });
  progress.add({ total: 10 }).finish();
  await screen();
  progress.stop();
  await screen();
  assert.match(seen.join(" "), /^4;1;25 4;0(;0)?$/);
});

test("a log gets a few lines every 10 s, and one when a bar ends", () => {
  const output = new TestLog();
  const { progress, clock } = scene({ output, interval: 80, defaults: { template: "{label:red} {current}" } });
  const bars = [..."abcdef"].map((label) => progress.add({ label }));
  for (let second = 0; second < 15; second++) clock.pass(1), bars[0].advance();
  bars[5].finish();
  assert.equal(output.text, "a 10\nb 0\nc 0\nd 0\n… 2 more: 2 running\nf 0\n");
  progress.stop();
});

test("a longer interval thins out the lines of a log", () => {
  const output = new TestLog();
  const { progress, clock } = scene({ output, interval: 60_000, defaults: { template: "{current}" } });
  const bar = progress.add();
  for (let second = 0; second < 150; second++) clock.pass(1), bar.advance();
  bar.finish();
  assert.equal(output.text, "60\n120\n150\n");
});

test("silent mode still logs", () => {
  const output = new TestLog();
  const progress = new Progress({ output, mode: "silent" });
  progress.add({ total: 1 }).finish();
  progress.log("x");
  assert.equal(output.text, "x\n");
});

test("an output that throws stops nothing, and is reported once", () => {
  const { progress, terminal, errors } = scene();
  terminal.write = () => assert.fail("closed");
  const bar = progress.add({ total: 2 });
  progress.refresh();
  progress.log("x");
  bar.advance(2);
  assert.deepEqual([bar.state, errors.length], ["done", 1]);
});

test("random adds, steps, ends, logs and resizes leave the screen that a plain model predicts", async () => {
  for (let seed = 0; seed < Number(process.env.FUZZ_ROUNDS ?? 40); seed++) {
    const { below, pick } = seeded(seed);
    // Tall enough for every bar, however it is re-wrapped.
    const { progress, terminal, screen } = scene({ interval: pick([0, 80, Infinity]) }, { columns: 60, rows: 50 });
    const filler = { flexible: true, render: (_, cells) => ".".repeat(cells) };
    const template = ["{label} ", filler, " ", ({ current, state }) => `${current}`.padStart(3) + state[0]];
    const lineOf = ({ label, current, mark }) =>
      `${label} ${".".repeat(terminal.xterm.cols - 9)} ${`${current}`.padStart(3)}${mark}`;
    // Rows that are left for good are compared without their dots, since the terminal re-wraps them.
    const bare = (lines) => lines.join("").replace(/[. ]/g, "");
    const history = [];
    let rows = [];
    const add = (label) => rows.push({ label, current: 0, mark: "r", bar: progress.add({ label, template }) });

    for (let step = 10; step < 70; step++) {
      const row = pick(rows.filter(({ mark }) => mark === "r"));
      const action = row
        ? pick(["add", "advance", "advance", "finish", "abort", "pop", "remove", "log", "resize"])
        : "add";
      if (action === "add" && rows.length < 12) add(`b${step}`);
      if (action === "advance") row.bar.set(row.current += below(20));
      if (action === "pop") row.bar.update({ whenDone: "pop" });
      if (action === "finish" || action === "pop") row.bar.finish(), row.mark = "d";
      if (action === "abort") row.bar.abort(), row.mark = "a";
      if (action === "remove") row.bar.remove();
      if (action === "pop") history.push(lineOf(row));
      if (action === "pop" || action === "remove") rows = rows.filter((each) => each !== row);
      if (action === "log") history.push(`log${step}${"x".repeat(below(90))}`), progress.log(history.at(-1));
      if (action === "resize") await terminal.resize(20 + below(41), 45 + below(10));
      if (rows.every(({ mark }) => mark !== "r")) history.push(...rows.splice(0).map(lineOf));
      if (below(3) === 0) continue;
      const lines = await screen();
      const live = lines.splice(lines.length - rows.length);
      assert.deepEqual([bare(lines), live], [bare(history), rows.map(lineOf)], `seed ${seed}, step ${step}`);
    }
    progress.stop();
  }
});

test("in a tree that is taller than the window, each child is under its own parent's label", async () => {
  for (let seed = 1; seed <= 20; seed++) {
    const random = seeded(seed);
    const { progress, terminal, screen } = scene({ defaults: { template: "{label}" } }, { rows: 8 });
    const children = [..."abcd"].flatMap((label) => {
      const parent = progress.add({ label });
      return [1, 2, 3, 4].map((number) => progress.add({ label: label + number, parent }));
    });
    while (children.length > 0) {
      children.splice(random.bytes(1)[0] % children.length, 1)[0].finish();
      await screen();
    }
    const lines = await terminal.lines();
    const owners = lines.map((_, index) => lines.slice(0, index + 1).findLast((line) => /^\S/.test(line))?.[0]);
    assert.deepEqual(owners, lines.map((line) => line.trim()[0]), lines.join("\n"));
    assert.equal(lines.filter((line) => !line.endsWith(":")).length, 20);
  }
});

test("the children of the only parent need no heading", async () => {
  const { progress, terminal, screen } = scene({ defaults: { template: "{label}" } }, { rows: 4 });
  const parent = progress.add({ label: "all" });
  for (const child of [..."abcdef"].map((label) => progress.add({ label, parent }))) child.finish(), await screen();
  assert.deepEqual(await terminal.lines(), ["  a", "  b", "  c", "  d", "  e", "  f", "all"]);
});

test("no row is erased with EL 2, after which VTE wraps its blanks in a narrower window", () => {
  const { progress, terminal } = scene();
  const bars = [..."ab"].map((label) => progress.add({ label, total: 2 }));
  progress.refresh();
  progress.log("line");
  bars[0].remove();
  progress.stop();
  assert.deepEqual([...new Set(terminal.writes.join("").match(/\x1b\[\d*K/g))], ["\x1b[0K"]);
});

test("hundreds of endings at one moment are written as they come, and not held for one huge frame", () => {
  const { progress, terminal } = scene({ interval: 80, defaults: { template: "{label}" } });
  const bars = Array.from({ length: 1000 }, (_, index) => progress.add({ label: `${index}` }));
  for (const bar of bars.slice(0, 500)) bar.finish();
  assert.match(terminal.writes.join(""), /399/);
  progress.stop();
});

test("the default line shows a new tail, though its numbers are the same", async () => {
  const { progress, screen } = scene({ defaults: { template: undefined } });
  const bar = progress.add({ total: 2, tail: 1 });
  for (const line of ["one", "two"]) {
    bar.log(line);
    assert.equal((await screen())[1], `  ${line}`);
  }
});

/** Waits without yielding. */
function block(milliseconds) {
  for (const end = performance.now() + milliseconds; performance.now() < end;);
}

/** A bar on the real clock, and the count that its last frame had. */
function counted(total) {
  const seen = { count: 0, frames: 0 };
  const output = { isTerminal: true, colorLevel: 0, size: () => ({ columns: 40, rows: 10 }), write() {} };
  const template = [({ current }) => (seen.frames++, `${seen.count = current}`)];
  return { bar: new Progress({ output, interval: 10 }).add({ total, template, autoFinish: false }), seen };
}

test("when a quick loop turns slow, the screen is within 1% of the count at once", () => {
  for (const quick of [5000, 5017, 200_000, 2_000_003]) {
    for (const total of [quick + 20, undefined]) {
      const { bar, seen } = counted(total);
      for (let step = 0; step < quick; step++) bar.advance();
      for (let step = 1; step <= 3; step++) {
        block(12);
        bar.set(quick + step);
        assert.ok(quick + step - seen.count <= (quick + 20) / 100, `${seen.count} of ${quick + step}`);
      }
      bar.finish();
    }
  }
});

test("a quick loop seldom reads the clock, and one that has turned slow reads it at each step again", () => {
  const { bar, seen } = counted(1e9);
  const { now } = Date;
  let reads = 0;
  Date.now = () => (reads++, now());
  try {
    for (let step = 0; step < 3e6; step++) bar.advance();
  } finally {
    Date.now = now;
  }
  assert.ok(reads < 1e6, `${reads}`);

  // The first slow steps may still skip it.
  for (let step = 0; step < 260; step++) block(2.5), bar.advance();
  for (let round = 0; round < 5; round++) {
    for (let step = 0; step < 3; step++) bar.advance();
    block(12);
    bar.advance();
    assert.equal(seen.count, bar.current);
  }
  bar.finish();
});

test("a line that the output's owner begins after the last bar has filled stays, and the bar's row is not repeated", async () => {
  const terminal = new TestTerminal({ columns: 20 });
  const bar = new Progress({ output: terminal }).add({ total: 1, template: "{percent} {message}" });
  bar.advance();
  terminal.write("prompt> ");
  await Promise.resolve();
  assert.deepEqual([await terminal.lines(), await terminal.cursor()], [["100.0%", "prompt>"], { row: 2, column: 9 }]);
});
