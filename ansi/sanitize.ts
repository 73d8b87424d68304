import { checkString } from "../internal/check.ts";
import { readLink } from "./hyperlink.ts";
import { Pen } from "./pen.ts";
import { walk } from "./scanner.ts";
import { attributesOf, sequenceOf } from "./sgr.ts";
import { withoutControls } from "./strip.ts";

const SUSPECT = /[^ -~\xa0-\u061b\u2070-\ud7ff]/;

/** The styles and links in `text`, in their 7-bit form, and its characters other than controls. */
export function keepStyles(text: string, pen: Pen): string {
  let kept = "";
  walk(text, (run) => kept += SUSPECT.test(run) ? withoutControls(run) : run, (sequence) => {
    const attributes = attributesOf(sequence);
    if (pen.apply(sequence)) kept += attributes?.length ? sequenceOf(attributes.join(";")) : readLink(sequence) ?? "";
  });
  return kept;
}

/**
 * Makes a stranger's text safe to print: one line that cannot move the cursor, erase, or reorder its neighbours.
 * Colours, styles and links stay, and are closed at the end. Line breaks and tabs become spaces.
 *
 * ```ts
 * import { sanitize } from "@konsoru/core";
 * sanitize("a\nb\x1b[2J\x1b[31mc"); // "a b\x1b[31mc\x1b[39m"
 * ```
 */
export function sanitize(text: string): string {
  if (!SUSPECT.test(checkString("sanitize text", "text", text))) return text;
  const pen = new Pen();
  return keepStyles(text, pen) + pen.close();
}
