/**
 * All 162 control functions of ECMA-48 (5th edition, 8.3) by mnemonic, builders for other sequences, and a tokenizer.
 * Functions without parameters are constants. A count of 0 gives `""`.
 *
 * ```ts
 * import { CUP, ED } from "@konsoru/core/ansi";
 * ED(2) + CUP(3, 10); // "\x1b[2J\x1b[3;10H"
 * ```
 *
 * @module
 */

export * from "./ansi/controls.ts";
export * from "./ansi/functions.ts";
export { type Token, tokenize } from "./ansi/scanner.ts";
export { csi, type CsiOptions, dcs, osc, requestMode, resetMode, setMode } from "./ansi/sequences.ts";
