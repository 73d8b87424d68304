// What Konsoru needs from Deno, Bun or Node.

import type { Undo } from "../internal/hooks.ts";

export type StreamName = "stdout" | "stderr";

/** A terminal's size, in cells. */
export interface Size {
  /** The width. */
  columns: number;
  /** The height. */
  rows: number;
}

export type Signal = "SIGINT" | "SIGTERM" | "SIGHUP" | "SIGTSTP" | "SIGBREAK";

/**
 * Runs around a write that other code makes to a terminal. `data` is `undefined` where the runtime does not show what
 * is written, which is then whole lines, made from the `values` that the console was given.
 */
export type Interceptor = <T>(write: () => T, data: string | Uint8Array | undefined, values?: unknown[]) => T;

/** A call of the console on Deno or Bun, which format the values themselves. */
export interface ConsoleCall {
  readonly method: string;
  readonly values: unknown[];
  /** Makes the call, with what `values` holds by then. */
  readonly print: () => unknown;
}

/** Returns true if it has taken the output. The wrapper then ends the call as if it had been written. */
export type Divert = (output: string | Uint8Array | ConsoleCall) => boolean;

/** Hears of what the program does that may reach its terminal. */
export interface WriterListener {
  /** The standard streams that are the terminal. */
  readonly streams: readonly StreamName[];
  /** Is asked first, wherever a write can be withheld. */
  readonly divert: Divert;
  /** Runs around a write that is over when it returns. */
  readonly aroundWrite: Interceptor;
  /** Runs around a synchronous child or prompt. A child that does not inherit the terminal can still open /dev/tty. */
  aroundChild<T>(run: () => T, inherits: boolean): T;
  /** Called just before a child, a worker or an asynchronous write starts. */
  onWriter(isRunning: () => boolean, inherits: boolean): void;
  /** Something is about to write, and cannot be wrapped in time. */
  onUncapturedWrite(): void;
  /** Called after a synchronous sleep. Without it, those functions are not wrapped. */
  readonly afterSleep: (() => void) | undefined;
}

/** A repeating timer. It does not keep the process alive unless it is told to. */
export interface Ticker {
  stop(): void;
  keepAlive(): void;
}

/** What it takes to read /proc. Each method throws where it cannot, and none prompts. */
export interface ProcFiles {
  read(path: string): string;
  list(path: string): string[];
  readLink(path: string): string;
}

/**
 * When an exit is heard. `"beforeError"` and `"afterError"` come where the runtime prints an error by itself and then
 * runs more of the program, which must not draw over that message.
 */
export type ExitMoment = "last" | "beforeError" | "afterError";

/** How the runtime's `fetch` and its decoders behave. */
export interface HttpTraits {
  /** Whether the global `fetch` is still the runtime's own, and no mock or wrapper. */
  isFetchOwn(): boolean;
  /** Where `fetch` gets its proxy from. */
  readonly proxyFrom?: "variables" | "dispatcher";
  /** Whether `fetch` sends a `Host` header of the caller's. */
  readonly fetchSendsHost?: boolean;
  /** Whether `fetch` is the first choice for a request that has no body. */
  readonly prefersFetch?: boolean;
  /** Whether node:http is unfit to send a body. */
  readonly uploadsByFetch?: boolean;
  /** What `fetch` would send. Some servers refuse a request that has none. */
  userAgent(): string;
  /** Options that turn off the decoding and the time limit of `fetch`. */
  readonly fetchOptions?: object;
  /** What `fetch` does wrong with a stream as the body. */
  readonly fetchStreamFault?: "keepsCopy" | "dropsLength" | "dropsUnsent";
  /** Whether `fetch` sends the rest of a body after the whole answer has come. */
  readonly fetchSendsAfterAnswer?: boolean;
  /** More options for a request of node:http. */
  readonly nodeHttpOptions?: object;
  /** Whether `fetch` always undoes a `Content-Encoding`. */
  readonly fetchDecodes: boolean;
  /** Whether `fetch` fails for a chunked body that lacks its last chunk. */
  readonly fetchChecksChunks: boolean;
  /** Whether node:zlib takes a Brotli stream that is cut for a whole one. */
  readonly acceptsCutBrotli?: boolean;
}

export interface Runtime {
  readonly http: HttpTraits;
  /** On Windows its build number, or 0 if that may not be read. Elsewhere `undefined`. */
  windowsBuild(): number | undefined;
  /** A variable's value. Never prompts: one that may not be read is `undefined`. */
  env(name: string): string | undefined;
  mayReadEnv(name: string): boolean;
  /** Whether the runtime allows this use of a path without a prompt. The system may still refuse. */
  mayAccess(access: "read" | "write", path: string): boolean;
  /** The system's own file locks, which end with their process. Both methods throw where a file cannot have one. */
  readonly fileLocks?: { hold(path: string): Undo; isHeld(path: string): boolean };
  isTerminal(stream: StreamName | "stdin"): boolean;
  /** A terminal's size at this moment, also inside a loop that never yields. It may be 0 by 0. */
  size(stream: StreamName): Size | undefined;
  /** Writes all of `text` before it returns, past any interceptor. A stream that has closed takes it in silence. */
  write(stream: StreamName, text: string): void;
  /** Passes what `console` and the standard streams send to a terminal through `interceptor`. */
  intercept(interceptor: Interceptor): Undo;
  /** Does the same, and also tells `listener` of each child, worker and direct write from now on. */
  watchWriters(listener: WriterListener): Undo;
  /** Whether a worker is running that may write to one of these streams. False where that cannot be found out. */
  hasWorker(streams: readonly StreamName[]): boolean;
  /** Present where the runtime itself tells whether any child is running. */
  readonly hasChild?: () => boolean;
  /**
   * Has `text` written to a terminal if a signal ends or stops the process, without a signal listener on this thread.
   * Returns the function that calls that off, or `undefined` where there can be no guard. With `mustOutlive`, only a
   * guard that also acts after SIGKILL will do.
   */
  startGuard(text: string, stream: StreamName, mustOutlive?: boolean): Undo | undefined;
  /** Present where a guard hides a top-level `await` that can never end. Ends what is left of the stopped guards. */
  readonly dropGuards?: () => void;
  /** Gives a ticker where `setInterval` would change how the program ends. */
  readonly startTicker?: (milliseconds: number, tick: () => void) => Ticker | undefined;
  /** Present where a timer is a number, and can still be told not to keep the process alive. */
  readonly setTimerRef?: (timer: number, keepsAlive: boolean) => void;
  readonly procFiles?: ProcFiles;
  onResize(stream: StreamName, listener: () => void): Undo;
  /**
   * Calls `listener` as the process exits or crashes, perhaps twice. The process can live through a crash, so the
   * listener must leave things fit to go on.
   */
  onExit(listener: (moment: ExitMoment) => void): Undo;
  /** The signals that can end or stop the process here, and that we can hear and raise. */
  signals(): readonly Signal[];
  onSignal(signal: Signal, listener: () => void): Undo;
  /** Whether `process.listenerCount` counts our listeners. */
  readonly showsSignalListeners?: boolean;
  /** Whether anyone on this thread listens for the signal. */
  hasSignalListener(signal: Signal): boolean;
  /** Sends a signal to this process, or to its whole job as a terminal does. */
  raise(signal: Signal, target: "process" | "job"): void;
  /** Present where `raise` may be kept from the rest of the job. */
  readonly maySignalJob?: () => boolean;
  /** Whether the terminal may be opened at this path, and read there without a wait. Never prompts. */
  mayReopenTerminal(path: string): boolean;
  /** Present where a read of stdin goes on after `pause()`. */
  readonly pendingRead?: { keepAlive(isKept: boolean): void };
  /** The CPU time that the process has used, in milliseconds. */
  cpuTime(): number;
  /** Resident memory, in bytes. */
  memory(): number;
}
