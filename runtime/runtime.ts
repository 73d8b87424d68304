// What Konsoru needs from Deno, Bun or Node.

export type StreamName = "stdout" | "stderr";

/** A terminal's size, in cells. */
export interface Size {
  /** The width. */
  columns: number;
  /** The height. */
  rows: number;
}

export type Signal = "SIGINT" | "SIGTERM" | "SIGHUP" | "SIGTSTP" | "SIGCONT";

/** Takes a listener or a hook away again. */
export type Undo = () => void;

/**
 * Runs around a write that other code makes to a terminal. `data` is `undefined` where the runtime does not show what
 * is written, which is then whole lines, made from the `values` that the console was given.
 */
export type Interceptor = <T>(write: () => T, data: string | Uint8Array | undefined, values?: unknown[]) => T;

/**
 * When an exit is heard. `"beforeError"` and `"afterError"` come where the runtime prints an error by itself and then
 * runs more of the program, which must not draw over that message.
 */
export type ExitMoment = "last" | "beforeError" | "afterError";

/** How the runtime's `fetch` and its decoders behave. */
export interface HttpTraits {
  /** Whether a request has to go through `fetch`, since node:http would go around a proxy or a mock. */
  needsFetch(url: URL, headers: Headers): boolean;
  /** Whether `fetch` is the first choice anyway, since it may have a proxy that we are not allowed to know of. */
  readonly prefersFetch?: boolean;
  /** What `fetch` would send. Some servers refuse a request that has none. */
  userAgent(): string;
  /** Options that turn off the decoding and the time limit of `fetch`. */
  readonly fetchOptions?: object;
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
  onResize(stream: StreamName, listener: () => void): Undo;
  /**
   * Calls `listener` as the process exits or crashes, perhaps twice. The process can live through a crash, so the
   * listener must leave things fit to go on.
   */
  onExit(listener: (moment: ExitMoment) => void): Undo;
  /** Does nothing for a signal that the system lacks. */
  onSignal(signal: Signal, listener: () => void): Undo;
  /** Whether anyone listens for the signal through `process.on`. */
  hasSignalListener(signal: Signal): boolean;
  /** Sends a signal to this process, or to its whole job as a terminal does. */
  raise(signal: Signal, target: "process" | "job"): void;
  /** Whether the terminal may be opened at this path, and read there without a wait. Never prompts. */
  mayReopenTerminal(path: string): boolean;
  /** Present where a read of stdin goes on after `pause()`. */
  readonly pendingRead?: { keepAlive(isKept: boolean): void };
  /** Resident memory, in bytes. */
  memory(): number;
}
