// Makes the pictures in docs/pictures/. Each is the screen of a terminal emulator on which a real program runs. Arguments
// name the pictures to make; by default it makes all. For Bun.

import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import xterm from "@xterm/headless";
import { Bar, type BarOptions, pad, spinners, type ThemeName, themes } from "../mod.ts";
import { binaries } from "./binaries.ts";
import { movingPicture, type Shot, shotOf, stillPicture } from "./svg.ts";

declare const Bun: {
  spawn(command: string[], options: object): { kill(): void; terminal: { write(keys: string): void; close(): void } };
};

/** Milliseconds between two shots of a moving picture, and for which its last one stays. */
const [INTERVAL, PAUSE] = [125, 2000];
/** Milliseconds within which a program has to show what its picture waits for. */
const PATIENCE = 30_000;

/** A program on an emulated terminal. */
class Session {
  hasEnded = false;
  readonly #terminal: xterm.Terminal;
  readonly #child: ReturnType<typeof Bun.spawn>;

  constructor(command: string[], cols: number, rows: number, prompt = "") {
    const terminal = this.#terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true });
    if (prompt) terminal.write(`\x1b[2m$\x1b[22m ${prompt}\r\n`);
    this.#child = Bun.spawn(command, {
      env: { TERM: "xterm-256color", LANG: "C.UTF-8", PATH: process.env.PATH },
      terminal: {
        cols,
        rows,
        data: (_: unknown, bytes: Uint8Array) => terminal.write(bytes),
        exit: () => terminal.write("", () => this.hasEnded = true),
      },
    });
  }

  type(keys: string): void {
    this.#child.terminal.write(keys);
  }

  /** The screen, as soon as it matches the pattern and no frame is half drawn. With no pattern, the screen at the end. */
  async shot(pattern?: RegExp): Promise<Shot> {
    const terminal = this.#terminal;
    for (const start = Date.now();; await sleep(5)) {
      const lineAt = (row: number) => terminal.buffer.active.getLine(row)!.translateToString(true);
      const text = Array.from({ length: terminal.rows }, (_, row) => lineAt(row)).join("\n");
      if ((pattern?.test(text) ?? this.hasEnded) && !terminal.modes.synchronizedOutputMode) return shotOf(terminal);
      if (Date.now() - start > PATIENCE) {
        throw new Error(`Cannot wait for ${pattern ?? "the end"} any longer:\n${text}`);
      }
    }
  }

  [Symbol.dispose](): void {
    this.#child.kill();
    this.#child.terminal.close();
  }
}

function example(file: string, columns: number, rows: number, prompt?: string): Session {
  return new Session([binaries.bun, `examples/${file}`], columns, rows, prompt);
}

async function pictureOf(lines: string[], cols: number): Promise<string> {
  const terminal = new xterm.Terminal({ cols, rows: lines.length, allowProposedApi: true });
  await new Promise<void>((resolve) => terminal.write(lines.join("\r\n"), resolve));
  return stillPicture(shotOf(terminal));
}

function themed(label: string, options: BarOptions): string {
  const bar = new Bar({ label: pad(label, 8), total: 1000, template: "{label} {bar} {percent}", ...options });
  bar.advance(617);
  return bar.render(56);
}

const FAILING_STEPS = `
import { Progress } from "@konsoru/core";
async function test(bar) {
  bar.log("ok 41 parses a header\\nnot ok 42 resumes a file\\nmake: *** [tests] Error 1");
  await Bun.sleep(2400);
  throw new Error("make failed");
}
await Progress.default.steps([
  { label: "core", run: () => Bun.sleep(1200) },
  { label: "tests", tail: 3, run: test },
  { label: "docs", run() {} },
]).catch(() => {});`;

const PICTURES: Record<string, () => Promise<string>> = {
  async fetch() {
    using session = example("fetch.ts", 92, 8, "bun examples/fetch.ts");
    const shots = [await session.shot(/(.*B\/s.*\n){4}/)];
    for (const start = Date.now(); !session.hasEnded;) {
      await sleep(Math.max(0, start + shots.length * INTERVAL - Date.now()));
      shots.push(await session.shot(/^/));
    }
    const pause = Array(PAUSE / INTERVAL).fill(await session.shot());
    return movingPicture([...shots, ...pause], INTERVAL, shots.length >> 1);
  },
  async steps() {
    using session = example("readme/steps.ts", 72, 8);
    return stillPicture(await session.shot(/\b[34]\d\/48/));
  },
  async failed_step() {
    using session = new Session([binaries.bun, "-e", FAILING_STEPS], 56, 10);
    return stillPicture(await session.shot());
  },
  async table() {
    using session = example("readme/table.ts", 36, 10);
    return stillPicture(await session.shot());
  },
  async counter() {
    using session = example("readme/fullscreen.ts", 44, 7);
    await session.shot(/Count: 0/);
    session.type("\x1b[A".repeat(3));
    return stillPicture(await session.shot(/Count: 3/));
  },
  async fullscreen() {
    using session = example("dashboard.ts", 104, 13);
    await session.shot(/saved events/);
    session.type("jjj kk");
    await session.shot(/>photos[^]*paused/);
    return stillPicture(await session.shot(/>photos.* [6-9]\d\.\d%/));
  },
  async pick() {
    const pipeline = `find bar terminal -name '*.ts' | sort | "$0" examples/pick.ts`;
    using session = new Session(["sh", "-c", pipeline, binaries.bun], 44, 8);
    await session.shot(/> bar/);
    session.type("region\x1b[B\x1b[B");
    return stillPicture(await session.shot(/\? region\n(.*\n){3}> /));
  },
  async layout() {
    const code = /```ts\n([^]*?)```/.exec(readFileSync("docs/layout.md", "utf8"))![1]!;
    using session = new Session([binaries.bun, "-e", code], 64, 16);
    return stillPicture(await session.shot());
  },
  themes() {
    const names = Object.keys(themes) as ThemeName[];
    return pictureOf([themed("default", {}), ...names.map((theme) => themed(theme, { theme }))], 56);
  },
  spinners() {
    const lines = Object.entries(spinners).map(([name, { frames }]) =>
      `${pad(name, 9)}\x1b[36m${frames.join("  ")}\x1b[m`
    );
    return pictureOf(lines, 56);
  },
};

const given = process.argv.slice(2);
for (const name of given.length > 0 ? given : Object.keys(PICTURES)) {
  const make = PICTURES[name];
  if (!make) throw new RangeError(`Cannot make ${name}: the choices are ${Object.keys(PICTURES).join(", ")}`);
  writeFileSync(`docs/pictures/${name}.svg`, await make());
}
