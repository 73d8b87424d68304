// Takes escape sequences and control characters out of text: all of them, or those that can do harm.

import { checkString } from "../internal/check.ts";
import { ESC } from "./controls.ts";
import { attributesOf, Pen, readLink, sequenceOf, soleCode } from "./pen.ts";
import { scanSequence, walk, withoutSequences } from "./scanner.ts";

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

/** Turns line breaks and tabs into spaces, and drops the other controls, including those that reorder text. */
function withoutControls(text: string): string {
  return text.replace(BREAKS, " ").replace(CONTROLS, "").replace(LONE_SURROGATES, "\ufffd");
}

/** One line with no sequence and no control. */
export function plainText(text: string): string {
  return withoutControls(stripAnsi(text));
}

/** Any character that may be a control. Most text has none, and needs no more work. */
const MAYBE_CONTROL = /[^ -~\xa0-\u061b\u2070-\ud7ff]/;

/** A style or a link in its 7-bit form. Most are one attribute with a number, and have that form already. */
function safeForm(sequence: string): string {
  if (soleCode(sequence, 0, sequence.length) > 0) return sequence;
  const attributes = attributesOf(sequence);
  return attributes?.length ? sequenceOf(attributes.join(";")) : readLink(sequence) ?? "";
}

/** Any character but ESC that may be a control. */
const MAYBE_OTHER_CONTROL = /[^\x1b -~\xa0-\u061b\u2070-\ud7ff]/;

/** Applies the styles at the start of the text that have their safe form already. Returns where it stopped. */
function applySafeStyles(text: string, pen: Pen): number {
  if (MAYBE_OTHER_CONTROL.test(text)) return 0;
  for (let start = text.indexOf(ESC); start >= 0; start = text.indexOf(ESC, start + 1)) {
    const end = scanSequence(text, start);
    if (end < 0 || soleCode(text, start, end) <= 0) return start;
    pen.apply(text, start, end);
  }
  return text.length;
}

/** The styles and links in `text`, in their 7-bit form, and its characters other than controls. */
export function keepStyles(text: string, pen: Pen): string {
  const safeEnd = applySafeStyles(text, pen);
  if (safeEnd === text.length) return text;
  let kept = text.slice(0, safeEnd);
  walk(text.slice(safeEnd), (run) => kept += MAYBE_CONTROL.test(run) ? withoutControls(run) : run, (sequence) => {
    if (pen.apply(sequence)) kept += safeForm(sequence);
  });
  return kept;
}

/**
 * Makes untrusted text safe to print: one line that cannot move the cursor, erase, or reorder its neighbours.
 * Colours, styles and links stay, and are closed at the end. Line breaks and tabs become spaces.
 *
 * ```ts
 * import { sanitize } from "@konsoru/core";
 * sanitize("a\nb\x1b[2J\x1b[31mc"); // "a b\x1b[31mc\x1b[39m"
 * ```
 */
export function sanitize(text: string): string {
  if (!MAYBE_CONTROL.test(checkString("sanitize text", "text", text))) return text;
  const pen = new Pen();
  return keepStyles(text, pen) + pen.close();
}
