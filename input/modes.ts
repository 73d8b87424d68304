// Sequences that change what a terminal sends.

import { checkInteger, pick } from "../internal/check.ts";
import { ESC } from "../ansi/controls.ts";
import { csi, resetMode, setMode } from "../ansi/sequences.ts";

/** Which mouse events are reported: presses and the wheel, also moves with a button held, or all moves. */
export type MouseTracking = "click" | "drag" | "motion";

export const MOUSE_MODES: Readonly<Record<MouseTracking, number>> = { click: 1000, drag: 1002, motion: 1003 };
const SGR_MOUSE = 1006;
const CURSOR_KEYS = 1;
const FOCUS = 1004;
const PASTE = 2004;
const ALL_KITTY_FLAGS = 31;

/** Turns on mouse reports, in the SGR encoding. xterm DECSET: `CSI ? 1000 h` (or 1002, 1003), `CSI ? 1006 h`. */
export function enableMouse(tracking: MouseTracking = "click"): string {
  return setMode(pick("enable mouse", "tracking", tracking, MOUSE_MODES)) + setMode(SGR_MOUSE);
}

/** Turns off mouse reports of any kind. xterm DECRST: `CSI ? 1006 l`, and the same for 1003, 1002 and 1000. */
export function disableMouse(): string {
  return [...Object.values(MOUSE_MODES), SGR_MOUSE].reverse().map(resetMode).join("");
}

/** Puts the cursor keys and the keypad in application mode. DEC DECCKM and DECKPAM: `CSI ? 1 h ESC =`. */
export function enableApplicationKeys(): string {
  return `${setMode(CURSOR_KEYS)}${ESC}=`;
}

/** Puts the cursor keys and the keypad in normal mode. DEC DECCKM and DECKPNM: `CSI ? 1 l ESC >`. */
export function enableNormalKeys(): string {
  return `${resetMode(CURSOR_KEYS)}${ESC}>`;
}

/** Has pasted text marked, so that it is one event. xterm DECSET: `CSI ? 2004 h`. */
export function enableBracketedPaste(): string {
  return setMode(PASTE);
}

/** Has pasted text arrive as keys. xterm DECRST: `CSI ? 2004 l`. */
export function disableBracketedPaste(): string {
  return resetMode(PASTE);
}

/** Turns on reports of the window gaining and losing focus. xterm DECSET: `CSI ? 1004 h`. */
export function enableFocusTracking(): string {
  return setMode(FOCUS);
}

/** Turns off focus reports. xterm DECRST: `CSI ? 1004 l`. */
export function disableFocusTracking(): string {
  return resetMode(FOCUS);
}

/**
 * Pushes flags of the kitty keyboard protocol, by default all: 1 tells keys apart, 2 adds repeats and releases, 4
 * shifted and base-layout keys, 8 every key, 16 text. kitty's extension: `CSI > flags u`.
 */
export function enableKittyKeyboard(flags: number = ALL_KITTY_FLAGS): string {
  return csi([checkInteger("enable kitty keyboard", "flags", flags, 0, ALL_KITTY_FLAGS)], "u", { prefix: ">" });
}

/** Pops the flags that {@linkcode enableKittyKeyboard} pushed. kitty's extension: `CSI < u`. */
export function disableKittyKeyboard(): string {
  return csi([], "u", { prefix: "<" });
}

/** xterm XTMODKEYS: `CSI > 4 ; 2 m` to turn modifyOtherKeys on, and `CSI > 4 m` to put it back. */
export function setModifyOtherKeys(isOn: boolean): string {
  return csi(isOn ? [4, 2] : [4], "m", { prefix: ">" });
}
