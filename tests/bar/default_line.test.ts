import assert from "node:assert/strict";
import { Bar, columns, Progress, style } from "../../mod.ts";
import { test } from "../rig/runtime.ts";
import { show, testClock } from "../rig/terminal.ts";
import { lineOf, scene } from "./rig.ts";

const window = (columns) => scene({ defaults: { template: undefined } }, { columns });

/** A bar that has taken one step of `size` after `seconds`. */
function after(seconds, size, options) {
  const { now, pass } = testClock();
  const bar = new Bar({ now, ...options });
  pass(seconds);
  bar.advance(size);
  return bar;
}

test("the bar is a thin line of at most 40 cells, in half-cell steps", () => {
  const drawn = (width, options) => /[━╸─█]+/.exec(lineOf(after(1, 21, { total: 80, ...options }), width))[0];
  assert.equal(drawn(200), `${"━".repeat(10)}╸${"─".repeat(29)}`);
  assert.equal(drawn(200, { theme: { barWidth: 60 } }).length, 60);
  assert.equal(drawn(200, { template: "{bar}" }).length, 200);
});

test("long labels are cut in the middle, and the numbers stay", async () => {
  for (const template of [undefined, "{label} {percent}"]) {
    const { progress, screen, clock } = window(80);
    const bars = [1, 2, 3].map((index) =>
      progress.add({ label: `/data/${"deep/".repeat(13)}part-${index}.tar.gz`, total: 5e8, unit: "bytes", template })
    );
    clock.pass(1);
    for (const bar of bars) bar.advance(1e8);
    const rest = template ? "20.0%" : "[━╸─]{10} +20.0% 100.0MB/500.0MB 100.0MB/s +4s left";
    (await screen()).forEach((line, index) =>
      assert.match(line, new RegExp(`/data/.*….*part-${index + 1}.tar.gz ${rest}$`))
    );
  }
});

test("only the row that has a message pays for it", async () => {
  const { progress, screen } = window(80);
  const bars = ["a", "b"].map((label) => progress.add({ label, total: 10 }));
  const [before] = await screen();
  bars[1].update({ message: "retrying" });
  const [first, second] = await screen();
  assert.equal(first, before);
  assert.match(second, /^› b ─+ +0\.0% +0\/10 +--\/s +-- left retrying$/);
});

test("a spinner's message follows its label, and the time comes last", async () => {
  const { progress, screen, clock } = window(80);
  const bars = ["Connecting", "A much longer label"].map((label) => progress.add({ label }));
  clock.pass(0.3);
  bars[0].finish("Connected");
  assert.equal((await screen())[0], "✓ Connecting · Connected 0.3s");
});

test("arrays that are written out for each bar line up, and each keeps its own columns", async () => {
  const { progress, screen } = window(20);
  for (const label of ["a", "long"]) {
    progress.add({ label, total: 2, theme: "ascii", template: ["{label} {bar} ", columns.percent(), () => label[0]] });
  }
  assert.deepEqual(await screen(), ["a    [-------] 0.0%a", "long [-------] 0.0%l"]);
});

test("a style on the bar or the spinner wins over the theme's colour, and leaves what it does not set", async () => {
  const first = async (template, total) => (await show(after(0, 1, { total, template }).render(4)).cells())[0].slice(2);
  for (const template of ["{bar:red}", style.create("red")("{bar}"), [columns.onDone(columns.bar({ style: "red" }))]]) {
    assert.equal(await first(template, 2), "fg1");
  }
  assert.deepEqual([await first("{spinner:red}"), await first("{bar:bold}", 2)], ["fg1", "fg6 bold"]);
});

test("slow work shows the time for each item, but a template's own speed keeps its form", () => {
  assert.match(lineOf(after(45, 1, { total: 9 })), / 45s\/item /);
  assert.match(lineOf(after(600, 1, { total: 9, unit: "epoch" })), / 1\/9 epochs 10m\/epoch /);
  assert.match(lineOf(after(10, 5, { total: 9, unit: "bytes" })), /B\/s /);
  assert.equal(lineOf(after(45, 1, { template: "{speed}" })), "0.022");
});

test("plurals, large counts and fractions", () => {
  const plurals = ["px", "kg", "branch", "analysis", "pkg"].map((unit) =>
    lineOf(after(0, 2, { unit, template: "{current}" }))
  );
  assert.deepEqual(plurals, ["2 px", "2 kg", "2 branches", "2 analyses", "2 pkgs"]);
  assert.match(lineOf(after(1, 1234.5, { total: 12345678 })), / 1,234\.5\/12,345,678 /);
  const data = { loss: 1 / 3, big: 12345.678, whole: 123456, tiny: 1.23456e-5 };
  assert.equal(
    lineOf(new Bar({ current: 12345, data, template: "{current} {loss} {big} {whole} {tiny}" })),
    "12345 0.3333 12346 123456 0.00001235",
  );
});

test("a width of 0 is the window's", async () => {
  const { progress, screen } = window(12);
  const bar = progress.add({ width: 0, total: 1, theme: "ascii", template: "{bar}" });
  assert.deepEqual([await screen(), bar.render(undefined, { colorLevel: 0 }).length], [["[----------]"], 80]);
});

test("a misspelt field in a group's defaults throws there, and a field of each bar's data does not", () => {
  for (const template of ["{precent}", "{lable}", ["{mesage}"], "{{.Speeed}}"]) {
    assert.throws(() => new Progress({ defaults: { template } }), /unknown field .*percent/);
  }
  const progress = new Progress({ output: null, defaults: { template: "{host} {totals}" } });
  assert.equal(progress.add({ data: { host: "a", totals: 2 } }).render(), "a 2");
});
