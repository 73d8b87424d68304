// The CPU time and the bytes of a full-screen frame, against the best of blessed, terminal-kit and log-update. All get the
// same styled text, and write to a stream that only counts.

import { Buffer } from "node:buffer";
import { createRequire } from "node:module";
import process from "node:process";
import { PassThrough, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createLogUpdate } from "log-update";
import terminalKit from "terminal-kit";
import { fullscreen } from "../fullscreen.ts";
import type { Size } from "../runtime/runtime.ts";
import { colors, log, numbers, selection, type Workload } from "./fullscreen_frames.ts";
import { report } from "./measure.ts";

// blessed inherits through this accessor, which Deno leaves out.
Object.defineProperty(Object.prototype, "__proto__", {
  get(this: object) {
    return Object.getPrototypeOf(this);
  },
  set(this: object, prototype: object) {
    Object.setPrototypeOf(this, prototype);
  },
});
const { default: blessed } = await import("blessed");

/** Opens a screen that gives its bytes to `write`. */
type Library = (size: Size, write: (text: string) => void) => { draw(text: string): void; close(): void };

function terminalStream(size: Size, write: (text: string) => void): NodeJS.WriteStream {
  const stream = new Writable({ decodeStrings: false, write: (text, _, done) => (write(text), done()) });
  return Object.assign(stream, size, { isTTY: true }) as NodeJS.WriteStream;
}

const konsoru: Library = (size, write) =>
  fullscreen({ output: { write, size: () => size, isTerminal: true, colorLevel: 3 } });

const PEERS: Record<string, Library> = {
  blessed(size, write) {
    const streams = { input: new PassThrough(), output: terminalStream(size, write) };
    // It cannot read the terminfo of a recent system, so it gets its own copy.
    const terminal = createRequire(import.meta.url).resolve("blessed/usr/xterm-256color");
    const program = blessed.program({ ...streams, terminal } as object);
    const screen = blessed.screen({ program, smartCSR: true });
    const box = blessed.box({ parent: screen, wrap: false });
    return { draw: (text) => (box.setContent(text), screen.render()), close: () => screen.destroy() };
  },
  "terminal-kit"(size, write) {
    const streams = { stdin: new PassThrough(), stdout: terminalStream(size, write) };
    const dst = terminalKit.createTerminal({ ...streams, generic: "xterm-256color", appId: "xterm-256color" } as never);
    const buffer = new terminalKit.ScreenBuffer({ dst, width: size.columns, height: size.rows });
    return {
      draw(text) {
        buffer.fill({ char: " " } as never);
        text.split("\n").forEach((line, y) => buffer.put({ x: 0, y, markup: "ansi" } as never, line));
        buffer.draw({ delta: true });
      },
      close() {},
    };
  },
  "log-update"(size, write) {
    // It ends a frame with a line break, and so needs one more row.
    const draw = createLogUpdate(terminalStream({ ...size, rows: size.rows + 1 }, write), { showCursor: true });
    return { draw, close() {} };
  },
};

interface Cost {
  microseconds: number;
  bytes: number;
}

const FRAMES_PER_ROUND = 20;
const ROUNDS = 25;
/** A library that has taken this many microseconds is warm, and gets no further round. */
const ENOUGH = 500_000;

function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** The cost of one frame, in the cheapest round. */
async function costOf(library: Library, workload: Workload, size: Size): Promise<Cost> {
  let bytes = 0;
  const screen = library(size, (text) => bytes += Buffer.byteLength(text));
  let least = Infinity;
  for (let round = 0, spent = 0; round < ROUNDS && (round < 3 || spent < ENOUGH); round++) {
    let microseconds = 0;
    bytes = 0;
    for (let frame = 0; frame < FRAMES_PER_ROUND; frame++) {
      const text = workload(round * FRAMES_PER_ROUND + frame, size).join("\n");
      const bytesBefore = bytes;
      const start = cpuTime();
      screen.draw(text);
      // Konsoru paints at the end of the tick, or later if it rests after a slow frame.
      await Promise.resolve();
      while (bytes === bytesBefore) await sleep(5);
      microseconds += cpuTime() - start;
      await sleep(0);
    }
    spent += microseconds;
    least = Math.min(least, microseconds);
  }
  screen.close();
  return { microseconds: least / FRAMES_PER_ROUND, bytes: bytes / FRAMES_PER_ROUND };
}

const USUAL: Size = { columns: 120, rows: 40 };
const LARGE: Size = { columns: 400, rows: 120 };
const WORKLOADS = {
  "a selection moves": selection,
  "a log scrolls": log,
  "numbers change": numbers,
  "every cell has a new colour": colors,
};

for (const [title, workload] of Object.entries(WORKLOADS)) {
  const ours = await costOf(konsoru, workload, USUAL);
  const peers: (Cost & { name: string })[] = [];
  for (const [name, peer] of Object.entries(PEERS)) peers.push({ name, ...await costOf(peer, workload, USUAL) });
  for (const [what, unit] of [["CPU", "microseconds"], ["bytes", "bytes"]] as const) {
    report({
      name: `full screen, ${title}: ${what}`,
      peer: "the best peer",
      kind: "cost",
      ratio: ours[unit] / Math.min(...peers.map((peer) => peer[unit])),
      detail: [`${ours[unit].toFixed(0)} ${unit}`, ...peers.map((peer) => `${peer.name} ${peer[unit].toFixed(0)}`)]
        .join("; "),
    });
  }

  const large = await costOf(konsoru, workload, LARGE);
  report({
    name: `full screen, ${title}: 10 times the cells`,
    peer: "itself",
    kind: "cost",
    ratio: large.microseconds / ours.microseconds,
    detail: `${large.microseconds.toFixed(0)} µs; ${ours.microseconds.toFixed(0)} µs`,
  });
}
