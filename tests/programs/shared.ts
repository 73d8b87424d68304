// Programs whose bars share the terminal with other writers, for tests/live/.

import { exec, execSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs, { writeSync } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";
import { createInterface } from "node:readline";
import { Worker } from "node:worker_threads";
import { Bar, Progress, track } from "../../mod.ts";
import { block, cue, isCued, play } from "./cue.ts";

const require = createRequire(import.meta.url);
const savedLog = console.log;
const { execSync: savedExecSync } = require("node:child_process");
const savedWriteSync = fs.writeSync;
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const encode = (text) => new TextEncoder().encode(text);
const printing = (text) => ["-c", `printf '${text}'`];

function group(options = {}) {
  return new Progress({ defaults: { template: "{label} {current}", total: 10 }, ...options });
}

function eachLine(log) {
  return (text) => text.trimEnd().split("\n").forEach((line) => log(line));
}

/** A worker that prints what it is sent, and answers when it has. */
function viaWorker() {
  const worker = new Worker(
    `const { parentPort } = require("node:worker_threads");
    parentPort.on("message", (text) => parentPort.postMessage(require("node:fs").writeSync(1, text)));`,
    { eval: true },
  );
  worker.unref();
  return async (text) => {
    worker.ref();
    worker.postMessage(text);
    await once(worker, "message");
    worker.unref();
  };
}

function viaChild() {
  const child = spawn("/bin/cat", { stdio: ["pipe", "inherit", "inherit"] });
  return (text) => {
    child.stdin[text.includes("line 39") ? "end" : "write"](text);
    return text.includes("line 39") && once(child, "exit");
  };
}

/** Each makes a function that prints text. */
const WRITERS = {
  console: () => eachLine(console.log),
  savedLog: () => eachLine(savedLog),
  spawn: () => (text) => once(spawn("/bin/sh", printing(text), { stdio: "inherit" }), "exit"),
  child: viaChild,
  execSync: () => (text) => execSync(`printf '${text}'`, { stdio: "inherit" }),
  savedExecSync: () => (text) => savedExecSync(`printf '${text}'`, { stdio: [0, 1, 2] }),
  writeSync: () => (text) => fs.writeSync(1, text),
  savedWriteSync: () => (text) => savedWriteSync(1, encode(text)),
  importedWriteSync: () => (text) => writeSync(1, text),
  devStdout: () => (text) => fs.appendFileSync("/dev/stdout", encode(text)),
  promisedDevStdout: () => (text) => fs.promises.appendFile("/dev/stdout", text),
  devStdoutHandle() {
    const opened = fs.promises.open("/dev/stdout", "a");
    return async (text) =>
      (await opened).write(text).then(async () => text.includes("line 39") && (await opened).close());
  },
  devFd() {
    const descriptor = fs.openSync("/dev/fd/1", "a");
    return (text) => fs.writeSync(descriptor, text);
  },
  devStdoutStream() {
    const stream = fs.createWriteStream("/dev/stdout", { flags: "a" });
    return (text) => new Promise((resolve) => stream.write(text, resolve));
  },
  writeFileSync: () => (text) => fs.writeFileSync(2, text),
  write: () => (text) => new Promise((resolve) => fs.write(1, text, resolve)),
  pino() {
    const logger = require("pino")({ base: null, timestamp: false });
    return eachLine((line) => logger.info(line));
  },
  worker: viaWorker,
  "Bun.write": () => (text) => Bun.write(Bun.stdout, text),
  "Bun.write to a path": () => (text) => Bun.write("/dev/stdout", text),
  "Deno.writeTextFile": () => (text) => Deno.writeTextFile("/dev/stdout", text),
  "Bun.spawn": () => (text) => Bun.spawn(["/bin/sh", ...printing(text)], { stdout: "inherit" }).exited,
  "Bun.spawnSync": () => (text) => Bun.spawnSync(["/bin/sh", ...printing(text)], { stdout: "inherit" }),
  "Bun.$": () => (text) => Bun.$`printf ${text}`,
  "Deno.stdout.write": () => (text) => Deno.stdout.write(encode(text)),
  "Deno.stdout.writable": () => (text) =>
    new Blob([text]).stream().pipeTo(Deno.stdout.writable, { preventClose: true }),
  "Deno.Command.spawn": () => (text) => new Deno.Command("/bin/sh", { args: printing(text) }).spawn().status,
  "Deno.Command.outputSync": () => (text) =>
    new Deno.Command("/bin/sh", { args: printing(text), stdout: "inherit" }).outputSync(),
  "Deno.Worker"() {
    const code =
      "onmessage = ({ data }) => (console.log(data.trimEnd()), postMessage(0), data.includes('39') && close())";
    const worker = new globalThis.Worker(`data:text/javascript,${code}`, { type: "module" });
    return (text) => (worker.postMessage(text), new Promise((resolve) => worker.onmessage = resolve));
  },
};

await play({
  /** Two bars, and 40 lines in fours. The writer is made before the bars or after, and the bars wait half way. */
  async lines(name, when) {
    let write = when === "early" && WRITERS[name]();
    const progress = group({ interval: 10 });
    const bars = ["a", "b"].map((label) => progress.add({ label, autoFinish: false }));
    write ||= WRITERS[name]();
    for (let step = 0; step < 10; step++) {
      await write([0, 1, 2, 3].map((line) => `line ${4 * step + line}\n`).join(""));
      for (const bar of bars) bar.advance();
      await (step === 4 ? cue("seen") : sleep(20));
    }
    await cue("end");
    for (const bar of bars) bar.finish();
  },

  blockingLines(count, milliseconds) {
    const items = Array.from({ length: Number(count) }, (_, index) => index);
    for (const item of track(items, { template: "work {current}" })) {
      console.log(`line ${item}`);
      block(Number(milliseconds));
    }
  },

  async alone() {
    const bar = group().add({ label: "work" });
    await once(exec("echo captured"), "close");
    execSync("echo captured");
    if (globalThis.Bun) await Bun.$`echo captured`.text();
    if (globalThis.Deno) await new Deno.Command("/bin/echo").output();
    bar.advance();
    await cue("end");
    bar.finish();
  },

  async partial() {
    const progress = group({ interval: 10 });
    const bar = progress.add({ label: "work" });
    const child = spawn("/bin/sh", ["-c", "printf one; read x; printf ' two'; read x; echo ' three'"], {
      stdio: ["pipe", "inherit", "inherit"],
    });
    await cue("one");
    progress.add({ label: "popped", whenDone: "pop" }).finish();
    child.stdin.write("\n");
    await cue("two");
    bar.finish();
    child.stdin.end("\n");
    await once(child, "exit");
  },

  async ending(how) {
    fs.writeFileSync("pid", String(process.pid));
    console.log("before");
    const progress = group({ mode: "pinned", hideCursor: true });
    const bar = progress.add({ label: "work", current: 4, total: 1e9, template: "{label}" });
    if (how === "blocking") { for (;;) block(5), bar.advance(); }
    await cue("go");
    if (how === "oneCall") console.log("blocked"), block(60_000);
    if (how === "exit") process.exit(3);
    if (how === "suspend") await progress.suspend(() => (console.log("suspended"), cue("resume")));
    if (how === "throw") {
      return setTimeout(() => {
        throw new Error("first line\nsecond line");
      });
    }
    if (how !== "forget") bar.finish();
    await cue("end");
  },

  async moving(label = "work", options = "{}") {
    const progress = group(JSON.parse(options));
    const bars = [1, 2, 3].map((index) => progress.add({ label: label + index, total: null }));
    for (; !isCued("end"); await sleep(30)) for (const bar of bars) bar.advance();
    for (const bar of bars) bar.update({ template: "{label} done" }).finish();
    fs.writeFileSync("ended", "");
  },

  async upstream() {
    const progress = group();
    const bar = progress.add({ label: "sent" });
    await cue("seen");
    for (let line = 0; line < 10; line++) {
      if (line === 5) progress.log("halfway");
      console.log(`line ${line}`), bar.advance(), await sleep(30);
    }
    await sleep(200);
  },

  async downstream(rows) {
    const progress = group();
    const bar = progress.add({ label: "received", autoFinish: false });
    for (let row = 1; row < rows; row++) progress.add({ template: "more" });
    for await (const line of createInterface({ input: process.stdin })) console.log(line), bar.advance();
    bar.finish();
    progress.stop();
  },

  steps() {
    const bar = Bar.start({ template: "{message}" });
    for (let step = 1; step <= 110; step++) bar.update({ message: `step ${step}` });
    while (!isCued("seen")) block(10);
    bar.finish();
  },

  async killed() {
    const bar = Bar.start({ label: "connect" });
    bar.update({ label: "query" }).update({ label: "save" });
    process.kill(process.pid, "SIGKILL");
    await sleep(1000);
  },
});
