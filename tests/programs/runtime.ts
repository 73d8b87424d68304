// Programs that use the adapter of whichever runtime starts them, for tests/runtime/contract.test.ts.

import process from "node:process";
import { runtime } from "../../runtime/current.ts";
import { stderr, stdout } from "../../terminal.ts";
import { cue, play } from "./cue.ts";

const adapter = runtime();
const say = (value, stream = "stdout") => adapter.write(stream, `${JSON.stringify(value)}\n`);
const cells = (size) => size && `${size.columns}x${size.rows}`;

function flood() {
  return Array.from({ length: 40_000 }, (_, index) => `${index} é日😀\n`).join("");
}

const endings = {
  return() {},
  exit: () => process.exit(3),
  ownExit: () => (globalThis.Deno ?? process).exit(4),
  throw: () =>
    setTimeout(() => {
      throw new Error("the cause");
    }),
  reject: () => void Promise.reject(new Error("the cause")),
};

await play({
  terminals: () => say(["stdin", "stdout", "stderr"].filter((stream) => adapter.isTerminal(stream))),

  blockUntilResized() {
    const first = cells(adapter.size("stderr"));
    say(first);
    while (cells(adapter.size("stderr")) === first);
    say(cells(adapter.size("stderr")));
  },

  interceptedError() {
    const undo = adapter.intercept((write, data) => {
      if (data === undefined || data.length === "error\n".length) say("before", "stderr");
      return write();
    });
    console.error("error");
    undo();
  },

  sizes: () => say([cells(stdout.size()), cells(stderr.size())]),

  async resizes() {
    const stop = stdout.onResize((size) => {
      say(`first ${cells(size)}`);
      stop();
    });
    // Never stopped, which must not keep the process alive.
    stdout.onResize((size) => say(`second ${cells(size)}`));
    say("ready");
    await cue("end");
  },

  floodAndExit(stream) {
    // Touching the stream makes its pipe non-blocking on Node and Bun.
    process[stream].write("");
    adapter.write(stream, flood());
    process.exit();
  },

  floodThenWrite() {
    process.stdout.write(flood());
    adapter.write("stdout", "last\n");
  },

  async outliveReader() {
    for (let round = 0; round < 3; round++) {
      adapter.write("stdout", flood());
      await new Promise((resolve) => setTimeout(resolve));
    }
    say("alive", "stderr");
  },

  env(...names) {
    say(names.map((name) => adapter.env(name) ?? null));
  },

  ending(how) {
    adapter.onExit(() => say("taken away"))();
    adapter.onExit(() => say("heard"));
    endings[how]();
  },

  async signals() {
    const counted = [adapter.hasSignalListener("SIGHUP")];
    const alive = setInterval(() => {}, 1000);
    let undo;
    await new Promise((resolve) => {
      undo = adapter.onSignal("SIGHUP", resolve);
      counted.push(adapter.hasSignalListener("SIGHUP"));
      adapter.raise("SIGHUP", "process");
    });
    undo();
    clearInterval(alive);
    say([...counted, adapter.hasSignalListener("SIGHUP")]);
  },

  memory() {
    const before = adapter.memory();
    const held = new Uint8Array(200e6).fill(1);
    say((adapter.memory() - before) / held.length);
  },
});
