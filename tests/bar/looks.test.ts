import assert from "node:assert/strict";
import stringWidth from "string-width";
import { Bar, columns, spinners, style, themes } from "../../mod.ts";
import { test } from "../rig/runtime.ts";
import { show, testClock, TestLog, TestTerminal } from "../rig/terminal.ts";
import { lineOf, scene } from "./rig.ts";

const red = style.create("red");

test("templates in both spellings, with data, styles and columns", async () => {
  const options = { label: "copy", total: 8, current: 2, data: { host: "a.test" } };
  const line = (template) => lineOf(new Bar({ ...options, template }), 20);
  assert.equal(line("{{.Label}} {{ .Percent }} {{.Host}}"), "copy 25.0% a.test");
  assert.equal(line("{{{current}}} {left}"), "{2} 6");
  assert.equal(line(["{label} ", ({ current }) => "*".repeat(current)]), "copy **");
  assert.equal(
    line(["{label} ", { flexible: true, render: (_, cells) => ".".repeat(cells) }, " {total}"]),
    "copy ............. 8",
  );
  assert.equal(line([columns.percent({ decimals: 0, minWidth: 5 }), "|"]), "  25%|");
  const styled = new Bar({ ...options, template: "{current:green.bold}/{total}" }).render();
  assert.deepEqual(await show(styled).cells(), ["2 fg2 bold", "/", "8"]);
});

test("wrappers change a column when the bar ends", () => {
  const template = [columns.onAbort(columns.onDone(columns.current(), "ok"), "failed")];
  const bars = [0, 1, 2].map(() => new Bar({ template }));
  bars[1].finish();
  bars[2].abort();
  assert.deepEqual(bars.map((bar) => lineOf(bar)), ["0", "ok", "failed"]);
});

test("theme parts may be styled, wide or several characters", () => {
  const cases = [
    [{ filled: "=", empty: " ", tip: ">", left: "[", right: "]" }, "[====>     ]"],
    [{ filled: "=", empty: ".", tip: "<", reverse: true }, "......<====="],
    [{ filled: red("ab"), empty: "-." }, "ababab-.-.-."],
    [{ filled: "日", empty: "." }, "日日日......"],
    [{ filled: "#", empty: ".", barWidth: 4 }, "##.."],
  ];
  for (const [theme, line] of cases) {
    const bar = new Bar({ total: 2, template: "{bar}", theme });
    bar.advance();
    assert.equal(lineOf(bar, 12), line);
  }
});

test("the blocks theme fills in eighths, and is full only when complete", () => {
  const bar = new Bar({ total: 10_000, template: "{bar}", theme: "blocks" });
  const at = (value) => (bar.set(value), lineOf(bar, 10));
  assert.deepEqual([125, 2500, 9996, 10_000].map(at), ["▏─────────", "██▌───────", "█████████▉", "██████████"]);
});

test("a spinner turns with time, and keeps the width of its widest frame", () => {
  const { now, pass } = testClock();
  const bar = new Bar({ now, template: "{spinner}|", theme: { spinner: { frames: [".", "日日"], interval: 100 } } });
  assert.deepEqual([0, 0.1, 0.1].map((seconds) => (pass(seconds), lineOf(bar))), [".   |", "日日|", ".   |"]);
});

test("every preset has an ASCII form, and tells done from aborted without colour", () => {
  assert.ok(Object.keys(themes).length >= 8 && Object.keys(spinners).length >= 20);
  for (const theme of [...Object.keys(themes), ...Object.keys(spinners).map((spinner) => ({ spinner }))]) {
    const bars = [undefined, 9, 9, 9].map((total) => new Bar({ label: "x".repeat(99), total, current: 4, theme }));
    bars[2].finish();
    bars[3].abort();
    const lines = bars.map((bar) => bar.render(40, { unicode: false, colorLevel: 0 }));
    assert.match(lines.join(""), /^[ -~]+$/);
    assert.equal(new Set(lines.slice(1).map((line) => line[0])).size, 3);
  }
});

test("no line is wider than asked, at any width from 0 to 200", async () => {
  const looks = [
    {},
    { unit: "binaryBytes", message: `${red("警告")} disk is slow`, total: null },
    { trim: false },
    { theme: { filled: red("😀"), empty: "日-", tip: "🚀", left: "【", right: "】" } },
    { template: "{spinner} get {label:bold} [{bar}] {bar} {current}/{total} ({speed}/s) {eta} {message}" },
    { template: [{ flexible: true, render: () => "語".repeat(300) }, " {percent}"] },
  ];
  for (const look of looks) {
    for (const label of ["", "x".repeat(200), `${red("日本語")}のファイル👨‍👩‍👧.zip`]) {
      const { progress, screen, terminal, errors } = scene({ defaults: { template: undefined } });
      const bar = progress.add({ label, total: 1000, ...look });
      bar.advance(377);
      for (let width = 0; width <= 200; width++) assert.ok(stringWidth(bar.render(width)) <= width, bar.render(width));
      await screen();
      assert.deepEqual([await terminal.cursor(), errors], [{ row: 1, column: 1 }, []]);
    }
  }
});

test("the mark, the label and the percentage are the last to go", () => {
  const bar = new Bar({ label: "archive.tar", total: 1000, current: 500, unit: "bytes" });
  assert.match(lineOf(bar, 80), /archive\.tar .*─ +50\.0% +500B\/1\.0KB +--\/s/);
  assert.match(lineOf(bar, 30), /^› archive\.tar \S+ +50\.0%$/);
  assert.match(lineOf(bar, 12), /^› ar… +50\.0%$/);
});

test("the default line holds still while its numbers change", () => {
  for (const width of [40, 80, 200]) {
    for (const unit of [undefined, "bytes", "binaryBytes", "file"]) {
      const { now, pass } = testClock();
      const bar = new Bar({ label: "copy", total: 5e9, unit, now });
      const places = new Set();
      for (let value = 1; value < 5e9; value = Math.ceil(value * 1.3)) {
        places.add(lineOf(bar, width).indexOf("%"));
        pass(1);
        bar.set(value);
      }
      bar.finish();
      assert.deepEqual([...places], [lineOf(bar, width).indexOf("%")], `${unit} at ${width}`);
    }
  }
});

test("columns line up, and inline bars, text lines and extra rows have their places", async () => {
  const { progress, screen } = scene();
  progress.add({ label: "Copying", template: "{label}" });
  progress.add({ label: "a", total: 4, above: () => ["over"], below: ({ total }) => [`of ${total}`] });
  progress.add({ label: "日本語", total: 4 }).advance();
  progress.add({ label: "up", total: 4, inline: true });
  progress.add({ label: "down", total: 4 });
  assert.deepEqual(await screen(), ["Copying", "over", "a       0.0%", "of 4", "日本語 25.0%", "up 0.0% down 0.0%"]);
});

test("a label cannot add a row, move the cursor or colour its neighbours", async () => {
  const { progress, screen, terminal } = scene({ defaults: { template: "{label}|" } });
  progress.log("earlier");
  for (const label of ["\x1b[31ma b", "a\nb", "a\rb", "a\tb", "a \x1b[2Jb", "a \x9b2Jb"]) progress.add({ label });
  assert.deepEqual(await screen(), ["earlier", ...Array(6).fill("a b|")]);
  assert.deepEqual(await terminal.cells(2), ["a fg1", "  fg1", "b fg1", "|"]);
});

test("a column that throws shows a placeholder, and is reported once", async () => {
  const template = ["{label} ", () => assert.fail("broken")];
  for (const options of [{}, { onError: undefined }]) {
    const { progress, screen, errors } = scene(options);
    progress.add({ label: "a", template });
    await screen();
    const reports = "onError" in options ? [["A bar's column or callback threw: broken", "a ?"], 0] : [["a ?"], 1];
    assert.deepEqual([await screen(), errors.length], reports);
  }
});

test("writeTo redraws in place on a terminal, and writes plain lines elsewhere", async () => {
  const [terminal, log] = [new TestTerminal(), new TestLog()];
  const bar = new Bar({ total: 2, template: "{percent:red}" });
  for (let step = 0; step < 2; step++) {
    bar.advance();
    for (const output of [terminal, log]) bar.writeTo(output);
  }
  assert.deepEqual([await terminal.lines(), await terminal.cursor()], [["100.0%"], { row: 2, column: 1 }]);
  assert.equal(log.text, "50.0%\n100.0%\n");
});
