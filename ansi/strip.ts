import { checkString } from "../internal/check.ts";
import { withoutSequences } from "./scanner.ts";

/**
 * Removes every escape sequence. Line breaks, tabs and other single controls stay.
 *
 * ```ts
 * import { stripAnsi } from "@konsoru/core";
 * stripAnsi("\x1b[31mred\x1b[39m"); // "red"
 * ```
 */
export function stripAnsi(text: string): string {
  return withoutSequences(checkString("strip text", "text", text));
}

const BREAKS = /\r\n|[\t-\r\x85\u2028\u2029]/g;
const CONTROLS = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
// Under the `u` flag a whole pair is one character, which this range does not match.
const LONE_SURROGATES = /[\ud800-\udfff]/gu;

/** Turns breaks and tabs into spaces, and drops the other controls, those that reorder text among them. */
export function withoutControls(text: string): string {
  return text.replace(BREAKS, " ").replace(CONTROLS, "").replace(LONE_SURROGATES, "\ufffd");
}

/** One line with no sequence and no control. */
export function plainText(text: string): string {
  return withoutControls(stripAnsi(text));
}
