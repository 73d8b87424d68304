// Programs with one bar, for tests/live/one_row.test.ts.

import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { openSync, writeSync } from "node:fs";
import { Bar } from "../../mod.ts";
import { cue, isCued, play } from "./cue.ts";

const savedLog = console.log;
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const start = (options) => Bar.start({ label: "work", total: 100, template: "{label} {current}", ...options });
const ASK = ["-c", "printf 'Password: ' > /dev/tty; read answer < /dev/tty"];

await play({
  /** Moves until it is told to end. */
  async moving(label = "work") {
    const bar = start({ label, total: null });
    for (; !isCued(`end-${label}`); await sleep(20)) bar.advance();
    bar.update({ template: "{label} done" }).finish();
  },

  async savedLog() {
    const bar = start();
    for (let line = 0; line < 20; line++) {
      savedLog(`<line ${line}>`);
      bar.advance(5);
      await sleep(30);
    }
  },

  /** The bar fills and runs again, with a line that nobody hears each time in between. */
  async reopens() {
    const terminal = openSync("/dev/tty", "w");
    const bar = start({ total: 1, template: "{label} {current} {message}" });
    bar.advance();
    writeSync(terminal, "<line 0>\n");
    await sleep(30);
    bar.finish("late");
  },

  async asks(how) {
    const earlier = how === "earlierChild" && once(execFile("/bin/sh", ["-c", `sleep 0.5; ${ASK[1]}`]), "exit");
    const bar = start({ current: 1 });
    await earlier;
    if (how === "shell") await Bun.$`/bin/sh ${ASK}`.quiet();
    await sleep(100);
    if (how === "prompt") prompt("Password:");
    if (how === "syncChild") execFileSync("/bin/sh", ASK);
    if (how === "child") await once(execFile("/bin/sh", ASK), "exit");
    bar.advance();
    await sleep(200);
    bar.finish();
  },

  async quietChildren() {
    const bar = start({ total: 10 });
    for (let step = 0; step < 5; step++) {
      execFileSync("sleep", ["0.05"]);
      bar.advance();
      await once(execFile("sleep", ["0.1"]), "exit");
      bar.advance();
    }
  },

  async wide() {
    for (let line = 0; line < 30; line++) console.log(`line ${line}`);
    const bar = start({ current: 50, template: "{bar}", theme: "ascii" });
    await cue("end");
    bar.finish();
  },
});
