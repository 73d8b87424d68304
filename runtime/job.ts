// The shell job that this process is part of: its pipes, its other processes, and whether it has the terminal.

import { builtin, nodeProcess, onProcess } from "./builtins.ts";
import { runtime } from "./current.ts";
import { listProc, type ProcessStatus, statusOf } from "./proc.ts";
import type { Undo } from "./runtime.ts";

/** Programs that read a pipe and take the whole window. */
const PAGERS = /^(less|more|most|pager|moor|ov|fzf|sk|peco|n?vim?|nano)$/;
const SIGURG = 1 << 22;
const SIGPROF = 1 << 26;
/** Milliseconds for which the list of the job's processes is trusted. Making it reads every process of the machine. */
const LIST_LIFETIME = 5000;

export function isPipe(stream: "stdin" | "stdout"): boolean {
  if (runtime().isTerminal(stream)) return false;
  try {
    const fs = builtin<{ fstatSync(descriptor: number): Record<"isFIFO" | "isSocket", () => boolean> }>("node:fs");
    const status = fs.fstatSync(stream === "stdin" ? 0 : 1);
    return status.isFIFO() || status.isSocket();
  } catch {
    // The stream is closed.
    return false;
  }
}

export function isInBackground(): boolean {
  const self = statusOf("self");
  return self !== undefined && self.foregroundGroup > 0 && self.foregroundGroup !== self.group;
}

let listed = { at: -Infinity, pids: [] as number[] };

function otherProcesses(): ProcessStatus[] {
  if (performance.now() - listed.at > LIST_LIFETIME) {
    const self = statusOf("self");
    const pids = listProc("").map(Number).filter((pid) => pid && pid !== self?.pid);
    listed = { at: performance.now(), pids: pids.filter((pid) => statusOf(pid)?.group === self?.group) };
  }
  return listed.pids.map(statusOf).filter((status): status is ProcessStatus => status?.isAlive === true);
}

export interface Pipeline {
  readonly hasPager: boolean;
  /** The other processes that have called {@linkcode onRequestForRoom}. */
  readonly drawingPids: readonly number[];
}

export function lookAtPipeline(): Pipeline {
  const others = otherProcesses();
  // A Go program catches SIGURG too, but along with every other signal.
  const drawing = others.filter(({ caughtSignals }) => (caughtSignals & (SIGURG | SIGPROF)) === SIGURG);
  return { hasPager: others.some(({ name }) => PAGERS.test(name)), drawingPids: drawing.map(({ pid }) => pid) };
}

/**
 * Hears another process of the pipeline say that it is about to print. The signal is SIGURG, since a process that does
 * not listen ignores it.
 */
export function onRequestForRoom(listener: () => void): Undo {
  return statusOf("self") ? onProcess("SIGURG", listener) : () => {};
}

export function requestRoom(pid: number): void {
  try {
    nodeProcess().kill(pid, "SIGURG");
  } catch {
    // It has ended.
  }
}
