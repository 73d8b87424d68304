// What Linux tells of processes, in /proc. On other systems, and on Deno without --allow-all, it tells nothing.

import { builtin } from "./builtins.ts";

interface ProcFiles {
  read(path: string): string;
  list(path: string): string[];
  target(path: string): string;
}

interface DenoFiles {
  permissions: { querySync(permission: { name: string }): { state: string } };
  readTextFileSync(path: string): string;
  readDirSync(path: string): Iterable<{ name: string }>;
  readLinkSync(path: string): string;
}

interface NodeFiles {
  readFileSync(path: string, encoding: "utf8"): string;
  readdirSync(path: string): string[];
  readlinkSync(path: string): string;
}

function open(): ProcFiles | undefined {
  const deno = Reflect.get(globalThis, "Deno") as unknown as DenoFiles | undefined;
  if (!deno) {
    const fs = builtin<NodeFiles>("node:fs");
    return { read: (path) => fs.readFileSync(path, "utf8"), list: fs.readdirSync, target: fs.readlinkSync };
  }
  if (deno.permissions.querySync({ name: "read" }).state !== "granted") return undefined;
  const list = (path: string) => Array.from(deno.readDirSync(path), ({ name }) => name);
  return { read: deno.readTextFileSync, list, target: deno.readLinkSync };
}

/** `null` where there is no /proc to read. */
let files: ProcFiles | null | undefined;

/** A process can end, or belong to another user. */
function attempt<T>(call: (files: ProcFiles) => T): T | undefined {
  try {
    if (files === undefined) {
      files = null;
      const opened = open();
      if (opened?.read("/proc/self/stat")) files = opened;
    }
    return files ? call(files) : undefined;
  } catch {
    return undefined;
  }
}

export function readProc(path: string): string {
  return attempt(({ read }) => read(`/proc/${path}`)) ?? "";
}

export function listProc(path: string): string[] {
  return attempt(({ list }) => list(`/proc/${path}`)) ?? [];
}

/** What a symbolic link points to. */
export function procTarget(path: string): string | undefined {
  return attempt(({ target }) => target(`/proc/${path}`));
}

export interface ProcessStatus {
  readonly pid: number;
  readonly name: string;
  readonly isAlive: boolean;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  /** The group that has the process's terminal, or -1. */
  readonly foregroundGroup: number;
  readonly threads: number;
  /** Bit n - 1 is set if it has a handler for signal n. */
  readonly caughtSignals: number;
}

export function statusOf(pid: number | "self"): ProcessStatus | undefined {
  const [, id, name = "", rest] = /^(\d+) \((.*)\) (.*)/s.exec(readProc(`${pid}/stat`)) ?? [];
  if (rest === undefined) return undefined;
  const fields = rest.split(" ");
  // By the numbers that proc(5) gives them.
  const field = (number: number) => Number(fields[number - 3]);
  return {
    pid: Number(id),
    name,
    isAlive: fields[0] !== "Z",
    parent: field(4),
    group: field(5),
    session: field(6),
    foregroundGroup: field(8),
    threads: field(20),
    caughtSignals: field(34),
  };
}
