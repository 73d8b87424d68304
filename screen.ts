/**
 * Clears and scrolls the screen, and sets the title, the clipboard and the taskbar. No mode turns cursor reports on or
 * off: ask for one with `queryCursorPosition`.
 *
 * ```ts
 * import * as screen from "@konsoru/core/screen";
 * screen.useAlternateBuffer() + screen.clearScreen(); // "\x1b[?1049h\x1b[2J"
 * ```
 *
 * @module
 */

import { CSI, OSC, ST } from "./ansi/controls.ts";
import { DL, IL, SD, SU } from "./ansi/functions.ts";
import { osc } from "./ansi/sequences.ts";
import { checkFinite, checkInteger, checkString, pick, reject } from "./internal/check.ts";
import { requestSize } from "./cursor.ts";

const PROGRESS_STATES = { none: 0, normal: 1, error: 2, indeterminate: 3, paused: 4 };

/** Erases the screen, and leaves the cursor where it is. ECMA-48 ED: `CSI 2 J`. */
export function clearScreen(): string {
  return "\x1b[2J";
}

/** Erases the cursor's row. ECMA-48 EL: `CSI 2 K`. */
export function clearLine(): string {
  return "\x1b[2K";
}

/** Erases from the cursor to the end of the screen. ECMA-48 ED: `CSI 0 J`. */
export function clearToEndOfScreen(): string {
  return "\x1b[0J";
}

/** Erases from the cursor to the end of its row. ECMA-48 EL: `CSI 0 K`. */
export function clearToEndOfLine(): string {
  return "\x1b[0K";
}

/** Erases from the start of the screen through the cursor. ECMA-48 ED: `CSI 1 J`. */
export function clearToBeginningOfScreen(): string {
  return "\x1b[1J";
}

/** Erases from the start of the row through the cursor. ECMA-48 EL: `CSI 1 K`. */
export function clearToBeginningOfLine(): string {
  return "\x1b[1K";
}

/** Erases the rows that have scrolled off the screen. xterm's extension of ED: `CSI 3 J`. */
export function clearScrollback(): string {
  return "\x1b[3J";
}

/** Moves the content up, with blank rows below. ECMA-48 SU: `CSI n S`. */
export function scrollUp(rows = 1): string {
  return SU(checkInteger("scroll", "rows", rows, 0));
}

/** Moves the content down, with blank rows above. ECMA-48 SD: `CSI n T`. */
export function scrollDown(rows = 1): string {
  return SD(checkInteger("scroll", "rows", rows, 0));
}

/** Limits scrolling to two rows or more, and moves the cursor home. DEC DECSTBM: `CSI top ; bottom r`. */
export function setScrollRegion(top: number, bottom: number): string {
  checkInteger("set scroll region", "top", top, 1);
  return `${CSI}${top};${checkInteger("set scroll region", "bottom", bottom, top + 1)}r`;
}

/** Lets the whole screen scroll, and moves the cursor home. DEC DECSTBM: `CSI r`. */
export function resetScrollRegion(): string {
  return "\x1b[r";
}

/** Inserts blank rows at the cursor. ECMA-48 IL: `CSI n L`. */
export function insertLines(count = 1): string {
  return IL(checkInteger("insert lines", "count", count, 0));
}

/** Deletes rows from the cursor down. ECMA-48 DL: `CSI n M`. */
export function deleteLines(count = 1): string {
  return DL(checkInteger("delete lines", "count", count, 0));
}

/** Saves the cursor and switches to a blank screen with no scrollback. xterm DECSET: `CSI ? 1049 h`. */
export function useAlternateBuffer(): string {
  return "\x1b[?1049h";
}

/** Brings back the main screen and its cursor. xterm DECRST: `CSI ? 1049 l`. */
export function useMainBuffer(): string {
  return "\x1b[?1049l";
}

/** Sets the window's title, as plain text. xterm OSC 2: `OSC 2 ; title ST`. */
export function setTitle(title: string): string {
  return osc(2, checkString("set title", "title", title));
}

/** Sets the name of the icon or tab, as plain text. xterm OSC 1: `OSC 1 ; name ST`. */
export function setIconName(name: string): string {
  return osc(1, checkString("set icon name", "name", name));
}

/** Asks for the screen's rows and columns, as `cursor.requestSize` does. xterm XTWINOPS: `CSI 18 t`. */
export function requestScreenSize(): string {
  return requestSize();
}

/** Holds back painting, so that a frame appears all at once. An extension of DECSET: `CSI ? 2026 h`. */
export function beginSynchronizedUpdate(): string {
  return "\x1b[?2026h";
}

/** Paints what was held back. An extension of DECRST: `CSI ? 2026 l`. */
export function endSynchronizedUpdate(): string {
  return "\x1b[?2026l";
}

/**
 * Shows progress on the tab or in the taskbar; `"none"` takes it away. ConEmu's extension of OSC:
 * `OSC 9 ; 4 ; state ; percent ST`.
 *
 * ```ts
 * import { screen } from "@konsoru/core";
 * screen.setProgress("normal", 42.5); // "\x1b]9;4;1;42\x1b\\"
 * ```
 */
export function setProgress(state: "none" | "normal" | "error" | "indeterminate" | "paused", percent = 0): string {
  const code = pick("set progress", "state", state, PROGRESS_STATES);
  if (checkFinite("set progress", "percent", percent, 0) > 100) {
    reject("set progress", "percent", "100 or less", percent, RangeError);
  }
  return `${OSC}9;4;${code};${Math.floor(percent)}${ST}`;
}

/** Puts text on the clipboard, where the terminal allows it. xterm OSC 52: `OSC 52 ; c ; base64 ST`. */
export function setClipboard(text: string): string {
  const bytes = new TextEncoder().encode(checkString("set clipboard", "text", text));
  return osc(52, "c", btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")));
}
