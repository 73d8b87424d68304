// Notices that the process was stopped, as by Ctrl-Z, from the gap that this leaves between two checks of the clock.
// SIGCONT would come too late: after the timers that are overdue, and never in a loop that does not yield.

import type { Undo } from "../internal/hooks.ts";
import { isWindows, runtime } from "./current.ts";
import { ancestry, readProc } from "./job.ts";
import { startTicker } from "./timers.ts";

/** Milliseconds between two checks while the event loop runs, and from which on a gap may have been a stop. */
const [CHECK_INTERVAL, GAP] = [100, 200];
/** Milliseconds without any use of the CPU that may be a stop, and that are one, where there is no /proc to ask. */
const [IDLE_TIME, LONG_IDLE_TIME] = [400, 2000];

/** How often, and for how many milliseconds in all, the process has been stopped while bars were on its terminal. */
const stops = { count: 0, time: 0 };
let detector: SuspendDetector | undefined;

/** A shell sleeps for as long as its job has the terminal. `undefined` without /proc. */
function shellWakeUps(): string | undefined {
  const [self, shell] = [ancestry()[0], ancestry().at(-1)];
  if (!self || !shell) return undefined;
  if (shell.group === self.group || shell.session !== self.session) return "";
  return /^voluntary_ctxt_switches:.*/m.exec(readProc(`${shell.pid}/status`))?.[0] ?? "";
}

/** On a busy machine, a program that works gets only a part of a core. So in a short gap, nearly all has to be idle. */
function leastIdleTime(gap: number): number {
  return Math.max(IDLE_TIME, Math.min(0.9 * gap, LONG_IDLE_TIME), gap / 2);
}

class SuspendDetector {
  /** Whether the process has waited for a child or slept since the last check, which takes no CPU either. */
  hasWaited = false;
  readonly #capturesWaits: () => boolean;
  #checkedAt = performance.now();
  #before = this.#read();
  /** Until the program yields, a gap is most likely its own loop, waiting for a disk or a pipe. */
  #isSameTurn = false;

  constructor(capturesWaits: () => boolean) {
    this.#capturesWaits = capturesWaits;
  }

  check(time: number): void {
    const gap = time - this.#checkedAt;
    this.#checkedAt = time;
    if (time - this.#before.time >= GAP) this.#classifyGap(gap);
    this.hasWaited = false;
    if (this.#isSameTurn || this.#before.wakeUps !== undefined) return;
    this.#isSameTurn = true;
    Promise.resolve().then(() => this.#isSameTurn = false);
  }

  #classifyGap(gap: number): void {
    const before = this.#before;
    const { cpu, wakeUps } = this.#before = this.#read();
    const idleTime = this.hasWaited ? 0 : Math.max(0, gap - (cpu - before.cpu));
    const isStop = wakeUps === undefined
      ? !this.#isSameTurn && idleTime >= leastIdleTime(gap)
      : gap >= GAP && wakeUps !== before.wakeUps;
    if (!isStop) return;
    stops.count++;
    if (wakeUps !== undefined || this.#capturesWaits()) stops.time += idleTime;
  }

  #read(): { time: number; cpu: number; wakeUps: string | undefined } {
    return { time: this.#checkedAt, cpu: runtime().cpuTime(), wakeUps: shellWakeUps() };
  }
}

/** `capturesWaits` says whether {@linkcode noteWait} is being called. */
export function watchStops(capturesWaits: () => boolean): Undo {
  if (isWindows()) return () => {};
  detector = new SuspendDetector(capturesWaits);
  const ticker = startTicker(CHECK_INTERVAL, () => stopsUntil(performance.now()));
  return () => {
    ticker.stop();
    detector = undefined;
  };
}

export function noteWait(): void {
  if (detector) detector.hasWaited = true;
}

/** `time` is a fresh reading of `performance.now()`. */
export function stopsUntil(time: number): Readonly<typeof stops> {
  detector?.check(time);
  return stops;
}
