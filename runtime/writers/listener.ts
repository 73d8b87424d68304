import type { Interceptor, StreamName, Undo } from "../runtime.ts";
import { noteSyncChild } from "../stops.ts";

/** Hears of what reaches the terminal past `console` and the standard streams. */
export interface WriterListener {
  /** The standard streams that are the terminal. */
  readonly streams: readonly StreamName[];
  /** Runs around a direct write that is over when it returns. */
  readonly aroundWrite: Interceptor;
  /** Runs around a child process that is over when it returns. */
  aroundChild<T>(run: () => T): T;
  /** Called just before something starts that may write at any moment. */
  onWriter(isRunning: () => boolean): void;
}

export function isTerminalDescriptor({ streams }: WriterListener, descriptor: unknown): boolean {
  return (descriptor === 1 && streams.includes("stdout")) || (descriptor === 2 && streams.includes("stderr"));
}

/** Whether a child gets the terminal by its `stdio`, in any of the forms that the three runtimes have for it. */
export function inheritsTerminal(listener: WriterListener, stdio: unknown): boolean {
  return [1, 2].some((own) => {
    const given: unknown = Array.isArray(stdio) ? stdio[own] : stdio;
    return isTerminalDescriptor(listener, given === "inherit" ? own : Object(given).fd ?? given);
  });
}

/** Runs a child that is over when `run` returns. */
export function runSyncChild<T>(listener: WriterListener, inherits: boolean, run: () => T): T {
  try {
    return inherits ? listener.aroundChild(run) : run();
  } finally {
    noteSyncChild();
  }
}

/** Announces a writer that runs until the promise that `endOf` finds for it settles. */
export function announce<T>(listener: WriterListener, start: () => T, endOf: (started: T) => unknown): T {
  let isRunning = true;
  const stop = () => isRunning = false;
  listener.onWriter(() => isRunning);
  try {
    const started = start();
    Promise.resolve(endOf(started)).then(stop, stop);
    return started;
  } catch (error) {
    stop();
    throw error;
  }
}

/** Calls `listener` as each instance of a derived class is made, however the class was imported. */
export function beforeConstruct(derived: unknown, listener: () => void): Undo {
  if (typeof derived !== "function") return () => {};
  const base: new () => object = Object.getPrototypeOf(derived);
  let isActive = true;
  // A constructor's `super()` looks the base class up each time.
  const wrapped = new Proxy(base, {
    construct(target, values, newTarget) {
      if (isActive) listener();
      return Reflect.construct(target, values, newTarget);
    },
  });
  Reflect.setPrototypeOf(derived, wrapped);
  return () => {
    isActive = false;
    if (Object.getPrototypeOf(derived) === wrapped) Reflect.setPrototypeOf(derived, base);
  };
}
