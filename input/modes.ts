// Input modes, which change what a terminal sends: their sequences, and how to turn them off cleanly.

import { DA } from "../ansi/functions.ts";
import { csi, requestMode, resetMode, setMode } from "../ansi/sequences.ts";
import { restorePosition, savePosition } from "../cursor.ts";
import { checkInteger, pick } from "../internal/check.ts";
import { type Undo, undoAll } from "../internal/hooks.ts";
import { runtime } from "../runtime/current.ts";
import type { Interceptor } from "../runtime/runtime.ts";
import type { Mode, ModeChange } from "../terminal/modes.ts";
import { missingBytes, SequenceJoiner } from "../terminal/open_line.ts";
import { ownTerminal } from "../terminal/owner.ts";
import type { InputEvent } from "./events.ts";

/** Which mouse events are reported: presses and the wheel, also moves with a button held, or all moves. */
export type MouseTracking = "click" | "drag" | "motion";

export const MOUSE_MODES: Readonly<Record<MouseTracking, number>> = { click: 1000, drag: 1002, motion: 1003 };
const SGR_MOUSE = 1006;
const ALL_KITTY_FLAGS = 31;

/** Turns on mouse reports, in the SGR encoding. xterm DECSET: `CSI ? 1000 h` (or 1002, 1003), `CSI ? 1006 h`. */
export function enableMouse(tracking: MouseTracking = "click"): string {
  if (tracking === "click") return "\x1b[?1000h\x1b[?1006h";
  return setMode(pick("enable mouse", "tracking", tracking, MOUSE_MODES)) + setMode(SGR_MOUSE);
}

/** It resets only what it has set, since Apple's Terminal is reported to crash on a reset of the other kinds. */
export function mouseMode(tracking: MouseTracking): Mode {
  return { on: enableMouse(tracking), off: resetMode(SGR_MOUSE) + resetMode(MOUSE_MODES[tracking]), reports: true };
}

/** Turns off mouse reports of any kind. xterm DECRST: `CSI ? 1006 l`, and the same for 1003, 1002 and 1000. */
export function disableMouse(): string {
  return "\x1b[?1006l\x1b[?1003l\x1b[?1002l\x1b[?1000l";
}

/** Puts the cursor keys and the keypad in application mode. DEC DECCKM and DECKPAM: `CSI ? 1 h ESC =`. */
export function enableApplicationKeys(): string {
  return "\x1b[?1h\x1b=";
}

/** Puts the cursor keys and the keypad in normal mode. DEC DECCKM and DECKPNM: `CSI ? 1 l ESC >`. */
export function enableNormalKeys(): string {
  return "\x1b[?1l\x1b>";
}

/** Has pasted text marked, so that it is one event. xterm DECSET: `CSI ? 2004 h`. */
export function enableBracketedPaste(): string {
  return "\x1b[?2004h";
}

/** Has pasted text arrive as keys. xterm DECRST: `CSI ? 2004 l`. */
export function disableBracketedPaste(): string {
  return "\x1b[?2004l";
}

/** Turns on reports of the window gaining and losing focus. xterm DECSET: `CSI ? 1004 h`. */
export function enableFocusTracking(): string {
  return "\x1b[?1004h";
}

/** Turns off focus reports. xterm DECRST: `CSI ? 1004 l`. */
export function disableFocusTracking(): string {
  return "\x1b[?1004l";
}

/**
 * Pushes flags of the kitty keyboard protocol, by default all: 1 tells keys apart, 2 adds repeats and releases, 4
 * shifted and base-layout keys, 8 every key, 16 text. kitty's extension: `CSI > flags u`.
 */
export function enableKittyKeyboard(flags: number = ALL_KITTY_FLAGS): string {
  if (flags === ALL_KITTY_FLAGS) return "\x1b[>31u";
  return csi([checkInteger("enable kitty keyboard", "flags", flags, 0, ALL_KITTY_FLAGS)], "u", { prefix: ">" });
}

/** Pops the flags that {@linkcode enableKittyKeyboard} pushed. kitty's extension: `CSI < u`. */
export function disableKittyKeyboard(): string {
  return "\x1b[<u";
}

/** xterm XTMODKEYS: `CSI > 4 ; 2 m` to turn modifyOtherKeys on, and `CSI > 4 m` to put it back. */
export function setModifyOtherKeys(isOn: boolean): string {
  return csi(isOn ? [4, 2] : [4], "m", { prefix: ">" });
}

/** The main and the alternate screen each keep these flags for themselves. */
export function isKitty({ off }: Mode): boolean {
  return off === disableKittyKeyboard();
}

/** The three modes of the alternate screen, among any others, and the full reset. */
const SWITCH = /^(?:(?:\x1b\[|\x9b)\?(?:\d*;)*(?:47|1047|1049)(?:;\d*)*[hl]|\x1bc)$/;

/**
 * Calls `listener` with true before a write that may switch screens, and with false after it. The listener may write:
 * where the program's writes split a sequence or a character, it is called only before the first and after the last.
 */
export function watchScreenSwitches(listener: (isSwitching: boolean) => void): Undo {
  const joiner = new SequenceJoiner();
  const decoder = new TextDecoder();
  let missing = 0;
  let isSwitching = false;
  let isWriting = false;

  const watcher: Interceptor = (write, data, values = []) => {
    if (isWriting) return write();
    const shown = data ?? `${values.filter((value) => typeof value === "string").join(" ")}\n`;
    const isText = typeof shown === "string";
    let switches = false;
    joiner.walk(isText ? shown : decoder.decode(shown), () => {}, (sequence) => switches ||= SWITCH.test(sequence));
    missing = isText ? 0 : missingBytes(shown, missing);
    const isSplit = joiner.isInsideSequence || missing > 0;
    isWriting = true;
    try {
      if (!isSwitching && (switches || isSplit)) listener(isSwitching = true);
      return write();
    } finally {
      if (isSwitching && !isSplit) listener(isSwitching = false);
      isWriting = false;
    }
  };

  return undoAll([runtime().intercept(watcher), ownTerminal().listen({ aroundWrite: watcher })]);
}

/** The milliseconds to wait for a terminal that does not answer. */
export const DRAIN_TIMEOUT = 500;

const ALTERNATE_SCREEN = 1049;
/** The mode that switches screens and clears neither. */
const BARE_ALTERNATE_SCREEN = 47;

function popOnOtherScreen(isOnAlternate: boolean): string {
  const [enter, leave] = [setMode(BARE_ALTERNATE_SCREEN), resetMode(BARE_ALTERNATE_SCREEN)];
  const [there, back] = isOnAlternate ? [leave, enter] : [enter, leave];
  return savePosition() + there + disableKittyKeyboard() + back + restorePosition();
}

/**
 * Turns modes off, and finds out when the terminal has obeyed. Until then it may go on sending their reports, which
 * would reach the shell. A terminal answers in order, so they have all come once it has answered a later request.
 */
export class Drain {
  readonly #popsKitty: boolean;
  #unanswered = 0;

  constructor({ bytes, turnedOff }: ModeChange) {
    this.#popsKitty = turnedOff.some(isKitty);
    this.#send((this.#popsKitty ? csi([], "u", { prefix: "?" }) : "") + bytes);
  }

  get isDone(): boolean {
    return this.#unanswered === 0;
  }

  /** Returns true for an answer to one of its requests. */
  claim(event: InputEvent): boolean {
    if (event.type === "attributes" && event.kind === "primary" && !this.isDone) {
      this.#unanswered--;
    } else if (this.#popsKitty && event.type === "attributes" && event.kind === "keyboard") {
      // Our flags are not on this screen, so a writer that we cannot hear, such as a child, has switched.
      if (event.values[0] === 0) this.#send(requestMode(ALTERNATE_SCREEN));
    } else if (this.#popsKitty && event.type === "mode" && event.mode === ALTERNATE_SCREEN) {
      this.#send(popOnOtherScreen(event.state === "set"));
    } else {
      return false;
    }
    return true;
  }

  #send(bytes: string): void {
    this.#unanswered++;
    ownTerminal().send(bytes + DA());
  }
}
