// What changes on a line while a bar runs, and what holds still.

import assert from "node:assert/strict";
import stringWidth from "string-width";
import { Bar, columns, stripAnsi, style } from "../../mod.ts";
import { test } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { lineOf, scene } from "./rig.ts";

const window = (columns, rows = 24, options = {}) =>
  scene({ defaults: { template: undefined }, ...options }, { columns, rows });
const widths = (most) => Array.from({ length: most + 1 }, (_, width) => width);

/** From 4 to 64 characters, in no order. */
const PATHS = [0, 6, 1, 10, 0, 3, 8, 2].map((depth, index) => `${"dir00/".repeat(depth)}${"abcdefgh"[index]}.ts`);
const nameOf = (path) => path.slice(-4);
const ADDRESS = `https://login.example.com/device?code=${"0123456789abc".repeat(3)}`;

test("once there has been a message, nothing before it moves, at any width", () => {
  const templates = [undefined, "{label} {bar} {percent} {current}/{total} {message}", "{bar} {label} | {message}"];
  for (const template of templates) {
    for (const width of widths(130)) {
      const bar = new Bar({ label: "copy", total: 9, unit: "file", template, now: () => 0 });
      const lines = [...PATHS, "", "日本語/ファイル.ts"].map((message) => lineOf(bar.update({ message }), width));
      const start = lines.at(-2);
      for (const line of lines) assert.ok(line.startsWith(start) && stringWidth(line) <= width, `${start}\n${line}`);
    }
  }
});

test("the numbers stay beside a changing message, to the end, and a path keeps its file name", async () => {
  for (const columns of [80, 120]) {
    const { progress, screen, clock } = window(columns);
    const bar = progress.add({ label: "Processing", total: PATHS.length, unit: "file" });
    const places = new Set();
    for (const path of PATHS) {
      bar.update({ message: path });
      const [line, ...more] = await screen();
      assert.match(line, new RegExp(`% \\d/8 files +\\S+/s +\\S+ left (\\S*/)?${nameOf(path)}$`));
      assert.deepEqual(more, []);
      places.add(line.indexOf("%"));
      clock.pass(0.5);
      bar.advance();
    }
    assert.deepEqual([...places], [(await screen())[0].indexOf("%")]);
  }
});

test("a message takes the spaces that line its label up with a very long one, unless there is room for both", async () => {
  for (const [columns, isAligned] of [[120, false], [200, true]]) {
    const { progress, screen } = window(columns);
    progress.add({ label: PATHS[3], total: 9 });
    progress.add({ label: "copy", total: 9, message: PATHS[1] });
    const [first, second] = await screen();
    assert.deepEqual([first.indexOf("─") === second.indexOf("─"), second.endsWith(PATHS[1])], [isAligned, true]);
  }
});

test("a path is cut in the middle, and other text at its end", () => {
  const cut = (message, width, options) =>
    stripAnsi(new Bar({ message, template: "{message}" }).render(width, options));
  assert.equal(cut("src/components/forms/index.ts", 16), "src/c…s/index.ts");
  assert.equal(cut("src/components/a_long_name.ts", 16), "…/a_long_name.ts");
  assert.equal(cut("src/components/a_long_name.ts", 14), "a_long_name.ts");
  assert.equal(cut("C:\\Users\\someone\\My notes.txt", 16), "C:…\\My notes.txt");
  assert.equal(cut(`read ${style.create("red")("/var/data/日本語.csv")}`, 14), "re…/日本語.csv");
  assert.equal(cut("src/components/index.ts", 14, { unicode: false }), "sr.../index.ts");
  assert.equal(cut("backup-of-everything.tar.gz", 16), "backu…ing.tar.gz");
  assert.equal(cut("attempt 1/3 has failed", 16), "attempt 1/3 has…");
  assert.equal(lineOf(new Bar({ label: "src/components/index.ts", template: "{label}" }), 12), "sr…/index.ts");
});

test("the fields after a label or a message move only for a longer one than any before", () => {
  const cases = [[undefined, "label"], ["{label} {bar} {percent}", "label"], ["{message} {bar} {percent}", "message"]];
  for (const [template, option] of cases) {
    for (const width of widths(130)) {
      const bar = new Bar({ total: 9, template });
      let [longest, rest] = [0, ""];
      for (const path of PATHS) {
        const line = lineOf(bar.update({ [option]: path }), width);
        const now = line.replace(/^[^─%]*?(?=─|\S*%|$)/, (text) => /[─%]/.test(line) ? " ".repeat(text.length) : "");
        if (path.length <= longest) assert.equal(now, rest, `${template} at ${width}`);
        [longest, rest] = [Math.max(longest, path.length), now];
      }
    }
  }
});

test("the numbers stay beside a changing label, under a template too", () => {
  for (const template of [undefined, "{label} {bar} {percent} {counts} {speed}/s {remain} left"]) {
    const bar = new Bar({ total: 9, template });
    for (const label of PATHS) {
      assert.match(lineOf(bar.update({ label }), 80), new RegExp(`${nameOf(label)} .*% +0/9 +--/s +-- left$`));
    }
  }
});

test("a spinner's time holds still while it runs, and closes up at its end", async () => {
  const { progress, screen } = window(40);
  const bar = progress.add({ label: "scan", message: "a longer one" });
  await screen();
  bar.update({ message: "short" });
  assert.deepEqual(await screen(), ["⠉ scan · short        0s"]);
  bar.finish();
  assert.deepEqual(await screen(), ["✓ scan · short 0s"]);
});

test("widths stay with their bar: a later bar and a log have none of them", async () => {
  const { progress, screen } = window(80);
  progress.add({ hidden: true });
  const fresh = lineOf(new Bar({ label: "b", total: 9 }), 80);
  const first = progress.add({ label: PATHS[1], message: "busy", total: 9 });
  await screen();
  first.remove();
  progress.add({ label: "b", total: 9 });
  assert.deepEqual(await screen(), [fresh]);

  const bar = new Bar({ label: "a long label", total: 9, template: "{label} {percent}" });
  const lines = [lineOf(bar), lineOf(bar.update({ label: "a" })), lineOf(bar, Infinity)];
  assert.deepEqual(lines, ["a long label 0.0%", "a            0.0%", "a 0.0%"]);
});

test("a bar that runs again keeps its room for messages, and has none for the reason that it failed with", () => {
  const paged = new Bar({ label: "pages", total: 1, message: "page 1" });
  const places = [lineOf(paged, 80)];
  paged.advance();
  places.push(lineOf(paged, 80), lineOf(paged.update({ total: 2, message: "" }), 80));
  assert.deepEqual([paged.state, new Set(places.map((line) => line.indexOf("%"))).size], ["running", 1]);

  for (const template of [undefined, "{bar} {percent}"]) {
    const retried = new Bar({ total: 9, template });
    const before = lineOf(retried, 80);
    retried.abort("no route");
    assert.match(lineOf(retried, 80), /no route$/);
    retried.reset();
    assert.equal(lineOf(retried, 80), before);
  }
});

test("a number and its words go together, at any width", () => {
  const cases = [
    ["{ok} passed {bad} failed", "4980 passed", "27 failed"],
    ["passed {ok} failed {bad}", "passed 4980", "failed 27"],
    ["passed: {ok} failed: {bad}", "passed: 4980", "failed: 27"],
    ["passed={ok} failed={bad}", "passed=4980", "failed=27"],
    ["({ok} passed, {bad} failed)", "(4980 passed, 27 failed)"],
    ["[{ok}/s, {bad} left] ({elapsed})", "[4980/s, 27 left]", "(0s)"],
    ["{ok} passed | failed {bad}", "4980 passed", "failed 27"],
    ["{ok} ✓ {bad} ✗", "4980 ✓", "27 ✗"],
    ["{ok} rows passed {bad} rows failed {elapsed}", "4980 rows passed", "27 rows failed"],
    ["{ok} passed {bad} failed {message}", "4980 passed", "27 failed"],
    ["{bad} of {ok} rows", "27 of 4980 rows"],
    ["{current}/{total} files {ok} passed", "0/7777 files", "4980 passed"],
    ["{ok} passed in {elapsed}", "4980 passed in 0s"],
    [`${style.create("green")("{ok} passed")} ${style.create("red")("{bad} failed")}`, "4980 passed", "27 failed"],
  ];
  for (const [end, ...phrases] of cases) {
    const template = `{label} {bar} {percent} ${end}`;
    const bar = new Bar({ label: "Importing", total: 7777, data: { ok: 4980, bad: 27 }, template, now: () => 0 });
    for (const width of widths(80).slice(5)) {
      const rest = phrases.reduce((line, phrase) => line.replace(phrase, ""), lineOf(bar, width).split("%")[1]);
      assert.match(rest, /^[ |]*(0s)?$/, `${end} at ${width}`);
    }
    for (const phrase of phrases) assert.ok(lineOf(bar, 80).includes(phrase));
  }
  const template = "{label} {bar} {percent} {ok} passed {bad} failed";
  const bar = new Bar({ label: "Importing", total: 9, data: { ok: 4980, bad: 20 }, template });
  assert.equal(lineOf(bar, 42), `Importing ${"─".repeat(15)} 0.0% 4980 passed`);
});

test("an AggregateError with no message of its own gives that of its first error", () => {
  const errors = ["::1", "127.0.0.1"].map((host) => new Error(`connect ECONNREFUSED ${host}:80`));
  for (const [message, expected] of [["", "connect ECONNREFUSED ::1:80"], ["no database", "no database"]]) {
    const bar = new Bar();
    bar.abort(new AggregateError(errors, message));
    assert.equal(bar.snapshot().message, expected);
  }
});

test("the reason for a failure shows once under any template, whole at any width", async () => {
  const looks = [
    { template: "{percent}" },
    { template: "{bar}" },
    { template: "{message} {percent}" },
    { template: [columns.onAbort(columns.message(), "!")] },
    { template: [({ message }) => `<${message}>`], trim: false, least: 12 },
    { template: "{percent}", below: ({ message }) => [message], least: 8 },
    { whenAborted: { template: "{label}" } },
    { template: "{bar} {percent}", trim: false },
    { template: "{percent}", inline: true, least: 30 },
  ];
  for (const { least = 2, ...look } of looks) {
    for (const columns of [2, 3, 5, 8, 12, 13, 20, 30, 80].filter((each) => each >= least)) {
      const { progress, screen } = window(columns, 40);
      const bars = [progress.add({ label: "a", total: 9, ...look }), progress.add({ total: 9, template: "{percent}" })];
      bars[0].abort(new Error("no route"));
      const text = (await screen()).join("").replaceAll(" ", "");
      assert.equal(text.split("noroute").length, 2, `${JSON.stringify(look)} at ${columns}: ${text}`);
    }
  }
  const output = new TestLog();
  const bar = scene({ output }).progress.add({ total: 9, template: "{percent}" });
  bar.abort(new Error("no route"));
  assert.deepEqual([lineOf(bar), output.text], ["0.0% no route", "0.0% no route\n"]);
});

test("a template with no message shows none that is not a reason", () => {
  const ends = [(bar) => bar.abort(), (bar) => bar.finish("fine", { outcome: "skipped" })];
  for (const end of ends) {
    const bar = new Bar({ total: 9, template: "{percent}", message: "working" });
    end(bar);
    assert.equal(lineOf(bar), "0.0%");
  }
});

test("a carriage return replaces the row of a tail", async () => {
  const cases = [
    [["Receiving 30%\r", "Receiving 60%\r", "Receiving 90%\r"], ["Receiving 90%"]],
    [["30%\r60%\r", "100%, done.\n", "next"], ["100%, done.", "next"]],
    [["\r30%", "\r60%", "next"], ["60%", "next"]],
    [["\r30%", "\n", "\r60%"], ["30%", "60%"]],
    [["30%\r", "\n", "next"], ["30%", "next"]],
    [["30%\r\n", "60%\r\r\n"], ["30%", "60%"]],
    [["30%\x1b[K\r", "", "60%\r\x1b[K", "90%"], ["90%"]],
  ];
  for (const [texts, rows] of cases) {
    const { progress, screen } = scene({ defaults: { template: "{label}", tail: 3 } });
    const bar = progress.add({ label: "git" });
    for (const text of ["Cloning", ...texts]) bar.log(text);
    assert.deepEqual(await screen(), ["git", ...["Cloning", ...rows].map((row) => `  ${row}`)]);
  }
  const { progress, screen } = scene({ defaults: { template: "{label}" } });
  progress.add({ label: "git" }).log("30%\r60%\r");
  assert.deepEqual(await screen(), ["git: 60%", "git"]);
});

test("a spinner's message wraps and keeps its line breaks, and its label stays on one line", async () => {
  for (const template of [undefined, "{spinner} {label} {message} {elapsed}"]) {
    const { progress, screen } = window(80);
    const bar = progress.add({ label: "Sign\nin", message: `Open ${ADDRESS}\n  code: AB-12`, template });
    assert.deepEqual(await screen(), ["⠉ Sign in 0s", "  Open", `  ${ADDRESS}`, "    code: AB-12"]);
    bar.update({ message: "thanks" });
    assert.deepEqual(await screen(), [template ? "⠉ Sign in thanks 0s" : "⠉ Sign in · thanks 0s"]);
    bar.update({ message: ADDRESS, total: 9 });
    assert.equal((await screen()).length, 1);
  }
});

test("an address gets the whole width, and is one link where it has to be broken", async () => {
  const { progress, screen, terminal } = window(78);
  progress.add({ message: `${ADDRESS}.` });
  assert.deepEqual((await screen()).slice(1), [`${ADDRESS}.`]);
  assert.ok(!terminal.writes.join("").includes("]8;"));

  const narrow = window(40);
  narrow.progress.add({ message: `${ADDRESS}.` });
  assert.deepEqual((await narrow.screen()).slice(1), [ADDRESS.slice(0, 40), `${ADDRESS.slice(40)}.`]);
  const links = narrow.terminal.writes.at(-1).match(/\x1b\]8;id=[^\x1b]*/g);
  assert.deepEqual([links.length, new Set(links).size, links[0].endsWith(`;${ADDRESS}`)], [2, 1, true]);
});

test("a spinner takes at most half of the window, and no row of another bar", async () => {
  const message = Array.from({ length: 30 }, (_, index) => `line ${index}`).join("\n");
  const { progress, screen } = window(20, 10);
  progress.add({ label: "a", message });
  const lines = await screen();
  assert.deepEqual([lines.length, lines[3], /^ {2}line 3 *…$/.test(lines[4])], [5, "  line 2", true]);
  for (const label of "bcdefghi") {
    progress.add({ label, message });
    const now = await screen();
    assert.deepEqual([now.length <= 9, now.filter((line) => line[0] === "⠉").length], [true, progress.bars.length]);
  }
});

test("no row is wider than the window, and no column throws, at any width", () => {
  const message = `${style.create("red")("警告")} see ${ADDRESS}\n    /a/日本語/👨‍👩‍👧.txt`;
  for (const unicode of [true, false]) {
    for (const columns of widths(90).slice(1)) {
      const writes = [];
      const size = () => ({ columns, rows: 400 });
      const output = { isTerminal: true, colorLevel: 3, unicode, size, write: (text) => writes.push(text) };
      const { progress, errors } = window(80, 24, { output });
      const parent = progress.add({
        label: "日本語のファイル",
        total: 9,
        message,
        data: { ok: 1 },
        show: { data: true },
      });
      progress.add({ label: "spin", parent, message });
      progress.add({ template: "{bar} {ok} passed", total: 9, data: { ok: 1 }, parent }).abort(message);
      progress.refresh();
      const rows = writes.join("").split(/[\r\n]/);
      assert.deepEqual([rows.filter((row) => stringWidth(row) > columns), errors], [[], []], `at ${columns}`);
      progress.stop();
    }
  }
});
