// One test for each option. Each looks at the same thing with the option and without it, so it fails if that is
// ignored.

import assert from "node:assert/strict";
import { Bar, columns, Progress } from "../../mod.ts";
import { sleep, test } from "../rig/runtime.ts";
import { show, testClock, TestLog } from "../rig/terminal.ts";
import { lineOf, scene, unseen } from "./rig.ts";

/** The options that a call accepts, from the error that it gives for an unknown one. */
function acceptedBy(call) {
  try {
    call({ unknown: true });
  } catch (error) {
    return error.message.split("the options are ")[1].split(", ").sort();
  }
}

/** Each case is the option's value, a function from options to what is seen, and what has to be seen. */
function testOptions(kind, call, cases, elsewhere = []) {
  for (const [name, [value, observe, expected]] of Object.entries(cases)) {
    test(`${kind}: ${name}`, async () => {
      assert.deepEqual(await observe({ [name.split(",")[0]]: value }), expected);
      assert.notDeepEqual(await observe({}), expected);
    });
  }
  test(`${kind}: every option has a test`, () => {
    const tested = new Set([...Object.keys(cases).map((name) => name.split(",")[0]), ...elsewhere]);
    assert.deepEqual([...tested].sort(), acceptedBy(call));
  });
}

const line = (base, width) => (options) => lineOf(new Bar({ ...base, ...options }), width);

/** The screen with a bar "a" that has the options, and then a bar "b". */
const rows = (act = () => {}) => (options) => {
  const { progress, screen } = scene({ defaults: { template: "{label}" } });
  const a = progress.add({ label: "a", ...options });
  progress.add({ label: "b" });
  act(a);
  return screen();
};

/** Whether the line of a bar that has run for a second has this text. */
const has = (text) => (options) => {
  const { now, pass } = testClock();
  const bar = new Bar({ total: 400, now, ...options });
  pass(1);
  bar.advance(100);
  return lineOf(bar).includes(text);
};

const calls = [];
const called = (act) => (options) => (calls.length = 0, act(options), [...calls]);

testOptions("bar", (options) => new Bar(options), {
  total: [8, line({ template: "{total}" }), "8"],
  current: [3, line({ template: "{current}" }), "3"],
  autoFinish: [false, (options) => new Bar({ total: 1, current: 1, ...options }).state, "running"],
  overflow: [true, line({ total: 2, current: 3, template: "{percent}" }), "150.0%"],
  label: ["copy", line({ template: "{label}" }), "copy"],
  message: ["slow", line({ template: "{message}" }), "slow"],
  data: [{ host: "a" }, (options) => new Bar(options).snapshot().data, { host: "a" }],
  unit: ["file", line({ current: 2, template: "{current}" }), "2 files"],
  template: ["<{current}>", line({}), "<0>"],
  "show, percent": [{ percent: false }, has("25.0%"), false],
  "show, counts": [{ counts: false }, has("100/400"), false],
  "show, speed": [{ speed: false }, has("100/s"), false],
  "show, time": [{ time: false }, has("3s"), false],
  width: [6, line({ total: 2, template: "{bar}", theme: "ascii" }), "[----]"],
  trim: [false, line({ label: "abcdefgh", total: 2, template: "{label} {percent}" }, 10), "abcdefgh 0"],
  theme: ["classic", line({ total: 2, template: "{bar}" }, 4), "[  ]"],
  estimator: [() => ({ sample: () => 7 }), line({ template: "{speed}" }), "7.0"],
  parent: [new Bar({ total: 9 }), line({ label: "a", template: "{label}" }), "  a"],
  priority: [1, rows(), ["b", "a"]],
  after: [new Bar(), (options) => new Bar(options).state, "waiting"],
  waiting: [true, (options) => new Bar(options).state, "waiting"],
  hidden: [true, rows(), ["b"]],
  inline: [true, rows(), ["a b"]],
  whenDone: ["remove", rows((bar) => bar.finish()), ["b"]],
  whenAborted: [{ template: "lost" }, rows((bar) => bar.abort()), ["lost", "b"]],
  above: [() => ["over"], rows(), ["over", "a", "b"]],
  below: [() => ["under"], rows(), ["a", "under", "b"]],
  tail: [1, rows((bar) => bar.log("one\ntwo")), ["a", "  two", "b"]],
  deadline: [5000, line({ now: () => 0, template: "{countdown}" }), "5s"],
  signal: [AbortSignal.abort(), (options) => new Bar(options).state, "aborted"],
  now: [() => 2000, line({ deadline: 5000, template: "{countdown}" }), "3s"],
  onStart: [({ state }) => calls.push(state), called((options) => new Bar(options)), ["running"]],
  onEnd: [({ state }) => calls.push(state), called((options) => new Bar(options).finish()), ["done"]],
});

/** A bar of four cells, or its spinner, after `act`. */
const drawn = (base, act = () => {}, template = "{bar}") => (parts) => {
  const { now, pass } = testClock();
  const theme = { filled: "#", empty: ".", ...base, ...parts };
  const bar = new Bar({ total: 8, current: 2, now, template, theme });
  bar.advance(3);
  act(bar, pass);
  return bar.render(4);
};

const colorOf = (cell, act, template) => async (colors) =>
  (await show(drawn({ spinner: { frames: ["*"] } }, act, template)({ colors })).cells())[cell];

testOptions("theme", (theme) => new Bar({ theme }), {
  filled: ["=", drawn({}), "==.."],
  empty: ["-", drawn({}), "##--"],
  tip: [">", drawn({}), "#>.."],
  "tip, at its first frame": [["a", "b"], drawn({}), "#a.."],
  "tip, at its second frame": [["a", "b"], drawn({}, (_, pass) => pass(0.08)), "#b.."],
  steps: [["+"], drawn({}), "##+."],
  refill: ["~", drawn({}), "~#.."],
  left: ["[", drawn({}), "[#.."],
  right: ["]", drawn({}), "#..]"],
  reverse: [true, drawn({}), "..##"],
  barWidth: [2, drawn({}), "#."],
  spinner: [{ frames: ["a", "b"], interval: 500 }, drawn({}, (_, pass) => pass(0.5), "{spinner}"), "b"],
}, ["colors"]);

testOptions("theme colour", (colors) => new Bar({ theme: { colors } }), {
  refill: ["magenta", colorOf(0), "# fg5"],
  filled: ["magenta", colorOf(1), "# fg5"],
  empty: ["magenta", colorOf(3), ". fg5"],
  spinner: ["magenta", colorOf(0, undefined, "{spinner}"), "* fg5"],
  paused: ["magenta", colorOf(1, (bar) => bar.pause()), "# fg5"],
  done: ["magenta", colorOf(1, (bar) => bar.finish()), "# fg5"],
  aborted: ["magenta", colorOf(1, (bar) => bar.abort()), "# fg5"],
});

const withColumn = (template, width) => (options) =>
  lineOf(new Bar({ total: 88, current: 7, now: () => 0, template: template(options) }), width);

testOptions("built-in column", columns.current, {
  align: ["left", withColumn((options) => [columns.current({ minWidth: 3, ...options }), "|"]), "7  |"],
  minWidth: [3, withColumn((options) => [columns.current(options)]), "  7"],
  priority: [0, withColumn((options) => [columns.current(options), " {total}"], 2), "88"],
  style: ["red", (options) => show(new Bar({ template: [columns.current(options)] }).render()).cells(), ["0 fg1"]],
});

/** What `act` makes of a group on a terminal. */
const inGroup = (act) => async (options) => {
  const made = scene(options);
  try {
    return await act(made);
  } finally {
    made.progress.stop();
  }
};

const withBars = (look) =>
  inGroup(async (made) => {
    for (const label of "ab") made.progress.add({ label, total: 2 });
    const lines = await made.screen();
    return look ? look(made) : lines;
  });

const log = new TestLog();

// Those that need a process of their own are in tests/live/.
testOptions("progress", (options) => new Progress(options), {
  output: [log, inGroup(({ progress }) => (log.text = "", progress.log("x"), log.text)), "x\n"],
  mode: ["silent", withBars(), []],
  interval: [
    1000,
    inGroup(({ progress, clock, terminal }) => {
      const bar = progress.add({ total: 4, template: "{current}" });
      for (let step = 0; step < 3; step++) clock.pass(0.5), bar.advance();
      return terminal.lines();
    }),
    ["2"],
  ],
  delay: [100, withBars(), []],
  hideCursor: [true, withBars(({ terminal }) => terminal.xterm._core.coreService.isCursorHidden), true],
  taskbar: [true, withBars(({ terminal }) => terminal.writes.join("").includes("\x1b]9;4;1;0")), true],
  concurrency: [
    1,
    (options) => {
      const progress = unseen(options);
      for (let count = 0; count < 2; count++) progress.task({}, () => sleep(0));
      return progress.bars.map((bar) => bar.state);
    },
    ["running", "waiting"],
  ],
  sort: [(a, b) => b.label.localeCompare(a.label), withBars(), ["b 0.0%", "a 0.0%"]],
  defaults: [{ template: "<{label}>" }, withBars(), ["<a>", "<b>"]],
  signal: [AbortSignal.abort(), (options) => unseen(options).add().state, "aborted"],
  now: [() => 2000, (options) => lineOf(unseen(options).add({ deadline: 5000, template: "{countdown}" })), "3s"],
  onError: [
    ({ message }) => calls.push(message),
    called((options) => unseen(options).add({ onStart: () => assert.fail("broken") })),
    ["broken"],
  ],
}, ["captureConsole", "muteInput"]);
