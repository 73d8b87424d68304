// What becomes of the lines that a step logs: on a terminal, in a log, and on GitHub Actions.

import assert from "node:assert/strict";
import process from "node:process";
import { Progress, spinners } from "../../mod.ts";
import { test } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { scene } from "./rig.ts";

const numbered = (count, from = 1) => Array.from({ length: count }, (_, index) => `line ${from + index}`);
const tidy = (line) => line.replace(/(?<=\S) +/g, " ");
const window = (options, size) => scene({ ...options, defaults: { template: undefined } }, { columns: 60, ...size });

/** The lines that `use` leaves in a log. */
async function logOf(use, options) {
  const output = new TestLog();
  const { progress, clock, errors } = window({ output, interval: 80, ...options });
  await use(progress, clock, output);
  assert.deepEqual(errors, []);
  return output.text.split("\n").slice(0, -1).map(tidy);
}

async function onGitHub(use) {
  process.env.GITHUB_ACTIONS = "true";
  try {
    return await logOf(use);
  } finally {
    delete process.env.GITHUB_ACTIONS;
  }
}

const ENDINGS = {
  "✗ Build 0s · bad": () => Promise.reject(new Error("bad")),
  "! Build 0s · bad": (bar) => bar.finish("bad", { outcome: "warning" }),
};

function build(progress, lines, end = () => {}) {
  const run = (bar) => (lines.forEach((line) => bar.log(line)), end(bar));
  return progress.steps([{ label: "Build", tail: 3, run }]).catch(() => {});
}

test("a step that is stopped keeps the tail that was in sight", async () => {
  const { progress, screen } = window();
  await build(progress, numbered(5), () => progress.stop());
  assert.deepEqual((await screen()).map(tidy), ["■ Build 0s", "  line 3", "  line 4", "  line 5"]);
});

test("a step that fails or warns shows its last 200 lines, and says how many came before them", async () => {
  for (const [row, end] of Object.entries(ENDINGS)) {
    for (const [count, note] of [[4, []], [201, ["(1 earlier line)"]], [450, ["(250 earlier lines)"]]]) {
      for (const mode of ["live", "pinned"]) {
        const { progress, screen } = window({ mode });
        await build(progress, numbered(count), end);
        const expected = [...note, ...numbered(count).slice(-200)].map((line) => `  ${line}`);
        assert.deepEqual((await screen()).map(tidy), [row, ...expected]);
      }
    }
  }
});

test("a log that shows is not lost to delay, or to the bar that comes after", async () => {
  const { progress, screen } = scene({ delay: 500, defaults: { template: "{label}", tail: 1 } });
  const first = progress.add({ label: "first" });
  progress.add({ label: "second", after: first });
  first.log("one\ntwo");
  first.finish(undefined, { outcome: "warning" });
  assert.deepEqual(await screen(), ["first", "  one", "  two"]);
  progress.stop();
});

test("a log gets each line once, as it comes, and silent mode gets none", async () => {
  for (const [row, end] of Object.entries(ENDINGS)) {
    const expected = ["› Build", ...numbered(300).map((line) => `Build: ${line}`)];
    const lines = await logOf((progress, _, output) =>
      build(progress, numbered(300), (bar) => (assert.equal(output.text, `${expected.join("\n")}\n`), end(bar)))
    );
    assert.deepEqual(lines, [...expected, row]);
    assert.deepEqual(await logOf((progress) => build(progress, ["a"], end), { mode: "silent" }), []);
  }
});

test("CR LF text that is split at its line feeds loses no line", async () => {
  const lines = "one\r\n\r\ntwo\r\nthree\r\nfour\r".split("\n");
  const { progress, screen } = window();
  await build(progress, lines, (bar) => bar.abort("bad"));
  assert.deepEqual((await screen()).slice(1), ["  one", "", "  two", "  three", "  four"]);
  const logged = await logOf((progress) => build(progress, lines));
  assert.deepEqual(logged.slice(1, -1).map((line) => line.slice("Build: ".length)), [
    "one",
    "",
    "two",
    "three",
    "four",
  ]);
});

test("a very long line keeps both of its ends on a terminal, and all of it in a log", async () => {
  const line = `start${"x".repeat(100_000)}end`;
  const { progress, screen } = window();
  await build(progress, [line], async (bar) => {
    assert.match((await screen())[1], /^ {2}startx{52}…$/);
    bar.abort("bad");
  });
  assert.match((await screen()).slice(1).join("").replaceAll(" ", ""), /^startx{4995}\.{3}x{4997}end$/);
  assert.equal((await logOf((progress) => build(progress, [line])))[1], `Build: ${line}`);
});

test("a follower shows the log of a failure, and not only its tail", async () => {
  const sent = await logOf((progress) => build(progress, numbered(5), (bar) => bar.abort("bad")), { mode: "json" });
  const lines = await logOf((progress) => progress.follow(new Blob([sent.join("\n")]).stream()));
  assert.deepEqual(lines.slice(-6), ["✗ Build · bad", ...numbered(5).map((line) => `  ${line}`)]);
});

test("a log has no frame of a spinner, under any template", async () => {
  for (const template of [undefined, "{spinner} {label}"]) {
    const lines = await logOf(async (progress, clock) => {
      const run = () => [1, 2].forEach(() => (clock.pass(11), progress.refresh()));
      await progress.steps([{ label: "Build", template, run }]);
    });
    assert.deepEqual(lines.map((line) => line[0]), [..."›››✓"]);
    assert.ok(!spinners.dots.frames.some((frame) => lines.join().includes(frame)));
  }
});

test("every step has a first and a last line in a log, and a nested one names its parent", async () => {
  const show = { percent: false, speed: false, time: false };
  const lines = await logOf((progress) => {
    const nested = [{ label: "core", total: 2, show, run: (bar) => bar.log("compiled") }];
    return progress.steps([{ label: "Build", show, run: (parent) => progress.steps(nested, { parent }) }]);
  });
  assert.deepEqual(lines, [
    "› Build",
    "› Build > core 0/2",
    "Build > core: compiled",
    "✓ Build > core 2/2",
    "✓ Build 2/2",
  ]);
  const many = await logOf((progress) => progress.steps(numbered(50).map((label) => ({ label, run() {} }))));
  assert.deepEqual(many, numbered(50).flatMap((label) => [`› ${label}`, `✓ ${label} 0s`]));
});

test("the last step has its line before a parent that ends with it", async () => {
  const lines = await logOf((progress) => {
    const parent = progress.add({ label: "all", template: "{label}", waiting: true });
    return progress.steps([{ label: "a", run() {} }], { parent });
  });
  assert.deepEqual(lines.slice(-2), ["✓ a 0s", "all"]);
});

test("on GitHub Actions a step's lines are in a group, and a failure comes after it", async () => {
  const lines = await onGitHub((progress) => {
    const fail = (bar) => (bar.log("the cause\nat main"), bar.abort("bad"));
    return progress.steps([
      { label: "100% of\nit", run: (parent) => progress.steps([{ label: "a", run() {} }], { parent }) },
      { label: "Test", run: (parent) => progress.steps([{ label: "b", tail: 1, run: fail }], { parent }) },
      { label: "Publish", run() {} },
    ]).catch(() => {});
  });
  assert.deepEqual(lines, [
    ...["::group::100%25 of it", "› 100% of it > a", "✓ 100% of it > a 0s", "::endgroup::", "✓ 100% of it 0s"],
    ...["::group::Test", "› Test > b", "Test > b: the cause", "Test > b: at main", "::endgroup::"],
    ...["✗ Test > b 0s · bad", "  at main", "✗ Test 0s · bad", "■ Publish · not run"],
  ]);
});

test("steps that run at once take turns with their groups, and a removed step closes its own", async () => {
  const run = async (bar) => (await undefined, bar.log("x"));
  const lines = await onGitHub((progress) =>
    Promise.all([..."ab"].map((label) => progress.steps([{ label, run, whenDone: "remove" }])))
  );
  const group = (label, ...inside) => [`::group::${label}`, ...inside, "::endgroup::"];
  assert.deepEqual(lines, [...group("a"), ...group("b"), ...group("a", "a: x"), ...group("b", "b: x")]);
});

/** By the rules of GitHub's runner, and of Azure Pipelines. */
const isCommand = (line) => /^\s*::.+::|##(vso)?\[/.test(line.replace(/\x1b\[\d+m|\u200b/g, ""));

test("no label, message, live text or line of a bar's log is a command, but the program's own line is", async () => {
  const texts = [
    "::error::x",
    " ::error::x",
    "a ##[error]x",
    "##vso[task.x]",
    "#\x1b[1m#[x]",
    "\u200b::a::",
    "a\r::b::",
  ];
  for (const mode of ["plain", "json", "silent"]) {
    for (const text of texts) {
      const lines = await logOf(async (progress) => {
        for (const options of [{ label: text }, { message: text, template: "{message}" }, { tail: 1 }, {}]) {
          const bar = progress.add({ ...options, below: () => [text] });
          bar.log(`first\n${text}`);
          bar.abort(text);
        }
        progress.live(`first\n${text}`).finish();
        await progress.follow(new Blob([`${text}\n`]).stream());
        progress.log("::notice::own");
      }, { mode });
      assert.deepEqual(lines.filter(isCommand), ["::notice::own"], `${mode}: ${text}`);
      if (mode === "json") assert.equal(JSON.parse(lines[0]).label, text);
    }
  }
  const lines = await onGitHub((progress) => build(progress, ["::error::x", "::1 host"], (bar) => bar.abort("bad")));
  assert.deepEqual(lines.slice(-2), ["  \\::error::x", "  ::1 host"]);
});

test("a default group in a file gets the lines of a tail", () => {
  const output = new TestLog();
  const bar = new Progress({ output }).add({ label: "a", total: 2, tail: 1 });
  bar.log("one");
  assert.equal(output.text, "a: one\n");
  bar.finish();
});
