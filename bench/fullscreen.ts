// The time and the bytes of a full-screen frame, against the best of blessed, terminal-kit and log-update. All get the
// same styled text, and write to a stream that only counts.

import { Buffer } from "node:buffer";
import { createRequire } from "node:module";
import { PassThrough, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import blessed from "blessed";
import { createLogUpdate } from "log-update";
import terminalKit from "terminal-kit";
import { fullscreen } from "../fullscreen.ts";
import type { Size } from "../runtime/runtime.ts";
import { colors, log, numbers, selection, type Workload } from "./fullscreen_frames.ts";
import { report } from "./measure.ts";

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
/** A library that has taken this many milliseconds is warm, and gets no further round. */
const ENOUGH = 500;

/** The cost of one frame, in the fastest round. */
async function costOf(library: Library, workload: Workload, size: Size): Promise<Cost> {
  let written: string[] = [];
  // Reading a character makes the engine join a string that it has only chained together.
  const screen = library(size, (text) => void (text.charCodeAt(1), written.push(text)));
  let best: Cost = { microseconds: Infinity, bytes: 0 };
  for (let round = 0, spent = 0; round < ROUNDS && (round < 2 || spent < ENOUGH); round++) {
    let milliseconds = 0;
    written = [];
    for (let frame = 0; frame < FRAMES_PER_ROUND; frame++) {
      const text = workload(round * FRAMES_PER_ROUND + frame, size).join("\n");
      const writes = written.length;
      const start = performance.now();
      screen.draw(text);
      // Konsoru paints at the end of the tick. After a slow frame it rests first, and that round is then not the fastest.
      await Promise.resolve();
      while (written.length === writes) await sleep(0);
      milliseconds += performance.now() - start;
      await sleep(0);
    }
    spent += milliseconds;
    const microseconds = milliseconds * 1000 / FRAMES_PER_ROUND;
    const bytes = Buffer.byteLength(written.join("")) / FRAMES_PER_ROUND;
    best = { microseconds: Math.min(best.microseconds, microseconds), bytes };
  }
  screen.close();
  return best;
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
  for (const [what, unit] of [["time", "microseconds"], ["bytes", "bytes"]] as const) {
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
