// The writers of Bun's own API, which its node:child_process is built on.

import { wrapMethod } from "../intercept.ts";
import type { StreamName, Undo } from "../runtime.ts";
import { announce, inheritsTerminal, runSyncChild, type WriterListener } from "./listener.ts";

export interface BunApi extends Record<StreamName, object> {
  $?: { ShellPromise?: { prototype: object } };
}

/** The methods of a shell command that keep its output off the terminal. */
const QUIET_METHODS = ["quiet", "text", "json", "lines", "arrayBuffer", "bytes", "blob"];
const quietCommands = new WeakSet<object>();

function watchShell(prototype: object, listener: WriterListener): Undo[] {
  return [
    ...QUIET_METHODS.map((name) =>
      wrapMethod(prototype, name, (call, [isQuiet], command) => {
        if (isQuiet !== false) quietCommands.add(command as object);
        return call();
      })
    ),
    ...["then", "run"].map((name) =>
      wrapMethod(prototype, name, (call, _, command) => {
        if (!quietCommands.has(command as object)) listener.onWriter(() => false);
        return call();
      })
    ),
  ];
}

export function watchBunWriters(bun: BunApi, listener: WriterListener): Undo[] {
  const files: unknown[] = listener.streams.map((name) => bun[name]);

  function inherits([first, second]: unknown[], defaultStderr: string): boolean {
    const { stdout, stderr = defaultStderr, stdio = [null, stdout, stderr] } = Object(
      Array.isArray(first) ? second : first,
    );
    return inheritsTerminal(listener, stdio) || (Array.isArray(stdio) && stdio.some((each) => files.includes(each)));
  }

  function announceWrite(call: () => unknown): unknown {
    listener.onWriter(() => false);
    return call();
  }

  const shell = bun.$?.ShellPromise?.prototype;
  return [
    wrapMethod(bun, "spawn", (call, values) => {
      return inherits(values, "inherit") ? announce(listener, call, (child) => Object(child).exited) : call();
    }),
    wrapMethod(bun, "spawnSync", (call, values) => runSyncChild(listener, inherits(values, "pipe"), call)),
    wrapMethod(bun, "write", (call, [file]) => files.includes(file) ? announceWrite(call) : call()),
    ...files.flatMap((file) => ["write", "writer"].map((name) => wrapMethod(file as object, name, announceWrite))),
    ...shell ? watchShell(shell, listener) : [],
  ];
}
