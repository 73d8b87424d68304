// Full-screen programs for tests/fullscreen/. Each key that the test types names an action.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import process from "node:process";
import { fullscreen } from "../../fullscreen.ts";
import { Bar, Progress, stderr, stdout } from "../../mod.ts";
import { printInEveryWay } from "./printers.ts";
import { play } from "./cue.ts";

const EDITOR = 'echo editing; read first; echo "got $first"; read second; echo "got $second"';

function raise(message) {
  throw new Error(message);
}

async function show(actions = {}, options = { mouse: "click", kitty: true }) {
  fs.writeFileSync("pid", `${process.pid}`);
  const screen = fullscreen(options);
  let keys = "";
  screen.draw(({ columns, rows }) => [`frame ${columns}x${rows}`, `keys:${keys}`]);
  console.log("held");
  for await (const { key } of screen) {
    if (key === "q") break;
    if (key === undefined) continue;
    await actions[key]?.(screen);
    keys += key;
    screen.draw();
  }
  console.log(`closed after ${keys}`);
}

// Not awaited: under a top-level await, Bun goes on after an uncaught error.
play({
  endings: () =>
    show({
      c: (screen) => screen.close(),
      x: () => process.exit(3),
      e: () => raise("thrown in the loop"),
      t: () => void setTimeout(() => raise("thrown in a timer")),
      r: () => void Promise.reject(new Error("thrown in a promise")),
      f: (screen) => screen.draw(() => raise("thrown in a frame")),
    }),

  handled() {
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => fs.appendFileSync("heard", `${signal}\n`));
    return show();
  },

  once() {
    process.once("SIGINT", () => (console.log("cleaned up"), process.kill(process.pid, "SIGINT")));
    return show();
  },

  async signalExit() {
    (await import("signal-exit")).onExit(() => console.log("cleaned up"));
    return show();
  },

  exitsOnSignal() {
    process.on("SIGINT", () => (console.log("bye"), process.exit(4)));
    return show();
  },

  prints: () => show({ p: printInEveryWay }),

  floods: () =>
    show({
      p() {
        // No terminal keeps a NUL, so they cost the test's emulator little.
        for (let count = 1; count <= 17; count++) stdout.write(`${"\0".repeat(2 ** 20 - 20)}line ${count}\n`);
      },
    }),

  bars() {
    const early = Bar.start({ label: "early", total: 2, template: "{label} {percent}" });
    return show({
      b() {
        early.advance(2);
        Progress.default.log("logged");
        Bar.start({ label: "late", total: 4, template: "{label} {percent}" }).advance();
        Progress.default.refresh();
      },
    });
  },

  edits: () =>
    show({
      s: (screen) => screen.suspend(() => spawnSync("/bin/sh", ["-c", EDITOR], { stdio: ["inherit", 2, 2] })),
      a: (screen) => screen.suspend(() => once(spawn("/bin/sh", ["-c", EDITOR], { stdio: ["inherit", 2, 2] }), "exit")),
      t: (screen) =>
        screen.suspend(() =>
          once(spawn("/bin/sh", ["-c", `exec < /dev/tty; ${EDITOR}`], { stdio: [0, 2, 2] }), "exit")
        ),
    }),

  async picks() {
    const screen = fullscreen();
    let text = "";
    for await (const chunk of process.stdin) text += chunk;
    screen.draw(text);
    stderr.write("held\n");
    for await (const { key } of screen) {
      console.log(text.split("\n")[key]);
      break;
    }
  },

  /** Nobody reads the keys, and the program runs out of work. */
  idle() {
    fullscreen().draw("frame");
    console.log("held");
  },
});
