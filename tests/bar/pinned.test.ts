import assert from "node:assert/strict";
import process from "node:process";
import { seeded } from "../rig/random.ts";
import { command, eventually, quote, test, unguardedCommand } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";
import { TestLog } from "../rig/terminal.ts";
import { scene } from "./rig.ts";

const defaults = { template: "{label}" };

test("pinned bars take the foot of the window, and at most half of it", async () => {
  const { progress, screen } = scene({ mode: "pinned", defaults }, { rows: 6 });
  progress.log("earlier");
  progress.add({ label: "a" });
  assert.deepEqual(await screen(), ["earlier", "", "", "", "", "a"]);
  for (const label of "bcd") progress.add({ label });
  assert.deepEqual(await screen(), ["earlier", "", "", "a", "b", "… 2 more: 2 running"]);
  progress.stop();
  assert.deepEqual(await screen(), ["earlier", "a", "b", "c", "d"]);
});

const PROGRAM = "tests/bar/pinned_program.ts";
const program = (name) => [...command(PROGRAM, ["-A"]), name];
const tidy = (lines) => lines.filter(Boolean).map((line) => line.replace(/ +/g, " "));

const CLEANUPS = { "a guard": program("failure"), listeners: [...unguardedCommand(PROGRAM), "failure"] };

for (const [name, words] of Object.entries(CLEANUPS)) {
  test(`Ctrl-C leaves the pinned rows that have ended, with ${name}`, () =>
    withSession("xterm", words, {}, async (session) => {
      await session.sees(/no route[^]*running/);
      if (name === "a guard") await eventually(() => assert.ok(session.guards()[0].isReady));
      session.type("\x03");
      const { status, lines } = await session.end();
      assert.deepEqual([status, tidy(lines)], [130, ["✓ done", "✗ failed no route"]]);
    }));
}

for (const pipe of ["", " | cat"]) {
  test(`a pinned bar that runs again, or fails after its total, leaves one row${pipe}`, () =>
    withSession("xterm", quote(program("again")) + pipe, {}, async (session) => {
      const lines = tidy((await session.end()).lines);
      // `cat` may print the line at any later time.
      assert.ok(pipe ? lines.indexOf("between") > 0 : lines[1] === "between");
      const rows = lines.filter((line) => line !== "between");
      assert.deepEqual(rows, ["✓ crawl", "✗ check bad sum", "✗ all", " ✗ part bad sum", "✓ last"]);
    }));
}

test("a window too low to pin in still gets the last lines", async () => {
  const { progress, screen } = scene({ mode: "pinned", defaults }, { rows: 2 });
  const bar = progress.add({ label: "a" });
  assert.deepEqual(await screen(), []);
  bar.finish();
  assert.deepEqual(await screen(), ["a"]);
});

test("another writer's style lasts through a frame, and stays out of the bars", async () => {
  const { progress, screen, terminal } = scene({ mode: "pinned", defaults }, { rows: 4 });
  const bar = progress.add({ label: "a" });
  await screen();
  terminal.write("\x1b[41mx");
  bar.update({ label: "b" });
  await screen();
  terminal.write("y");
  assert.deepEqual([await terminal.cells(1), await terminal.cells(4)], [["x bg1", "y bg1"], ["b"]]);
  progress.stop();
});

for (const mode of ["live", "pinned"]) {
  test(`${mode} rows that were erased are whole again within a second`, async () => {
    const { progress, screen, terminal, clock } = scene({ mode, interval: 80, defaults });
    const bars = ["a", "b"].map((label) => progress.add({ label }));
    await screen();
    terminal.write("\x1b[2J");
    for (let step = 0; step < 12; step++) clock.pass(0.08), bars[0].advance();
    assert.deepEqual((await terminal.lines()).filter(Boolean), ["a", "b"]);
    progress.stop();
  });
}

test("random bars, resizes and a writer that is not heard lose no line", async () => {
  for (let seed = 0; seed < Number(process.env.FUZZ_ROUNDS ?? 40); seed++) {
    const { below, pick } = seeded(seed);
    const { progress, terminal, screen } = scene({ mode: "pinned", interval: pick([0, Infinity]), defaults });
    const running = [progress.add({ label: "<first>" })];
    const labels = ["<first>"];
    let written = "";
    await screen();
    for (let step = 0; step < 60; step++) {
      const action = pick(["add", "end", "line", "line", "piece", "resize"]);
      if (action === "add") {
        labels.push(`<${step}>`);
        running.push(progress.add({ label: labels.at(-1), whenDone: pick(["keep", "pop"]) }));
      }
      if (action === "end" && running.length > 1) running.splice(below(running.length), 1)[0].finish();
      const isShort = (await terminal.cursor()).column < 10;
      const text = action === "line"
        ? `${step}${"x".repeat(below(100))}.\r\n`
        : action === "piece" && isShort
        ? "p"
        : "";
      terminal.write(text);
      written += text;
      if (action === "resize") await terminal.resize(30 + below(30), 3 + below(20));
      await screen();
    }
    progress.stop();
    const shown = (await terminal.lines()).join("");
    assert.equal(shown.replace(/<\w+>| /g, ""), written.replace(/\s/g, ""), `seed ${seed}`);
    assert.deepEqual(shown.match(/<\w+>/g).sort(), labels.sort(), `seed ${seed}`);
  }
});

test("fields after an emoji stay in their columns on a terminal that draws it wider", async () => {
  const { progress, screen, terminal } = scene({ defaults: { template: "{label} {bar} {percent}" } }, {
    knowsEmoji: false,
  });
  for (const label of ["👨‍👩‍👧", "ab"]) progress.add({ label, total: 2, theme: "ascii" });
  await screen();
  const [first, second] = [0, 1].map((row) => terminal.xterm.buffer.active.getLine(row).translateToString(true, 3));
  assert.equal(first, second);
  assert.match(first, /^\[-+\] 0\.0%$/);
});

test("a log gets a spinner's changes at a bounded rate, and the latest in the end", () => {
  const output = new TestLog();
  const { progress, clock } = scene({ output, interval: 80, defaults });
  const bar = progress.add({ label: "step 0" });
  for (let step = 1; step <= 1000; step++) bar.update({ label: `step ${step}` });
  assert.ok(output.text.startsWith("step 0\nstep 1\n") && output.text.split("\n").length < 30, output.text);
  clock.pass(1);
  progress.refresh();
  assert.match(output.text, /step 1000\n$/);
  progress.stop();
});
