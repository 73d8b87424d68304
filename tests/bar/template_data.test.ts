import assert from "node:assert/strict";
import { Bar, columns, Progress, style } from "../../mod.ts";
import { test } from "../rig/runtime.ts";
import { show } from "../rig/terminal.ts";
import { lineOf, scene } from "./rig.ts";

const line = (options, width) => lineOf(new Bar({ now: () => 0, ...options }), width);
const linksOf = (text) => Array.from(text.matchAll(/\x1b\]8;([^\x1b]+)\x1b\\/g), ([, link]) => link);

test("counts reads as in the default line", () => {
  for (const template of ["{counts}", "{{.Counts}}", [columns.counts()]]) {
    assert.equal(line({ template, total: 8, current: 2, unit: "row" }), "2/8 rows");
    assert.equal(line({ template, total: 5e6, current: 1e6, unit: "bytes" }), "1.0MB/5.0MB");
    assert.equal(line({ template, total: 12_000, current: 1500 }), "1,500/12,000");
    assert.equal(line({ template, current: 1, unit: "row" }), "1 row");
  }
  assert.equal(line({ template: "{current}/{total}", total: 8, current: 2, unit: "row" }), "2 rows/8 rows");
  assert.equal(line({ template: [columns.counts({ minWidth: 5 })], total: 8 }), "  0/8");
});

test("keys of data that a template could name before counts and data.KEY existed are still read", () => {
  assert.equal(line({ template: "{counts} {data.a}", data: { counts: "mine", "data.a": 1 } }), "mine 1");
  assert.equal(
    new Progress({ output: null, defaults: { template: "{count}" } }).add({ data: { count: 1 } }).render(),
    "1",
  );
});

test("data.KEY gives a key with a built-in name, and one that comes later", async () => {
  const data = { speed: "3 Mbit", loss: 1 / 3 };
  assert.equal(line({ template: "{speed} {data.speed} {{.Data.Loss}}", data }), "-- 3 Mbit 0.3333");
  const bar = new Bar({ template: "[{data.file:red}{data.constructor}]" });
  assert.equal(lineOf(bar), "[]");
  assert.deepEqual(await show(bar.update({ data: { file: "a" } }).render()).cells(), ["[", "a fg1", "]"]);
  for (const template of ["{file}", "{data.}", "{data}"]) assert.throws(() => new Bar({ template }), /unknown field/);
});

test("show.data ends the default line with each key, and never cuts a number", async () => {
  const options = { label: "import", total: 9, data: { ok: 4980, bad: 20, none: undefined }, show: { data: true } };
  assert.match(line(options, 80), / 0\/9 +--\/s +-- left ok=4980 bad=20$/);
  assert.match(line(options, 36), /% ok=4980 bad=20$/);
  assert.equal(line(options, 35), line({ ...options, show: {} }, 35));
  assert.match(line({ ...options, show: {} }, 80), /left$/);
  assert.equal(line({ ...options, total: null }), "⠉ import 0s ok=4980 bad=20");
  assert.throws(() => new Bar({ show: { data: 1 } }), /show.data must be true or false/);

  const data = { passed: 123_456, failed: 234_567, skipped: 345_678 };
  const pairs = Object.entries(data).map((pair) => pair.join("="));
  for (let width = 0; width <= 130; width++) {
    for (const unicode of [true, false]) {
      const text = new Bar({ ...options, data }).render(width, { unicode, colorLevel: 0 });
      assert.ok(text.length <= width && (text.match(/\S*=\S*/g) ?? []).every((pair) => pairs.includes(pair)), text);
    }
  }

  const { progress, screen } = scene({ defaults: { template: undefined } }, { columns: 80 });
  const bar = progress.add(options);
  const [before] = await screen();
  bar.update({ data: { ok: "\x1b[2J5" } });
  assert.deepEqual(await screen(), [before.replace("4980", "5")]);
});

test("a field in a link's address is filled in", () => {
  const template = `${style.link("run", "https://a.example/{id}")} ${style.link("{label}", "{url}?at={current}")} {id}`;
  const bar = new Bar({ label: "log", template, data: { id: 7, url: "https://b.example/x" } });
  assert.deepEqual(linksOf(bar.render()), [";https://a.example/7", ";", ";https://b.example/x?at=0", ";"]);
  assert.equal(bar.render().replace(/\x1b\]8;.*?\\/g, ""), "run log 7");
  assert.equal(linksOf(bar.update({ data: { id: 8 } }).render())[0], ";https://a.example/8");
  const own = new Bar({ template: ["\x1b]8;id=1;https://a.example/", () => "b", "\x07run\x1b]8;;\x07"] });
  assert.deepEqual(linksOf(own.render()), ["id=1;https://a.example/b", ";"]);
});

test("a value in an address stays text, at any width", async () => {
  const template = `${style.link("the run", "https://a.example/{data.id}")} {percent}`;
  const cases = [["a\x07b\x1b\\c\x9cd", "abcd"], ["\x1b[31ma b\n", "a%20b%20"], ["é$&{id}", "%C3%A9$&{id}"]];
  for (const [id, encoded] of cases) {
    const bar = new Bar({ total: 1, template, data: { id } });
    assert.deepEqual(await show(bar.render()).lines(), ["the run 0.0%"]);
    for (let width = 0; width < 14; width++) {
      const links = linksOf(bar.render(width));
      assert.deepEqual(links, links.length > 0 || width > 7 ? [`;https://a.example/${encoded}`, ";"] : []);
    }
  }
});

test("a field in any other sequence is refused", () => {
  for (const template of ["\x1b]0;{label}\x07", "\x1b]8;id={label};https://a.example\x07a", "\x1b]8;;{label}"]) {
    assert.throws(() => new Bar({ template }), /Cannot read template: each field must be in the text or in a link/);
  }
});
