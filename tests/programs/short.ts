// The programs of tests/versions/suite.ts. They use only what the oldest runtimes have, and on Node the built package.

import { spawnSync } from "node:child_process";
import process from "node:process";
import { createInterface } from "node:readline";
import { matches, Progress, ProgressStream, readInput, stdout } from "@konsoru/core";
import { download } from "@konsoru/core/download";

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function readUntilQ(options) {
  let keys = "";
  setTimeout(() => console.log("ready"));
  for await (const event of readInput(options)) {
    if (matches(event, "q")) break;
    keys += `${event.key} `;
  }
  console.log(`read ${keys}to the end`);
}

const scenarios = {
  async job(url) {
    const response = await fetch(url);
    let bytes = 0;
    const sink = new WritableStream({ write: (chunk) => void (bytes += chunk.length) });
    await response.body.pipeThrough(new ProgressStream({ response })).pipeTo(sink);
    console.log(bytes);
  },

  async cancel() {
    const stream = new ProgressStream({ label: "cut", total: 100 });
    const source = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(25)) });
    const reader = source.pipeThrough(stream).getReader();
    await reader.read();
    await reader.cancel();
    for (let turn = 0; turn < 100 && stream.bar.state === "running"; turn++) await sleep(10);
    console.log(stream.bar.state, stream.bar.current);
  },

  async live() {
    const progress = new Progress({ mode: "live", hideCursor: true, defaults: { template: "{label} {percent}" } });
    const bar = progress.add({ label: "copy", total: 4 });
    for (let step = 1; step <= 4; step++) {
      progress.refresh();
      if (stdout.isTerminal) console[step % 2 ? "log" : "error"](`step ${step}`);
      else progress.log(`step ${step}`);
      await sleep(10);
      bar.advance();
    }
  },

  busy() {
    const bar = new Progress({ hideCursor: true }).add({ template: "busy", below: () => ["second row"] });
    const start = performance.now();
    while (performance.now() - start < 600) bar.advance();
    console.log("ready");
    while (performance.now() - start < 30_000) bar.advance();
  },

  async idle() {
    new Progress({ hideCursor: true }).add({ template: "idle", below: () => ["second row"] });
    await sleep(200);
    console.log("ready");
    await sleep(30_000);
  },

  async printing() {
    const bar = new Progress().add({ total: 20, template: "work", below: () => ["second row"], whenDone: "remove" });
    for (let line = 0; line < 20; line++) {
      console.log(`line ${line}`);
      await sleep(20);
      bar.advance();
    }
  },

  input: () => readUntilQ(),

  async abort() {
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 100);
    await readUntilQ({ signal: controller.signal });
  },

  async muted() {
    const bar = new Progress({ muteInput: true }).add({ template: "muted" });
    await sleep(300);
    bar.finish();
  },

  async abortThenAsk() {
    await scenarios.abort();
    const readline = createInterface({ input: process.stdin, terminal: false });
    console.log(`readline got ${await new Promise((resolve) => readline.once("line", resolve))}`);
    readline.close();
    process.exit();
  },

  async inputThenChild() {
    await readUntilQ();
    spawnSync("/bin/sh", ["-c", 'echo child; read line; echo "child got $line"'], { stdio: "inherit" });
  },

  async download(url, path) {
    await download(url, path);
  },

  color: () => console.log(stdout.style("red")("text")),
};

await scenarios[process.argv[2]](...process.argv.slice(3));
