import { checkBoolean, checkOptions, type Checks, checkSignal, pick } from "../internal/check.ts";
import { onAbort, type Undo } from "../internal/hooks.ts";
import type { Mode } from "../terminal/modes.ts";
import type { InputEvent } from "./events.ts";
import { InputIterator } from "./iterator.ts";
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
  const { signals = true, escapeTimeout, signal } = options;
  const client: Client = { modes: modesFor(options), signals, escapeTimeout, notify: () => events.deliver() };
  /** Set once it reads. */
  let stopOnAbort: Undo | undefined;
  const events: InputIterator = new InputIterator({
    take() {
      if (signal?.aborted) return void events.close();
      if (!stopOnAbort) keyboard().join(client);
      stopOnAbort ??= onAbort(signal, () => events.close());
      return keyboard().take();
    },
    hasEnded: () => keyboard().hasEnded,
    close(mayWait) {
      stopOnAbort?.();
      return stopOnAbort && keyboard().leave(client, mayWait);
    },
  });
  return events;
}
