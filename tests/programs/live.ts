// Programs that show bars, one for each situation in tests/live/.

import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { createInterface } from "node:readline/promises";
import { Bar, Progress, stderr, stdout } from "../../mod.ts";
import { block, cue, isCued, play } from "./cue.ts";

const template = "{label} {percent}";
const tick = () => new Promise((resolve) => setTimeout(resolve, 30));

function group(options = {}) {
  return new Progress({ defaults: { template, total: 10 }, ...options });
}

async function ask(question) {
  const readline = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await readline.question(question);
  readline.close();
  return answer;
}

const endings = {
  return() {},
  exit: () => process.exit(3),
  ownExit: () => (globalThis.Deno ?? process).exit(1),
  throw: () =>
    setTimeout(() => {
      throw new Error("first line\nsecond line");
    }),
  reject: () => void Promise.reject(new Error("first line\nsecond line")),
  wait: () => setInterval(() => {}, 1000),
};

await play({
  async console(hasBars) {
    const bar = hasBars && Bar.start({ label: "work", total: 2, template });
    const calls = {
      log: ["two\nlines"],
      info: ["info"],
      warn: ["warn"],
      error: ["error"],
      debug: ["debug"],
      dir: [{ a: 1 }],
      dirxml: ["xml"],
      table: [[{ a: 1 }]],
      count: ["n"],
      countReset: ["n"],
      assert: [false, "failed"],
      group: ["group"],
      groupCollapsed: ["inner"],
      groupEnd: [],
    };
    for (const [method, values] of Object.entries(calls)) {
      console[method](...values);
      await tick();
    }
    console.groupEnd();
    console.time("timer");
    console.timeLog("timer");
    console.timeEnd("timer");
    console.log("x".repeat(200));
    console.trace("traced");
    if (bar) bar.finish();
    else console.log("work 100.0%");
  },

  async pieces() {
    const bar = Bar.start({ label: "work", total: 100, template });
    const [first, second] = [Buffer.from("é").subarray(0, 1), Buffer.from("é").subarray(1)];
    process.stdout.write("one");
    await cue("seen");
    const pieces = [
      " two",
      "\t\x1b[3",
      "1mred ",
      first,
      second,
      "\x1b[39m\n",
      "x".repeat(40),
      "\n",
      "y".repeat(40),
      "z\n",
    ];
    for (const piece of [...pieces, "10%\r", "100%\n", "start "]) {
      process.stdout.write(piece);
      bar.advance();
      await tick();
    }
    console.log("end");
    stdout.write("own ");
    process.stderr.write("and ");
    stderr.write("theirs\n");
    bar.finish();
  },

  startsMidLine() {
    process.stdout.write("Working...");
    Bar.start({ label: "work", total: 1, template }).advance();
  },

  wrappers() {
    const state = () => [console.log, console.error, process.stdout.write, process.stdout._write, process.stderr.write];
    const listeners = () => ["exit", "SIGINT", "SIGTERM", "SIGCONT"].map((event) => process.listenerCount(event));
    const before = [...state(), ...listeners()];
    Bar.start({ label: "first", total: 1, template }).finish();
    console.log(`restored: ${[...state(), ...listeners()].every((each, index) => each === before[index])}`);

    const bar = Bar.start({ label: "second", total: 1, template });
    const inner = console.log;
    console.log = (text) => inner(`<${text}>`);
    console.log("during");
    bar.finish();
    console.log("after");
    console.log = inner;
    console.log("unwrapped");
  },

  capture(setting) {
    const methods = () => [console.log, process.stdout.write, process.stdout._write];
    const before = methods();
    const bar = group({ captureConsole: setting === "on" }).add({ label: "work" });
    const isWrapped = methods().some((method, index) => method !== before[index]);
    bar.finish();
    console.log(`wrapped: ${isWrapped}`);
  },

  async suspend() {
    const progress = group();
    const bar = progress.add({ label: "work", current: 5 });
    progress.suspend(() => spawnSync("/bin/sh", ["-c", "echo child; printf open"], { stdio: "inherit" }));
    const name = await progress.suspend(() => ask("Name? "));
    progress.log(`Hello, ${name}`);
    bar.finish();
  },

  async prompts() {
    const first = await ask("First? ");
    Bar.start({ label: first, total: 1, template }).advance();
    console.log(await ask("Second? "));
  },

  async strangers() {
    const copy = await import(process.env.OTHER_COPY);
    const a = Bar.start({ label: "a", total: 10, current: 1, template });
    const b = group().add({ label: "b", current: 2 });
    const c = copy.Bar.start({ label: "c", total: 10, current: 3, template });
    console.log("two\nlines");
    copy.stdout.write("copy\n");
    await cue("seen");
    for (const bar of [b, a, c]) bar.finish();
    console.log("last");
  },

  async many() {
    const progress = group();
    const bars = Array.from({ length: 50 }, (_, index) => progress.add({ label: `bar${index}`, current: 1 }));
    await cue("seen");
    for (let step = 0; step < 50; step++) {
      bars[step * 7 % 50].finish();
      if (step % 5 === 0) await tick();
    }
  },

  async resize(blocks) {
    for (let line = 0; line < 12; line++) console.log(`line ${line}`);
    const progress = new Progress({ defaults: { template: "{label} {bar} {percent}", total: 1e12, theme: "ascii" } });
    const bars = ["a", "b", "c"].map((label) => progress.add({ label, current: 5e11 }));
    if (blocks) { while (!isCued("finish")) block(1), bars[0].advance(); }
    else await cue("finish");
    for (const bar of bars) bar.finish();
  },

  blocking(hideCursor) {
    const progress = group({ hideCursor: Boolean(hideCursor) });
    progress.add({ template: "first" });
    const bar = progress.add({ label: "step", total: 1e9, template: "{label} {current}" });
    for (;;) {
      block(5);
      bar.advance();
    }
  },

  turnsSlow() {
    const bar = Bar.start({ total: 1e9, template: "{current}" });
    for (let step = 0; step < 20e6; step++) bar.advance();
    while (!isCued("seen")) {
      block(20);
      bar.advance();
    }
    bar.abort();
  },

  async ending(how, modes) {
    console.log("before");
    const progress = group(modes ? { hideCursor: true, muteInput: true, taskbar: true } : {});
    const bar = progress.add({ label: "work", current: 1 });
    if (how === "wait") progress.add({ label: "more" });
    await tick();
    bar.set(4);
    endings[how]();
  },

  async stepping() {
    const bar = Bar.start({ label: "work".padStart(254), template: "{label} {current}" });
    for (; !isCued("finish"); bar.advance()) {
      const next = tick();
      // Ctrl-Z itself could fall inside a frame, which nothing can then hold back.
      if (bar.current === 10) process.kill(process.pid, "SIGTSTP");
      await next;
    }
  },

  /** Logs right after a pause of one kind or another, before any signal can have been heard. */
  async pausing(how) {
    const bars = [1, 2, 3].map((number) => Bar.start({ label: `work${number}`, template: "{label} {current}" }));
    for (let step = 0; step < 12; step++) {
      // A timer that is due before the bars' own.
      const next = how === "stopInLoop" ? undefined : new Promise((resolve) => setTimeout(resolve, 1));
      if (step === 5 && how.startsWith("stop")) process.kill(process.pid, "SIGTSTP");
      if (step === 5 && how === "child") spawnSync("sleep", ["1.3"]);
      if (step === 5 && how === "sleep") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1300);
      if (step === 5 && how === "busy") { for (const end = Date.now() + 1300; Date.now() < end;); }
      if (next) await next;
      console.log(`line ${step}`);
      for (const bar of bars) bar.advance();
    }
    for (const bar of bars) bar.finish();
  },

  async stopped() {
    const bar = Bar.start({ total: 1000, template: "{current}" });
    const start = Date.now();
    for (let step = 0; step < 30; step++) {
      const next = tick();
      if (step === 10) process.kill(process.pid, "SIGTSTP");
      await next;
      bar.advance();
    }
    const { elapsed, rate } = bar.snapshot();
    console.log(`left out ${(Date.now() - start) / 1000 - elapsed}, and ${rate * elapsed / 30} of the average`);
  },

  async filled(between) {
    const bar = Bar.start({ label: "work", total: 1, template: "{label} {percent} {message}" });
    bar.advance();
    await tick();
    if (between) console.log(between);
    bar.finish("Done");
  },

  /** Its last bars fill, and it is stopped before it gives one of them a message. */
  async lateFinish() {
    const progress = group({ defaults: { template: "{label} {percent} {message}", total: 1 } });
    const bars = ["a", "b"].map((label) => progress.add({ label }));
    for (const bar of bars) bar.advance();
    process.kill(process.pid, "SIGTSTP");
    bars[1].finish("late");
    await tick();
  },

  async goesOn(how, isHandled) {
    if (isHandled) process.on("unhandledRejection", () => console.log("handled"));
    const bar = Bar.start({ label: "work", total: 10, current: 1, template });
    endings[how]();
    await new Promise((resolve) => setTimeout(resolve, 300));
    bar.finish();
  },

  async ownHandler() {
    const progress = group({ hideCursor: true });
    progress.add({ label: "work", current: 4 });
    process.once("SIGINT", () => progress.stop());
    const timer = setInterval(() => {}, 1000);
    await progress.wait();
    clearInterval(timer);
    console.log("stopped cleanly");
  },

  async muted() {
    const bar = group({ muteInput: true }).add({ label: "work", current: 1 });
    await cue("typed");
    bar.finish();
  },

  async untilCued() {
    const bar = Bar.start({ label: "work", total: 10, current: 1, template });
    await cue("finish");
    bar.finish();
  },

  async piped() {
    const bar = Bar.start({ label: "work", total: 2, template: "{label} {bar}", theme: "ascii" });
    console.log("result");
    await tick();
    bar.advance(2);
  },

  async chatty() {
    const progress = group();
    for (let index = 0; index < 3000; index++) progress.add({ label: `${"x".repeat(100)} ${index}` }).finish();
    await tick();
    progress.log("end");
    process.exit(7);
  },
});
