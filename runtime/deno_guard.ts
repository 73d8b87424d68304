// The guard for a Deno that may start no process: a worker, which hears a signal even while the main thread is blocked.
// It resets the terminal and sends the signal again, unless the program listens for that signal itself.

import { type Undo, undoAll, wrapMethod } from "../internal/hooks.ts";
import { builtin, nodeProcess } from "./builtins.ts";
import type { StreamName } from "./runtime.ts";

export interface DenoSignals {
  internal?: symbol;
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
  kill(pid: number, signal: string): void;
  unrefTimer(timer: unknown): void;
}

interface Worker {
  on(event: "error", listener: () => void): unknown;
  postMessage(message: unknown): void;
  unref(): void;
  terminate(): unknown;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGTSTP", "SIGQUIT", "SIGUSR2"];
const IS_READY = 0;
const IS_RESETTING = 1;
const IS_WRITING = 2;
/** Milliseconds between two reports of the program's listeners to the worker. */
const REPORT_INTERVAL = 50;
/** Milliseconds for which a stopped guard stays, since the next bar may need one and a start takes 60. */
const KEEP_TIME = 1000;
const START_TIMEOUT = 5000;

// A report counts for 300 ms. That covers a `once` listener that has just gone. If reports have stopped, the main
// thread is blocked, and its listener will hear both signals as one. The signal goes through another thread, which a
// busy machine keeps waiting, so where it is sure to be fatal the main thread is held back for longer.
const script = () => `
const { parentPort, workerData: { signals, flags, listenedAt } } = require("node:worker_threads");
let reset;
parentPort.on("message", (message) => reset = message);
signals.forEach((signal, index) => {
  function listener() {
    if (Date.now() - listenedAt[index] < 300) return;
    Atomics.store(flags, ${IS_RESETTING}, 1);
    Atomics.wait(flags, ${IS_WRITING}, 1, 500);
    try {
      if (reset) Deno[reset.stream].writeSync(new TextEncoder().encode(reset.text));
    } catch {}
    Deno.removeSignalListener(signal, listener);
    Deno.kill(Deno.pid, signal);
    setTimeout(() => {
      Deno.addSignalListener(signal, listener);
      Atomics.store(flags, ${IS_RESETTING}, 0);
      Atomics.notify(flags, ${IS_RESETTING});
    }, listenedAt[index] === 0 && signal !== "SIGTSTP" ? 1000 : 150);
  }
  Deno.addSignalListener(signal, listener);
});
Atomics.store(flags, ${IS_READY}, 1);
Atomics.notify(flags, ${IS_READY});
`;

/** What Deno keeps for itself. None of it is documented. */
export function internalsOf(deno: Pick<DenoSignals, "internal">): Record<string, unknown> {
  return Object(deno.internal && Reflect.get(deno, deno.internal));
}

/** The ids of Deno's open resources of a kind. There is a `"signal"` for each signal that this thread listens for. */
export function resourcesOf(deno: Pick<DenoSignals, "internal">, kind: "signal" | "child"): string {
  const resources = Object(internalsOf(deno).core).resources?.() ?? {};
  return Object.keys(resources).filter((id) => resources[id] === kind).join();
}

export function hasSignalListener(deno: DenoSignals, signal: string): boolean {
  const before = resourcesOf(deno, "signal");
  if (before === "") return nodeProcess().listenerCount(signal) > 0;
  const probe = () => {};
  deno.addSignalListener(signal, probe);
  const hadListener = resourcesOf(deno, "signal") === before;
  deno.removeSignalListener(signal, probe);
  return hadListener;
}

export class WorkerGuard {
  readonly #deno: DenoSignals;
  #running: { worker: Worker; flags: Int32Array; listenedAt: Float64Array; end: Undo } | undefined;
  /** How many of the guards that were started have not been stopped. */
  #users = 0;
  #usedAt = 0;
  #listened = { resources: "", signals: [] as boolean[] };

  constructor(deno: DenoSignals) {
    this.#deno = deno;
  }

  owns(worker: unknown): boolean {
    return worker !== undefined && worker === this.#running?.worker;
  }

  start(text: string, stream: StreamName): Undo | undefined {
    const { worker, flags } = this.#running ?? this.#startWorker();
    this.#report();
    worker.postMessage({ text, stream });
    if (Atomics.wait(flags, IS_READY, 0, START_TIMEOUT) === "timed-out") return void this.drop();
    this.#users++;
    return () => {
      this.#usedAt = Date.now();
      if (--this.#users === 0) worker.postMessage(null);
    };
  }

  /** Ends the worker if no guard needs it. */
  drop(): void {
    if (this.#users > 0) return;
    this.#running?.end();
    this.#running = undefined;
  }

  /** A frame must not set the modes again between the worker's reset and the end of the process. */
  aroundWrite(write: () => void): void {
    if (!this.#running) return write();
    const { flags } = this.#running;
    this.#report();
    // Each thread sets its own flag before it looks at the other's.
    Atomics.store(flags, IS_WRITING, 1);
    const isResetting = Atomics.load(flags, IS_RESETTING) === 1;
    if (!isResetting) write();
    Atomics.store(flags, IS_WRITING, 0);
    Atomics.notify(flags, IS_WRITING);
    if (!isResetting) return;
    Atomics.wait(flags, IS_RESETTING, 1, START_TIMEOUT);
    write();
  }

  #startWorker(): { worker: Worker; flags: Int32Array } {
    const flags = new Int32Array(new SharedArrayBuffer(12));
    const listenedAt = new Float64Array(new SharedArrayBuffer(8 * SIGNALS.length));
    const { Worker } = builtin<{ Worker: new (code: string, options: object) => Worker }>("node:worker_threads");
    // Without `env`, Deno would ask for leave to copy the variables.
    const worker = new Worker(script(), { eval: true, env: {}, workerData: { signals: SIGNALS, flags, listenedAt } });
    worker.on("error", () => {});
    worker.unref();
    const timer = setInterval(() => {
      if (Date.now() - this.#usedAt > KEEP_TIME) this.drop();
      this.#report();
    }, REPORT_INTERVAL);
    this.#deno.unrefTimer(timer);
    // A listener that has cleaned up often takes itself off and sends the signal again, which then has to be fatal.
    const unwrap = [this.#deno, nodeProcess()].map((owner) =>
      wrapMethod(owner, "kill", (call) => {
        this.#report().forEach((isListened, index) => isListened || (listenedAt[index] = 0));
        return call();
      })
    );
    const end = undoAll([...unwrap, () => clearInterval(timer), () => worker.terminate()]);
    this.#running = { worker, flags, listenedAt, end };
    return this.#running;
  }

  /** Tells the worker which signals the program listens for. */
  #report(): boolean[] {
    const resources = resourcesOf(this.#deno, "signal");
    if (resources === "" || resources !== this.#listened.resources) {
      this.#listened = { resources, signals: SIGNALS.map((signal) => hasSignalListener(this.#deno, signal)) };
    }
    const listenedAt = this.#running?.listenedAt ?? [];
    this.#listened.signals.forEach((isListened, index) => isListened && (listenedAt[index] = Date.now()));
    return this.#listened.signals;
  }
}
