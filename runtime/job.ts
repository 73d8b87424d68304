// The shell job that this process is part of: its pipes, its children, and whether it has the terminal. Most of it
// comes from /proc. On other systems than Linux, and on Deno without --allow-all, that tells nothing.

import { builtin } from "./builtins.ts";
import { runtime } from "./current.ts";
import { DESCRIPTORS, GUARD_NAME } from "./node.ts";
import type { StreamName, WriterListener } from "./runtime.ts";

/** Programs that read a pipe and take the whole window. */
const PAGERS = /^(less|more|most|pager|moor|ov|fzf|sk|peco|n?vim?|nano)$/m;
/** The most commands after ours in a pipeline that are looked at, and the most processes with their children. */
const MOST_LATER_COMMANDS = 8;
const MOST_PROCESSES = 32;

/** `""` if the process has ended or belongs to another user, or if there is no /proc. */
export function readProc(path: string, how: "read" | "readLink" = "read"): string {
  try {
    return runtime().procFiles?.[how](`/proc/${path}`) ?? "";
  } catch {
    return "";
  }
}

/** `foregroundGroup` is the process group that has the terminal, or -1. */
type Status = Record<"pid" | "parent" | "group" | "session" | "foregroundGroup", number>;

function statusOf(id: number | "self"): Status | undefined {
  const [, ...fields] = /^(\d+) .*\) \S (\d+) (\d+) (\d+) \S+ (\S+)/s.exec(readProc(`${id}/stat`)) ?? [];
  if (fields.length === 0) return undefined;
  const [pid, parent, group, session, foregroundGroup] = fields.map(Number);
  return { pid, parent, group, session, foregroundGroup } as Status;
}

/** In the order in which they were started. */
function childrenOf(pid: number): number[] {
  return readProc(`${pid}/task/${pid}/children`).match(/\d+/g)?.map(Number) ?? [];
}

function fileOf(pid: number | "self", descriptor: number): string {
  return readProc(`${pid}/fd/${descriptor}`, "readLink");
}

let ancestors: Status[] | undefined;

/** This process and its ancestors, up to the first that is outside the job. Empty without /proc. */
export function ancestry(): readonly Status[] {
  if (ancestors) return ancestors;
  ancestors = [];
  for (let next = statusOf("self"); next; next = statusOf(next.parent)) {
    ancestors.push(next);
    if (next.group !== ancestors[0]!.group) break;
  }
  return ancestors;
}

/** A shell starts the commands of a pipeline one after the other. So they are the siblings next to us or an ancestor. */
export function findPipeline(): number[] {
  const line = ancestry();
  return line.slice(0, -1).flatMap(({ pid, parent }) => {
    const siblings = childrenOf(parent);
    const index = siblings.indexOf(pid);
    return index < 0 ? [] : siblings.slice(Math.max(0, index - 1), index + 1 + MOST_LATER_COMMANDS);
  }).filter((pid) => statusOf(pid)?.group === line[0]!.group);
}

/** Whether one of these processes is a pager, or has started one. */
export function hasPager(pipeline: readonly number[]): boolean {
  const pids = new Set(pipeline);
  for (const pid of pids) {
    if (PAGERS.test(readProc(`${pid}/comm`))) return true;
    if (ancestry().some((ancestor) => ancestor.pid === pid)) continue;
    for (const child of childrenOf(pid)) if (pids.size < MOST_PROCESSES) pids.add(child);
  }
  return false;
}

const S_IFMT = 0o170000;
const S_IFIFO = 0o010000;
const S_IFSOCK = 0o140000;

export function isStdoutPiped(): boolean {
  if (runtime().isTerminal("stdout")) return false;
  try {
    // Not `isFIFO()`, which is always false on Deno 2.2 and on Windows.
    const { mode } = builtin<{ fstatSync(fd: number): { mode: number } }>("node:fs").fstatSync(DESCRIPTORS.stdout);
    return (mode & S_IFMT) === S_IFIFO || (mode & S_IFMT) === S_IFSOCK;
  } catch {
    // The stream is closed.
    return false;
  }
}

/** Whether the command that feeds our stdin is known to be running, and so may write to the terminal. */
export function hasEarlierCommand(): boolean {
  const pipe = fileOf("self", 0);
  return pipe.startsWith("pipe:") && findPipeline().some((pid) => fileOf(pid, 1) === pipe);
}

export function isInBackground(): boolean {
  const self = ancestry().length > 0 ? statusOf("self") : undefined;
  return self !== undefined && self.foregroundGroup > 0 && self.foregroundGroup !== self.group;
}

/** Tells `onWriter` of the children and workers that started before anyone listened. */
export function announceEarlierWriters(streams: readonly StreamName[], onWriter: WriterListener["onWriter"]): void {
  const { hasWorker, hasChild } = runtime();
  const [self] = ancestry();
  if (hasWorker(streams)) onWriter(() => true, true);
  if (!self && hasChild?.()) onWriter(hasChild, false);
  for (const pid of self ? childrenOf(self.pid).slice(-MOST_PROCESSES) : []) {
    // A guard that has just been killed can still be there.
    if (readProc(`${pid}/cmdline`).includes(GUARD_NAME)) continue;
    const terminals = streams.map((name) => fileOf("self", DESCRIPTORS[name]));
    const inherits = [1, 2].some((descriptor) => terminals.includes(fileOf(pid, descriptor)));
    onWriter(() => fileOf(pid, 1) !== "", inherits);
  }
}
