// How the adapter for Deno hears of writers.

import { beforeConstruct, renewals, type Undo, undoAll, wrapMethod } from "../internal/hooks.ts";
import { builtin, nodeProcess } from "./builtins.ts";
import { internalsOf, resourcesOf, type WorkerGuard } from "./deno_guard.ts";
import type { Divert, Interceptor, StreamName, WriterListener } from "./runtime.ts";
import {
  announce,
  asData,
  inheritsTerminal,
  interceptConsole,
  interceptSink,
  watchChildren,
  watchFileUse,
  watchFileWrites,
  watchGlobals,
  watchNodeWorkers,
  watchSyncChildren,
  writeLater,
} from "./writers.ts";

export interface DenoWriters extends Record<StreamName, object> {
  internal?: symbol;
  Command: new (command: string, options: object) => object;
}

/** Deno sets these undocumented members as it loads node:process, node:child_process and node:worker_threads. */
const NODE_MARKS = ["__nodeProcessBootstrapped", "__setupChildProcessIpcChannel", "__initWorkerThreads"];

/** These can be given the path /dev/stdout. */
const FILE_FUNCTIONS = ["open", "create", "writeFile", "writeTextFile"];

export function interceptOwnWrites(
  deno: DenoWriters,
  streams: readonly StreamName[],
  interceptor: Interceptor,
  divert?: Divert,
): Undo {
  return undoAll([
    ...streams.map((name) =>
      wrapMethod(deno[name], "writeSync", (call, [bytes]) => {
        const data = asData(bytes);
        return divert?.(data) ? data.length : interceptor(call, data);
      })
    ),
    interceptConsole(streams, interceptor, divert),
  ]);
}

/** Runs `wrapper` around a getter, the first time that the program reads it. */
function onFirstRead(target: object, name: string, wrapper: (read: () => object) => object): Undo {
  const own = Object.getOwnPropertyDescriptor(target, name);
  const getter = own ?? Object.getOwnPropertyDescriptor(Object.getPrototypeOf(target), name);
  if (!getter?.get) return () => {};
  function undo(): void {
    if (Object.getOwnPropertyDescriptor(target, name)?.get !== get) return;
    if (own) Reflect.defineProperty(target, name, own);
    else Reflect.deleteProperty(target, name);
  }
  function get(): object {
    undo();
    return wrapper(() => Reflect.get(target, name));
  }
  Reflect.defineProperty(target, name, { ...getter, get });
  return undo;
}

function watchCommands(deno: DenoWriters, listener: WriterListener): Undo[] {
  // A command keeps its options private, so they are noted when it is made.
  const optionsOf = new WeakMap<object, Partial<Record<StreamName, string>>>();
  const original = deno.Command;
  const wrapped = deno.Command = new Proxy(original, {
    construct(target, values, newTarget) {
      const command: object = Reflect.construct(target, values, newTarget);
      optionsOf.set(command, Object(values[1]));
      return command;
    },
  });

  function inherits(command: unknown, byDefault: string): boolean {
    const options = optionsOf.get(command as object);
    // One that was made before the bars may have any options.
    return !options || inheritsTerminal(listener, [null, options.stdout ?? byDefault, options.stderr ?? byDefault]);
  }

  function start(call: () => unknown, isInheriting: boolean, endOf: (started: unknown) => unknown): unknown {
    let isRunning = true;
    const stop = () => isRunning = false;
    const started = announce(listener, isInheriting, call, () => isRunning);
    Promise.resolve(endOf(started)).then(stop, stop);
    return started;
  }

  const { prototype } = original;
  return [
    () => void (deno.Command === wrapped && (deno.Command = original)),
    wrapMethod(prototype, "spawn", (call, _, command) => {
      return start(call, inherits(command, "inherit"), (child) => Object(child).status);
    }),
    wrapMethod(prototype, "output", (call, _, command) => {
      // A handler on the caller's own promise would hide a rejection that the caller does not handle.
      return Promise.resolve(start(call, inherits(command, "piped"), (output) => output)).then();
    }),
    wrapMethod(prototype, "outputSync", (call, _, command) => listener.aroundChild(call, inherits(command, "piped"))),
  ];
}

function internalChildProcess(): object | undefined {
  try {
    const { createRequire } = builtin<{ createRequire(from: string): (name: string) => object }>("node:module");
    return createRequire("file:///C:/")("internal/child_process");
  } catch {
    return undefined;
  }
}

/**
 * Watches Node's streams, and calls `watchModules`, once the program uses Node's modules. Where Deno does not show
 * whether it does, that is at once.
 */
function watchNode(deno: DenoWriters, listener: WriterListener, watchModules: () => Undo[]): Undo {
  const internals = internalsOf(deno);
  const isLazy = "__nodeBootstrapArgs" in internals;
  const undos: Undo[] = [];
  let isReadingGlobal = false;

  function watchStream(read: () => object): object {
    const stream = read();
    undos.push(interceptSink(stream, listener.aroundWrite, listener.divert));
    return stream;
  }

  // Deno makes a stream as it is first read, with a listener for SIGWINCH that would hide a stalled top-level `await`.
  function watchStreams(process: object): void {
    for (const name of listener.streams) {
      if (isLazy && resourcesOf(deno, "signal") === "") undos.push(onFirstRead(process, name, watchStream));
      else watchStream(() => Reflect.get(process, name));
    }
  }

  function start(): "intact" {
    undoAll(undos.splice(0))();
    undos.push(...watchModules());
    watchStreams(nodeProcess());
    return "intact";
  }

  if (!isLazy || NODE_MARKS.some((mark) => internals[mark])) return (start(), undoAll(undos));
  undos.push(() => renewals.delete(start));
  for (const mark of NODE_MARKS) {
    // Nothing may be loaded from here, in the middle of a module's loading. So the bars stay away until it is done.
    const set = (value: unknown) => {
      Reflect.defineProperty(internals, mark, { value, writable: true, enumerable: true });
      renewals.add(start);
      Promise.resolve().then(() => renewals.has(start) && start());
      if (!isReadingGlobal) listener.onUncapturedWrite();
    };
    Reflect.defineProperty(internals, mark, { set, configurable: true });
    undos.push(() => internals[mark] === undefined && delete internals[mark]);
  }
  // This hears even the first `process.stdout.write(text)`.
  undos.push(onFirstRead(globalThis, "process", (read) => {
    isReadingGlobal = true;
    try {
      watchStreams(read());
      return read();
    } finally {
      isReadingGlobal = false;
    }
  }));
  return undoAll(undos);
}

export function watchWriters(
  deno: DenoWriters,
  listener: WriterListener,
  guard: WorkerGuard,
  hasWorkerEvent: boolean,
): Undo {
  const announceWorker = (worker?: unknown) => guard.owns(worker) || listener.onWriter(() => true, true);
  return undoAll([
    interceptOwnWrites(deno, listener.streams, listener.aroundWrite, listener.divert),
    ...listener.streams.flatMap((name) => [
      // Whoever asks for `writable` is about to write through it.
      onFirstRead(deno[name], "writable", (read) => (listener.onWriter(() => true, true), read())),
      wrapMethod(deno[name], "write", (call, [bytes]) => writeLater(listener, call, bytes)),
    ]),
    ...FILE_FUNCTIONS.flatMap((name) => [name, `${name}Sync`]).map((name) => watchFileUse(deno, name, listener)),
    ...watchCommands(deno, listener),
    beforeConstruct(Reflect.get(globalThis, "Worker"), announceWorker),
    watchGlobals(listener),
    watchNode(deno, listener, () => [
      watchFileWrites(listener),
      watchChildren(listener),
      watchSyncChildren(internalChildProcess(), "spawnSync", listener),
      watchNodeWorkers(announceWorker, hasWorkerEvent),
    ]),
  ]);
}
