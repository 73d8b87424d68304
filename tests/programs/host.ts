// Programs that tests/live/guest.test.ts runs with bars and without. The arguments are a scenario and a number of bars.
// Nothing of Node's is imported or touched up front, since that alone changes what some of them test.

import { Progress } from "../../mod.ts";

const [scenario, count] = globalThis.Deno?.args ?? globalThis.process.argv.slice(2);
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const builtin = (name) => globalThis.process.getBuiltinModule(name);
const encode = (text) => new TextEncoder().encode(text);
const { wait } = Atomics;
const exit = (status) => (globalThis.Deno ?? globalThis.process).exit(status);

function startBars(options) {
  const progress = new Progress({ ...options, defaults: { template: "BAR {current}" } });
  const bars = Array.from({ length: Number(count) }, () => progress.add());
  return { advance: () => bars.forEach((bar) => bar.advance()), finish: () => bars.forEach((bar) => bar.finish()) };
}

/** Runs `work` under bars that draw several frames before it and after it. */
async function underBars(work = () => {}, options = {}) {
  const bars = startBars(options);
  await sleep(100);
  await work(bars);
  bars.advance();
  await sleep(100);
  bars.finish();
}

/** Prints lines, each followed by a frame. */
async function printLines(bars, print = (text) => console.log(text)) {
  for (let line = 0; line < 3; line++) {
    print(`line ${line}`);
    bars.advance();
    await sleep(100);
  }
}

function work(bars, milliseconds) {
  for (const end = Date.now() + milliseconds; Date.now() < end;) bars.advance();
}

/** Work that never yields either, but that leaves the cores to other tests. */
function slowWork(bars, milliseconds) {
  const never = new Int32Array(new SharedArrayBuffer(4));
  work({ advance: () => (wait(never, 0, 0, 10), bars.advance()) }, milliseconds);
}

function listen(listener) {
  if (globalThis.Deno) Deno.addSignalListener("SIGINT", listener);
  else globalThis.process.on("SIGINT", listener);
}

await {
  async stdinAfter() {
    await underBars();
    console.log("ready");
    const bytes = new Uint8Array(100);
    const length = globalThis.Deno ? Deno.stdin.readSync(bytes) : builtin("node:fs").readSync(0, bytes);
    console.log(JSON.stringify(new TextDecoder().decode(bytes.subarray(0, length))));
  },

  lines: () => underBars(printLines),

  /** A pipe that has turned non-blocking takes only a part of this. */
  async largeWrite() {
    await underBars();
    const written = builtin("node:fs").writeSync(1, "\n".repeat(200_000));
    console.log(written);
  },

  async mockedTimers() {
    const [{ mock }, timers] = [await import("node:test"), await import("node:timers/promises")];
    mock.timers.enable();
    const bars = startBars();
    mock.timers.tick(200);
    bars.finish();
    mock.timers.reset();
    console.log(await timers.setTimeout(10, "the real timer"));
  },

  rejection: () => underBars(() => void Promise.reject("nobody handles this")),

  prependedForRejection: () =>
    underBars(() => {
      globalThis.process.prependOnceListener("unhandledRejection", (reason) => console.log(reason));
      Promise.reject("handled");
    }),

  // With `muteInput`, the bars listen for signals too.
  prependedForSignal: () =>
    underBars(async () => {
      const { process } = globalThis;
      const timer = setInterval(() => {}, 1000);
      await new Promise((resolve) => process.prependOnceListener("SIGTERM", resolve).kill(process.pid, "SIGTERM"));
      clearInterval(timer);
      await sleep(300);
    }, { muteInput: true }),

  async earlyForSignal() {
    const { process } = globalThis;
    const timer = setInterval(() => {}, 1000);
    const heard = new Promise((resolve) => process.once("SIGTERM", resolve));
    await underBars(async () => {
      process.kill(process.pid, "SIGTERM");
      await heard;
      await sleep(300);
    }, { muteInput: true });
    clearInterval(timer);
    console.log(process.listenerCount("SIGTERM"));
  },

  async exitListeners() {
    const add = (count) => Array.from({ length: count }, () => globalThis.process.on("exit", () => {}));
    add(10);
    await underBars();
    globalThis.process.removeAllListeners("exit");
    await underBars(() => add(10));
    console.log(globalThis.process.getMaxListeners());
  },

  async mockedWriteSync() {
    const files = builtin("node:fs");
    const { writeSync } = files;
    let calls = 0;
    files.writeSync = () => void calls++;
    await underBars();
    files.writeSync = writeSync;
    await underBars();
    console.log(`${calls} calls`, files.writeSync === writeSync);
  },

  async sinon() {
    const { default: sinon } = await import("sinon");
    const { log } = console;
    const stub = sinon.stub(console, "log");
    await underBars(async (bars) => {
      console.log("hidden");
      const calls = console.log.callCount;
      stub.restore();
      await printLines(bars);
      const spy = sinon.spy(console, "log");
      await printLines(bars);
      spy.restore();
      console.log(calls, spy.callCount);
    });
    console.log(console.log === log);
  },

  async inkPatch() {
    const { default: patchConsole } = await import("patch-console");
    console.Console ??= (await import("node:console")).Console;
    const taken = [];
    const restore = patchConsole((_, text) => taken.push(text));
    await underBars(async (bars) => {
      console.log("hidden");
      restore();
      await printLines(bars);
    });
    console.log(JSON.stringify(taken));
  },

  async ownDenoWrapper() {
    const { writeSync } = Deno.stdout;
    const seen = [];
    Deno.stdout.writeSync = (bytes) => (seen.push(bytes.length), writeSync.call(Deno.stdout, bytes));
    await underBars((bars) => printLines(bars, (text) => Deno.stdout.writeSync(encode(`${text}\n`))));
    console.log(seen.join());
  },

  async loader() {
    builtin("node:module").register("data:text/javascript,");
    await import("node:worker_threads");
    await underBars(async (bars) => {
      builtin("node:module").register("data:text/javascript,//");
      await printLines(bars);
    });
  },

  async stall() {
    builtin("node:fs");
    startBars();
    await new Promise(() => {});
  },

  async ownListener() {
    let heard = 0;
    listen(() => heard++);
    await underBars(async () => {
      console.log("ready");
      while (heard === 0) await sleep(20);
      await sleep(600);
    });
    exit(10 + heard);
  },

  async lateListenerInBlockingWork() {
    let heard = 0;
    await underBars(async (bars) => {
      listen(() => heard++);
      console.log("ready");
      slowWork(bars, 2500);
      await sleep(600);
    });
    exit(10 + heard);
  },

  async onceListener() {
    await underBars(async () => {
      const heard = new Promise((resolve) => globalThis.process.once("SIGINT", resolve));
      const timer = setInterval(() => {}, 1000);
      await sleep(200);
      console.log("ready");
      await heard;
      await sleep(500);
      clearInterval(timer);
    });
    exit(11);
  },

  async raisesAgain() {
    const { process } = globalThis;
    process.once("SIGINT", () => process.kill(process.pid, "SIGINT"));
    await underBars(() => (console.log("ready"), sleep(30_000)));
  },

  mutedChild: () =>
    underBars(() => {
      // The child outlives Ctrl-C, since a Deno that has had a listener dies only a moment after the signal.
      const script = "trap '' INT; printf '\\r\\nready\\r\\n' > /dev/tty; exec sleep 10";
      builtin("node:child_process").spawnSync("sh", ["-c", script]);
      console.log("the next step");
    }, { muteInput: true }),

  waits: () => underBars(() => (console.log("ready"), sleep(30_000))),
  blocks: () => underBars((bars) => (console.log("ready"), work(bars, 30_000))),
  blocksInOneCall: () => underBars(() => (console.log("ready"), work({ advance() {} }, 30_000))),
}[scenario]();
