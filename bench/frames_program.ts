// Repeats one piece of work for frames.ts. The output is a terminal that drops what it gets, and the clock moves only
// with the work, so every run does the same. The library "same-line" is ours with cli-progress's line.

import process from "node:process";
import cliProgress from "cli-progress";
import { Bar, type BarOptions, columns, cursor, Progress } from "@konsoru/core";

const [work, library, calls, flag] = process.argv.slice(2);

const [COLUMNS, ROWS] = [100, 40];
const FRAME_TIME = 80;
const TOTAL = 100_000;

let time = 1e12;
const now = () => time;
/** Reads the text, as a real write would. */
const write = (text: string) => void text.charCodeAt(text.length >> 1);

interface Library {
  /** A group of bars, with a function to advance each. */
  open(
    count: number,
    total: number,
    interval: number,
  ): { steps: ((amount: number) => void)[]; draw(): void; stop(): void };
  /** A function that advances one bar and makes its line. */
  line(): () => void;
  advance(): () => void;
  hide(): void;
}

function ours(defaults: BarOptions): Library {
  const output = { write, isTerminal: true, colorLevel: 3, size: () => ({ columns: COLUMNS, rows: ROWS }) } as const;
  return {
    open(count, total, interval) {
      const progress = new Progress({ output, now, defaults, interval, mode: "live" });
      const bars = Array.from({ length: count }, (_, index) => progress.add({ label: `job ${index}`, total }));
      const steps = bars.map((bar) => (amount: number) => bar.advance(amount));
      return { steps, draw: () => progress.refresh(), stop: () => progress.stop() };
    },
    line() {
      const bar = new Bar({ label: "job", total: TOTAL, now });
      return () => {
        time++;
        bar.advance();
        write(bar.render(COLUMNS));
      };
    },
    advance() {
      const bar = new Progress({ output, mode: "live" }).add({ total: 1e9 });
      return () => bar.advance();
    },
    hide: () => write(cursor.hide()),
  };
}

function theirs(): Library {
  Date.now = now;
  const stream = { write, isTTY: true, columns: COLUMNS } as unknown as NodeJS.WritableStream;
  function single(total: number): cliProgress.SingleBar {
    const bar = new cliProgress.SingleBar({ stream });
    bar.start(total, 0);
    return bar;
  }
  const terminal: { cursor(isShown: boolean): void } = Reflect.get(single(1), "terminal");
  return {
    open(count, total) {
      const multi = new cliProgress.MultiBar({ stream });
      const bars = Array.from({ length: count }, () => multi.create(total, 0));
      const steps = bars.map((bar) => (amount: number) => bar.increment(amount));
      return { steps, draw: () => multi.update(), stop: () => multi.stop() };
    },
    line() {
      const bar = single(TOTAL);
      return () => {
        time++;
        bar.increment();
        bar.render();
      };
    },
    advance() {
      const bar = single(1e9);
      return () => bar.increment();
    },
    hide: () => terminal.cursor(false),
  };
}

const SAME_LINE: BarOptions = {
  template: ["progress [{bar}] ", columns.percent({ decimals: 0 }), " | ETA: {remain} | {current}/{total}"],
  theme: { filled: "=", empty: "-", barWidth: 40 },
};

const chosen = library === "cli-progress" ? theirs() : ours(library === "same-line" ? SAME_LINE : {});

const WORKS: Record<string, () => () => void> = {
  /** Each bar moves in each frame, at a speed that wavers. */
  frame() {
    const { steps, draw } = chosen.open(20, TOTAL, Infinity);
    let frame = 0;
    return () => {
      time += FRAME_TIME;
      frame++;
      steps.forEach((step, index) => step(10 + index + frame * (index + 1) % 7));
      draw();
    };
  },
  /** The bars are all added, and then each takes ten steps. No time passes, so the peer draws only its last frame. */
  crowd: () => () => {
    const { steps, stop } = chosen.open(1000, 10, FRAME_TIME);
    for (const step of steps) for (let done = 0; done < 10; done++) step(1);
    stop();
  },
  line: chosen.line,
  advance: chosen.advance,
  hide: () => chosen.hide,
};

function repeat(call: () => void): void {
  for (let count = Number(calls); count > 0; count--) call();
}

const call = WORKS[work!]!();
repeat(call);
if (flag === "--bytes") {
  repeat(call);
  globalThis.gc!();
  const before = process.memoryUsage().heapUsed;
  repeat(call);
  console.log((process.memoryUsage().heapUsed - before) / Number(calls));
}
// The peer's timers would keep the process alive.
process.exit();
