// A full screen: when it draws, and how its events are given out.

import type { InputEvent } from "../input/events.ts";
import { InputIterator } from "../input/iterator.ts";
import { matches } from "../input/keys.ts";
import { INPUT_CHECKS, type ReadInputOptions } from "../input/read.ts";
import { checkFunction, checkInteger, checkOptions, type Checks, reject } from "../internal/check.ts";
import { onAbort, type Undo } from "../internal/hooks.ts";
import { processWide } from "../runtime/current.ts";
import type { Size } from "../runtime/runtime.ts";
import {
  asOutput,
  checkDestination,
  isBacklogged,
  type NodeWritable,
  obeysEscapes,
  styleTraitsOf,
} from "../terminal/adapt.ts";
import { isSameSize, type Output, usableSize } from "../terminal/output.ts";
import { stderr, stdout } from "../terminal/standard.ts";
import { createStyleReader } from "./cell_style.ts";
import { Painter, type Position } from "./painter.ts";
import { FrameScheduler } from "./scheduler.ts";
import { Session } from "./session.ts";

/** Options for {@linkcode fullscreen}: those of `readInput`, and where to draw. */
export interface FullscreenOptions extends ReadInputOptions {
  /** The terminal to draw on. By default it is stdout, or stderr if only that is a terminal. */
  output?: Output | NodeWritable;
}

/** Styled text for the whole window: a string, an array of lines, or a function of the window's size that gives either. */
export type Frame = string | readonly string[] | ((size: Size) => string | readonly string[]);

/** Options for {@linkcode Screen.draw}. */
export interface DrawOptions {
  /** Shows the cursor in this cell. Without it, the cursor is hidden. */
  cursor?: Position;
}

/** An open full screen. A `for await` loop over it gives the events of `readInput`, and closes it at its end. */
export interface Screen extends AsyncIterable<InputEvent>, Disposable {
  /** The size of the window now. */
  readonly size: Size;
  /**
   * Shows a frame, or with none the last one again. Many calls in one tick make one frame. A function is also called
   * again after a resize, {@linkcode suspend} or Ctrl-Z.
   */
  draw(frame?: Frame, options?: DrawOptions): void;
  /** Paints every cell again, as Ctrl-L does. */
  redraw(): void;
  /** Gives the normal screen and the keys to `run`, such as an editor, and comes back when it has settled. */
  suspend<T>(run: () => T): Promise<Awaited<T>>;
  /** Gives the terminal back, prints the output that was held, and ends the loop. A second call does nothing. */
  close(): void;
}

const DRAW = "draw frame";
const DRAW_CHECKS: Checks<DrawOptions> = {
  cursor(action, name, value) {
    // An event of the mouse will do, so other members are no error.
    for (const key of ["row", "column"]) checkInteger(action, `${name}.${key}`, Object(value)[key], 1);
  },
};

function checkText(name: string, text: unknown): string | readonly string[] {
  if (typeof text === "string") return text;
  if (!Array.isArray(text)) reject(DRAW, name, "a string or an array of lines", text);
  const wrong = text.findIndex((line) => typeof line !== "string");
  return wrong < 0 ? text : reject(DRAW, `line ${wrong + 1} of ${name}`, "a string", text[wrong]);
}

/** Exactly one line for each row. An entry of an array may hold several, as a box does. */
function linesOf(text: string | readonly string[], rows: number): string[] {
  const lines: string[] = [];
  for (const part of typeof text === "string" ? [text] : text) {
    if (lines.length === rows) break;
    if (part.includes("\n")) lines.push(...part.split("\n", rows - lines.length));
    else lines.push(part);
  }
  while (lines.length < rows) lines.push("");
  return lines;
}

function openScreens(): Set<Screen> {
  return processWide("screens@1", () => new Set());
}

class OpenScreen implements Screen {
  readonly #output: Output;
  readonly #session: Session;
  readonly #scheduler: FrameScheduler;
  readonly #events: InputIterator;
  #frame: Frame = "";
  #cursor: Position | undefined;
  /** Missing when nothing is known of what the window shows. */
  #painter: Painter | undefined;
  #suspensions = 0;
  #stopOnAbort: Undo | undefined;
  #hasLoop = false;

  constructor(output: Output, options: ReadInputOptions) {
    this.#output = output;
    this.#scheduler = new FrameScheduler(() => this.#paint(), () => isBacklogged(output));
    const session = this.#session = new Session(output, options, {
      onBlank: () => this.redraw(),
      onEvent: (event) => void (matches(event, "ctrl+l") && this.redraw()),
      onInput: () => this.#events.deliver(),
      onCrash: () => this.close(),
    });
    this.#events = new InputIterator({
      take: () => session.take(),
      hasEnded: () => session.hasInputEnded,
      close: (mayWait) => {
        openScreens().delete(this);
        this.#stopOnAbort?.();
        this.#scheduler.cancel();
        return session.close(mayWait);
      },
    });
    if (options.signal?.aborted) this.close();
    else this.#open(options.signal);
  }

  get size(): Size {
    return usableSize(this.#output.size());
  }

  draw(frame?: Frame, options?: DrawOptions): void {
    if (frame !== undefined && typeof frame !== "function") checkText("the frame", frame);
    if (options !== undefined) checkOptions(DRAW, options, DRAW_CHECKS);
    if (this.#events.isClosed) return;
    if (frame !== undefined || options !== undefined) {
      this.#cursor = options?.cursor && { row: options.cursor.row, column: options.cursor.column };
    }
    this.#frame = frame ?? this.#frame;
    this.#scheduler.request();
  }

  redraw(): void {
    this.#painter = undefined;
    this.draw();
  }

  suspend<T>(run: () => T): Promise<Awaited<T>> {
    checkFunction("suspend screen", "run", run);
    return this.#suspend(run);
  }

  close(): void {
    this.#events.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.asyncIterator](): AsyncIterator<InputEvent> {
    this.#hasLoop = true;
    return this.#events;
  }

  #open(signal: AbortSignal | undefined): void {
    openScreens().add(this);
    this.#stopOnAbort = onAbort(signal, () => this.close());
    try {
      this.#session.open();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async #suspend<T>(run: () => T): Promise<Awaited<T>> {
    this.#suspensions++;
    try {
      const drained = this.#session.leave(true);
      if (drained) await drained;
      return await run();
    } finally {
      if (--this.#suspensions === 0 && !this.#events.isClosed) {
        this.#session.enter();
        this.#events.deliver();
      }
    }
  }

  #paint(): void {
    if (!this.#session.isShown) return;
    try {
      const { size } = this;
      const frame = this.#frame;
      const text = typeof frame === "function" ? checkText("the function's result", frame({ ...size })) : frame;
      // The function may have closed the screen.
      if (!this.#session.isShown) return;
      if (!isSameSize(size, this.#painter?.size)) {
        this.#painter = new Painter(size, createStyleReader(this.#output.colorLevel, styleTraitsOf(this.#output)));
      }
      this.#session.write(this.#painter!.paint(linesOf(text, size.rows), this.#cursor));
    } catch (error) {
      if (this.#hasLoop) this.#events.errors.push(error);
      this.close();
      if (!this.#hasLoop) throw error;
    }
  }
}

/**
 * Opens the alternate screen, hides the cursor and reads keys. The terminal is given back however the program ends,
 * and around Ctrl-Z. What the program prints meanwhile appears after the close. If stdin is a pipe, the keys come from
 * the terminal. It throws if there is no terminal, or if another screen is open.
 *
 * ```ts
 * import { matches, stdout } from "@konsoru/core";
 * import { fullscreen } from "@konsoru/core/fullscreen";
 *
 * if (stdout.isTerminal) {
 *   const screen = fullscreen();
 *   screen.draw(({ columns, rows }) => `This window is ${columns}x${rows}. Press q.`);
 *   for await (const event of screen) if (matches(event, "q")) break;
 * }
 * ```
 */
export function fullscreen(options: FullscreenOptions = {}): Screen {
  const action = "open full screen";
  checkOptions(action, options, { ...INPUT_CHECKS, output: checkDestination });
  const output = asOutput(options.output ?? (stdout.isTerminal ? stdout : stderr));
  if (!output.isTerminal) {
    throw new Error(
      `Cannot ${action}: ${options.output ? "output is not" : "neither stdout nor stderr is"} a terminal`,
    );
  }
  if (!obeysEscapes(output)) {
    throw new Error(`Cannot ${action}: the terminal cannot move its cursor, since TERM is dumb`);
  }
  if (openScreens().size > 0) throw new Error(`Cannot ${action}: another one is already open; close that first`);
  return new OpenScreen(output, options);
}
