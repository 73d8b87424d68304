// The writers of Deno's own API.

import { builtin } from "../builtins.ts";
import { wrapMethod } from "../intercept.ts";
import type { StreamName, Undo } from "../runtime.ts";
import { announce, beforeConstruct, inheritsTerminal, runSyncChild, type WriterListener } from "./listener.ts";
import { watchChildren, watchSyncChildren } from "./node.ts";

export interface DenoWriters extends Record<StreamName, object> {
  Command: (new () => object) & { prototype: object };
}

/** A command keeps its options private, so they are noted when it is made. */
const commandOptions = new WeakMap<object, Partial<Record<StreamName, string>>>();

function noteCommandOptions(deno: DenoWriters): Undo {
  const original = deno.Command;
  const wrapped = deno.Command = new Proxy(original, {
    construct(target, values, newTarget) {
      const command: object = Reflect.construct(target, values, newTarget);
      commandOptions.set(command, Object(values[1]));
      return command;
    },
  });
  return () => void (deno.Command === wrapped && (deno.Command = original));
}

function watchCommands(deno: DenoWriters, listener: WriterListener): Undo[] {
  function inherits(command: unknown, byDefault: string): boolean {
    const options = commandOptions.get(command as object);
    // One that was made before the bars may have any options.
    return !options || inheritsTerminal(listener, [null, options.stdout ?? byDefault, options.stderr ?? byDefault]);
  }
  const { prototype } = deno.Command;
  return [
    noteCommandOptions(deno),
    wrapMethod(prototype, "spawn", (call, _, command) => {
      return inherits(command, "inherit") ? announce(listener, call, (child) => Object(child).status) : call();
    }),
    wrapMethod(prototype, "output", (call, _, command) => {
      // A handler on the caller's own promise would hide a rejection that the caller does not handle.
      return inherits(command, "piped") ? Promise.resolve(announce(listener, call, (output) => output)).then() : call();
    }),
    wrapMethod(prototype, "outputSync", (call, _, command) => {
      return runSyncChild(listener, inherits(command, "piped"), call);
    }),
  ];
}

/** Whoever asks for `writable` is about to write through it. */
function watchWritable(stream: object, listener: WriterListener): Undo {
  Reflect.defineProperty(stream, "writable", {
    configurable: true,
    get() {
      listener.onWriter(() => true);
      return Reflect.get(Object.getPrototypeOf(stream), "writable", stream);
    },
  });
  return () => void Reflect.deleteProperty(stream, "writable");
}

export function watchDenoWriters(deno: DenoWriters, listener: WriterListener): Undo[] {
  const { createRequire } = builtin<{ createRequire(from: string): (name: string) => object }>("node:module");
  return [
    ...watchCommands(deno, listener),
    watchChildren(listener),
    watchSyncChildren(listener, () => createRequire("file:///C:/")("internal/child_process"), "spawnSync"),
    ...listener.streams.flatMap((name) => [
      watchWritable(deno[name], listener),
      wrapMethod(deno[name], "write", (call) => {
        listener.onWriter(() => false);
        return call();
      }),
    ]),
    beforeConstruct(Reflect.get(globalThis, "Worker"), () => listener.onWriter(() => true)),
  ];
}
