import { checkBoolean, checkOptions, type Checks, checkSignal, pick } from "../internal/check.ts";
import { onAbort, type Undo } from "../internal/hooks.ts";
import type { Mode } from "../terminal/modes.ts";
import type { InputEvent } from "./events.ts";
import { type Client, keyboard } from "./keyboard.ts";
import { checkTimeout } from "./parser.ts";
import * as modes from "./modes.ts";

/** Options for {@linkcode readInput}. Each mode is off unless it is asked for. */
export interface ReadInputOptions {
  /** Report the mouse; `true` is `"click"`. */
  mouse?: boolean | modes.MouseTracking;
  /** Report a paste as one event. */
  paste?: boolean;
  /** Report the window gaining and losing focus. */
  focus?: boolean;
  /** Use the kitty keyboard protocol where the terminal has it. Keys then have releases too. */
  kitty?: boolean;
  /** Use xterm's modifyOtherKeys, which tells Ctrl+Enter from Enter. */
  modifyOtherKeys?: boolean;
  /** Put the cursor keys and the keypad in application mode. */
  applicationKeys?: boolean;
  /** With false, Ctrl-C and Ctrl-Z arrive as keys. */
  signals?: boolean;
  /** The milliseconds of silence after which ESC is the Escape key; 50 by default. */
  escapeTimeout?: number;
  /** Ends the loop, with no error. */
  signal?: AbortSignal;
}

export const INPUT_CHECKS: Checks<ReadInputOptions> = {
  mouse: (action, name, value) => typeof value === "boolean" || pick(action, name, value, modes.MOUSE_MODES),
  paste: checkBoolean,
  focus: checkBoolean,
  kitty: checkBoolean,
  modifyOtherKeys: checkBoolean,
  applicationKeys: checkBoolean,
  signals: checkBoolean,
  escapeTimeout: checkTimeout,
  signal: checkSignal,
};

export function modesFor(options: ReadInputOptions): Record<string, Mode> {
  const { mouse, paste, focus, kitty, modifyOtherKeys, applicationKeys } = options;
  return {
    ...mouse && { mouse: modes.mouseMode(mouse === true ? "click" : mouse) },
    ...paste && { paste: { on: modes.enableBracketedPaste(), off: modes.disableBracketedPaste() } },
    ...focus && { focus: { on: modes.enableFocusTracking(), off: modes.disableFocusTracking(), reports: true } },
    ...kitty && { kitty: { on: modes.enableKittyKeyboard(), off: modes.disableKittyKeyboard(), reports: true } },
    ...modifyOtherKeys && { otherKeys: { on: modes.setModifyOtherKeys(true), off: modes.setModifyOtherKeys(false) } },
    ...applicationKeys && { applicationKeys: { on: modes.enableApplicationKeys(), off: modes.enableNormalKeys() } },
  };
}

/** Not an async generator, because one that waits for a key cannot be ended until the key comes. */
class Reader implements AsyncIterableIterator<InputEvent> {
  readonly #client: Client;
  readonly #signal: AbortSignal | undefined;
  readonly #waiting: ((result: IteratorResult<InputEvent, undefined>) => void)[] = [];
  /** Set while it reads. */
  #unlisten: Undo | undefined;
  #isDone = false;
  #drained: Promise<void> | undefined;

  constructor(options: ReadInputOptions) {
    const { signals = true, escapeTimeout, signal } = options;
    this.#client = { modes: modesFor(options), signals, escapeTimeout, notify: () => this.#deliver() };
    this.#signal = signal;
  }

  next(): Promise<IteratorResult<InputEvent, undefined>> {
    if (this.#isDone || this.#signal?.aborted) return this.return();
    return new Promise((resolve) => {
      if (!this.#unlisten) keyboard().join(this.#client);
      // Whoever aborts does not wait, and may use stdin next.
      this.#unlisten ??= onAbort(this.#signal, () => this.#stop(false));
      this.#waiting.push(resolve);
      this.#deliver();
    });
  }

  return(): Promise<IteratorResult<InputEvent, undefined>> {
    return this.#stop(true);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #stop(mayWait: boolean): Promise<IteratorResult<InputEvent, undefined>> {
    const done = { done: true, value: undefined } as const;
    const isReading = this.#unlisten && !this.#isDone;
    this.#unlisten?.();
    this.#isDone = true;
    const waiting = this.#waiting.splice(0);
    if (isReading) this.#drained = keyboard().leave(this.#client, mayWait);
    await this.#drained;
    for (const resolve of waiting) resolve(done);
    return done;
  }

  #deliver(): void {
    while (this.#waiting.length > 0) {
      const value = keyboard().take();
      if (!value) return void (keyboard().hasEnded && this.return());
      this.#waiting.shift()!({ done: false, value });
    }
  }
}

/**
 * The events from stdin, in raw mode if it is a terminal, until the loop is left or stdin ends. Raw mode and every mode
 * that it sets are undone however the loop or the process ends, and around Ctrl-Z. Keys that it has not yet given out
 * are left for the next reader.
 *
 * ```ts
 * import { matches, readInput } from "@konsoru/core";
 * for await (const event of readInput({ mouse: "drag", paste: true })) {
 *   if (matches(event, "q")) break;
 *   console.log(event);
 * }
 * ```
 */
export function readInput(options: ReadInputOptions = {}): AsyncIterableIterator<InputEvent> {
  checkOptions("read input", options, INPUT_CHECKS);
  return new Reader(options);
}
