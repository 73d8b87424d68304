// Questions to the terminal. Keys that are typed meanwhile are kept for the next reader.

import { osc, requestMode } from "../ansi/sequences.ts";
import { getPaletteColor } from "../color.ts";
import { requestPosition, requestSize } from "../cursor.ts";
import { checkOptions, checkSignal } from "../internal/check.ts";
import { onAbort } from "../internal/hooks.ts";
import { runtime } from "../runtime/current.ts";
import type { Size } from "../runtime/runtime.ts";
import type { Rgb } from "../style/colors.ts";
import { isDumb } from "../terminal/detect.ts";
import { ownTerminal } from "../terminal/owner.ts";
import type { InputEvent, ModeState } from "./events.ts";
import { type Client, keyboard, terminalStream } from "./keyboard.ts";
import { checkTimeout, startInputTimeout } from "./parser.ts";

/** Options for a query. It gives `undefined` on a timeout or an abort, and at once where there is no terminal. */
export interface QueryOptions {
  /** The milliseconds to wait for the answer; 500 by default. */
  timeout?: number;
  /** Stops the wait. */
  signal?: AbortSignal;
}

const DEFAULT_TIMEOUT = 500;

function ask<T>(
  request: string,
  options: QueryOptions,
  read: (event: InputEvent) => T | false,
): Promise<T | undefined> {
  checkOptions("query terminal", options, { timeout: checkTimeout, signal: checkSignal });
  const stream = terminalStream();
  if (!stream || isDumb(runtime()) || options.signal?.aborted) return Promise.resolve(undefined);

  return new Promise((resolve) => {
    let answer: T | undefined;
    const client: Client = {
      expectsCursor: request === requestPosition(),
      claim: (event) => answer === undefined && (answer = read(event) || undefined) !== undefined,
      notify: () => void ((answer !== undefined || keyboard().hasEnded) && finish()),
    };
    const cancelTimeout = startInputTimeout(options.timeout ?? DEFAULT_TIMEOUT, finish);
    const unlisten = onAbort(options.signal, finish);

    function finish(): void {
      cancelTimeout();
      unlisten();
      keyboard().leave(client);
      resolve(answer);
    }

    keyboard().join(client);
    ownTerminal().send(request);
  });
}

/**
 * Where the cursor is, from 1.
 *
 * ```ts
 * import { queryCursorPosition } from "@konsoru/core";
 * const position = await queryCursorPosition();
 * console.log(position ? `Row ${position.row}` : "No answer");
 * ```
 */
export function queryCursorPosition(options: QueryOptions = {}): Promise<{ row: number; column: number } | undefined> {
  return ask(
    requestPosition(),
    options,
    (event) => event.type === "cursor" && { row: event.row, column: event.column },
  );
}

/** The size, as the terminal itself tells it. `stdout.size()` is quicker, where a tty knows it. */
export function querySize(options: QueryOptions = {}): Promise<Size | undefined> {
  return ask(
    requestSize(),
    options,
    (event) => event.type === "resize" && inOrder(event),
  );
}

/** tmux 3.3 gives the columns where the rows belong. */
function inOrder({ columns, rows }: Size): Size {
  const known = runtime().size(terminalStream()!);
  return known?.columns === rows && known.rows === columns ? { columns: rows, rows: columns } : { columns, rows };
}

/** The default background colour. xterm OSC 11: `OSC 11 ; ? ST`. */
export function queryBackgroundColor(options: QueryOptions = {}): Promise<Rgb | undefined> {
  return ask(osc(11, "?"), options, (event) => event.type === "color" && event.target === "background" && event.color);
}

/** A palette entry's colour. */
export function queryPaletteColor(index: number, options: QueryOptions = {}): Promise<Rgb | undefined> {
  return ask(
    getPaletteColor(index),
    options,
    (event) => event.type === "color" && event.index === index && event.color,
  );
}

/** The state of a DEC private mode, such as 2026. */
export function queryMode(mode: number, options: QueryOptions = {}): Promise<ModeState | undefined> {
  return ask(
    requestMode(mode),
    options,
    (event) => event.type === "mode" && event.private && event.mode === mode && event.state,
  );
}
