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

export * from "./ansi/control_code.ts";
export * from "./ansi/controls.ts";
export * from "./ansi/device.ts";
export * from "./ansi/editing.ts";
export * from "./ansi/movement.ts";
export * from "./ansi/presentation.ts";
export * from "./ansi/sequences.ts";
export * from "./ansi/tokenize.ts";
