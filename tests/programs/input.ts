// Programs that read input, one for each situation in tests/input/terminal.test.ts.

import { spawnSync } from "node:child_process";
import process from "node:process";
import { createInterface } from "node:readline/promises";
import * as konsoru from "../../mod.ts";
import { cue, play } from "./cue.ts";

const { Bar, matches, queryCursorPosition, readInput } = konsoru;
const ALL_MODES = {
  mouse: "drag",
  paste: true,
  focus: true,
  kitty: true,
  modifyOtherKeys: true,
  applicationKeys: true,
};

function name(event) {
  if (event.type !== "key") return Object.values(event).filter((value) => value !== false).join(" ");
  return [...["ctrl", "alt", "shift"].filter((modifier) => event[modifier]), event.key].join("+");
}

/** Says "ready" once the first `next` has set the terminal up. */
function reader(options) {
  setTimeout(() => console.log("ready"));
  return readInput(options);
}

async function oneKey(options) {
  for await (const event of reader(options)) return name(event);
}

async function ask() {
  const readline = createInterface({ input: process.stdin, output: process.stdout });
  console.log(`readline got ${await readline.question("? ")}`);
  readline.close();
}

// Not awaited: under a top-level await, Bun goes on after an uncaught error.
play({
  async echo(signals) {
    for await (const event of reader({ ...ALL_MODES, signals: !signals })) {
      if (matches(event, "q")) break;
      if (matches(event, "x")) process.exit(3);
      if (matches(event, "t")) throw new Error("thrown");
      if (matches(event, "u")) {
        setTimeout(() => {
          throw new Error("uncaught");
        });
      }
      if (event.type !== "focus") console.log(name(event));
    }
  },

  async piped() {
    let count = 0;
    for await (const event of readInput(ALL_MODES)) if (count++ < 3) console.log(name(event));
    for await (const _ of readInput()) count++;
    console.log(`${count} events`);
  },

  async abort() {
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 50);
    for await (const event of readInput({ ...ALL_MODES, signal: controller.signal })) console.log(name(event));
    console.log("aborted");
  },

  async relay() {
    for await (const _ of readInput({ signal: AbortSignal.timeout(50) })) break;
    console.log(`first got ${await oneKey()}`);
    console.log(`second got ${await oneKey()}`);
    await ask();
    spawnSync("/bin/sh", ["-c", 'echo child; read line; echo "child got $line"'], { stdio: "inherit" });
    console.log(`last got ${await oneKey()}`);
  },

  async size() {
    console.log(JSON.stringify(await konsoru.querySize({ timeout: 9000 })));
  },

  async queries() {
    const bar = Bar.start({ label: "bar", total: 2, template: "{label}" });
    console.log("first line");
    konsoru.Progress.default.refresh();
    const answers = [await queryCursorPosition({ timeout: 9000 })];
    for await (const event of reader({ paste: true })) {
      answers.push(
        await konsoru.querySize({ timeout: 9000 }),
        await konsoru.queryMode(2004, { timeout: 9000 }),
        event.key,
      );
      if (event.key === "b") break;
    }
    bar.finish();
    console.log(JSON.stringify(answers));
  },

  async colors() {
    const both = Promise.all([
      konsoru.queryBackgroundColor({ timeout: 9000 }),
      konsoru.queryPaletteColor(5, { timeout: 9000 }),
    ]);
    console.log("asked");
    console.log(JSON.stringify(await both));
    await ask();
    console.log(`unanswered: ${await konsoru.queryPaletteColor(6, { timeout: 50 })}`);
  },

  async home() {
    process.stdout.write("abcd");
    const { row, column } = await queryCursorPosition({ timeout: 9000 });
    console.log(` ${row};${column}`);
  },

  async handled() {
    process.on("SIGINT", () => console.log("interrupted"));
    for await (const event of reader(ALL_MODES)) if (matches(event, "q")) break;
    await cue("never-mind");
  },
});
