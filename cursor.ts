/**
 * Moves, hides and shapes the cursor. Positions start at 1, and a count of 0 gives `""`.
 *
 * ```ts
 * import * as cursor from "@konsoru/core/cursor";
 * cursor.moveTo(3, 10) + cursor.up(); // "\x1b[3;10H\x1b[1A"
 * ```
 *
 * @module
 */

import { CHA, CNL, CPL, CUB, CUD, CUF, CUP, CUU } from "./ansi/functions.ts";
import { csi } from "./ansi/sequences.ts";
import { checkBoolean, checkInteger, checkOptions, pick } from "./internal/check.ts";

const MOVE = "move cursor";
/** The blinking form of each shape. The steady one is the next number. */
const SHAPES = { default: 0, block: 1, underline: 3, bar: 5 };

/** Moves the cursor to a row and column. ECMA-48 CUP: `CSI row ; column H`. */
export function moveTo(row: number, column: number): string {
  return CUP(checkInteger(MOVE, "row", row, 1), checkInteger(MOVE, "column", column, 1));
}

/** Moves the cursor to the top left corner. ECMA-48 CUP: `CSI 1 ; 1 H`. */
export function moveToHome(): string {
  return "\x1b[1;1H";
}

/** Moves the cursor within its row. ECMA-48 CHA: `CSI column G`. */
export function moveToColumn(column: number): string {
  return CHA(checkInteger(MOVE, "column", column, 1));
}

/** Moves the cursor up, stopping at the top row. ECMA-48 CUU: `CSI n A`. */
export function up(rows = 1): string {
  return CUU(checkInteger(MOVE, "rows", rows, 0));
}

/** Moves the cursor down, stopping at the bottom row. ECMA-48 CUD: `CSI n B`. */
export function down(rows = 1): string {
  return CUD(checkInteger(MOVE, "rows", rows, 0));
}

/** Moves the cursor right, stopping at the last column. ECMA-48 CUF: `CSI n C`. */
export function forward(columns = 1): string {
  return CUF(checkInteger(MOVE, "columns", columns, 0));
}

/** Moves the cursor left, stopping at the first column. ECMA-48 CUB: `CSI n D`. */
export function backward(columns = 1): string {
  return CUB(checkInteger(MOVE, "columns", columns, 0));
}

/** Moves the cursor to the start of a later row, without scrolling. ECMA-48 CNL: `CSI n E`. */
export function nextLine(rows = 1): string {
  return CNL(checkInteger(MOVE, "rows", rows, 0));
}

/** Moves the cursor to the start of an earlier row. ECMA-48 CPL: `CSI n F`. */
export function previousLine(rows = 1): string {
  return CPL(checkInteger(MOVE, "rows", rows, 0));
}

/** Saves the cursor's position and style. DEC DECSC: `ESC 7`. */
export function savePosition(): string {
  return "\x1b7";
}

/** Goes back to what {@linkcode savePosition} saved. DEC DECRC: `ESC 8`. */
export function restorePosition(): string {
  return "\x1b8";
}

/** Shows the cursor. DEC DECTCEM: `CSI ? 25 h`. */
export function show(): string {
  return "\x1b[?25h";
}

/** Hides the cursor. DEC DECTCEM: `CSI ? 25 l`. */
export function hide(): string {
  return "\x1b[?25l";
}

/**
 * Sets the cursor's shape, steady unless `blink` is true. DEC DECSCUSR, with xterm's bar: `CSI n SP q`.
 *
 * ```ts
 * import { cursor } from "@konsoru/core";
 * cursor.setShape("bar", { blink: true }); // "\x1b[5 q"
 * ```
 */
export function setShape(shape: "default" | "block" | "underline" | "bar", options: { blink?: boolean } = {}): string {
  const blinking = pick("set cursor shape", "shape", shape, SHAPES);
  checkOptions("set cursor shape", options, { blink: checkBoolean });
  return csi([options.blink || shape === "default" ? blinking : blinking + 1], "q", { intermediate: " " });
}

/**
 * Asks where the cursor is, once: no mode turns such reports on or off. `queryCursorPosition` also reads the answer.
 * ECMA-48 DSR: `CSI 6 n`.
 */
export function requestPosition(): string {
  return "\x1b[6n";
}

/** Asks for the rows and columns that the cursor can reach; `querySize` also reads them. xterm XTWINOPS: `CSI 18 t`. */
export function requestSize(): string {
  return "\x1b[18t";
}
