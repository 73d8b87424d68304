import { checkString } from "../internal/check.ts";
import { findSequence, introducerAt, scanSequence } from "./scanner.ts";

/** A piece of terminal output. */
export interface Token {
  /** `"control"` is one C0 or C1 character, `"escape"` a short escape, `"invalid"` a broken or unfinished sequence. */
  type: "text" | "control" | "escape" | "csi" | "osc" | "dcs" | "apc" | "pm" | "sos" | "invalid";
  /** The characters, as they stood. */
  text: string;
}

const TYPES: Record<number, Token["type"]> = {
  0x1b: "escape",
  0x90: "dcs",
  0x98: "sos",
  0x9b: "csi",
  0x9d: "osc",
  0x9e: "pm",
  0x9f: "apc",
};

/**
 * Splits terminal output into text, controls and sequences, 7- or 8-bit. The tokens' texts, joined, are the input.
 *
 * ```ts
 * import { ansi } from "@konsoru/core";
 * ansi.tokenize("\x1b[1mhi\n").map((token) => token.type); // ["csi", "text", "control"]
 * ```
 */
export function tokenize(text: string): Token[] {
  checkString("tokenize", "text", text);
  const tokens: Token[] = [];
  for (let from = 0; from < text.length;) {
    const start = findSequence(text, from);
    const between = text.slice(from, start < 0 ? text.length : start);
    between.split(/([\x00-\x1f\x7f-\x9f])/).forEach((piece, index) => {
      if (piece) tokens.push({ type: index % 2 ? "control" : "text", text: piece });
    });
    if (start < 0) break;
    const end = scanSequence(text, start);
    from = end < 0 ? ~end : end;
    tokens.push({ type: end < 0 ? "invalid" : TYPES[introducerAt(text, start)]!, text: text.slice(start, from) });
  }
  return tokens;
}
