// Finds out that the process has been stopped, as by Ctrl-Z, before SIGCONT says so. A signal is heard only after the
// timers that are overdue have run, and never in a loop that does not yield.

import { nodeProcess } from "./builtins.ts";
import { isWindows } from "./files.ts";
import { type ProcessStatus, readProc, statusOf } from "./proc.ts";

/** Milliseconds of silence that may have been a stop. */
const GAP = 200;
/** The same where there is only the CPU time to judge by. */
const LONG_GAP = 1000;
/** Milliseconds after which what a gap is compared with is read again. */
const REFRESH = 500;

let syncChildren = 0;

/** Waiting for a child takes no CPU time either. */
export function noteSyncChild(): void {
  syncChildren++;
}

interface Ancestry {
  readonly hasProc: boolean;
  /** The nearest ancestor outside this job, if it is on the same terminal. */
  readonly shell: number | undefined;
}

/** Read once, though a program may show thousands of bars one after the other. */
let ancestry: Ancestry | undefined;

function readAncestry(): Ancestry {
  const self = statusOf("self");
  if (!self) return { hasProc: false, shell: undefined };
  let ancestor: ProcessStatus | undefined = self;
  while (ancestor?.group === self.group) ancestor = statusOf(ancestor.parent);
  return { hasProc: true, shell: ancestor?.session === self.session ? ancestor.pid : undefined };
}

function cpuMilliseconds(): number {
  const { user = 0, system = 0 } = nodeProcess().cpuUsage?.() ?? {};
  return (user + system) / 1000;
}

export class StopDetector {
  readonly #ancestry = ancestry ??= readAncestry();
  #askedAt = performance.now();
  #baseline = this.#read();

  /** Whether the process was stopped since the last call. `isTimerLate` says if the event loop just stalled. */
  wasStopped(isTimerLate: () => boolean): boolean {
    const gap = performance.now() - this.#askedAt;
    this.#askedAt += gap;
    const before = this.#baseline;
    if (gap < GAP && this.#askedAt - before.time < REFRESH) return false;
    const now = this.#baseline = this.#read();
    if (gap < GAP) return false;
    // A shell sleeps for as long as its job has the terminal.
    if (this.#ancestry.hasProc) return now.shellWakeUps !== before.shellWakeUps;
    // Where the runtime does not count CPU time, it stays at 0.
    const wasIdle = now.cpu > 0 && now.cpu - before.cpu < gap / 4 && now.syncChildren === before.syncChildren;
    return gap >= LONG_GAP && wasIdle && !isWindows() && isTimerLate();
  }

  #read(): { time: number; shellWakeUps: string | undefined; cpu: number; syncChildren: number } {
    const { hasProc, shell } = this.#ancestry;
    const status = shell === undefined ? "" : readProc(`${shell}/status`);
    const shellWakeUps = /^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1];
    return { time: performance.now(), shellWakeUps, cpu: hasProc ? 0 : cpuMilliseconds(), syncChildren };
  }
}
