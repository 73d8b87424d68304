// Wraps text in a style, whatever styles and line breaks the text already holds.

import { reject } from "../internal/check.ts";
import { Pen } from "../ansi/pen.ts";
import { scanSequence, walk } from "../ansi/scanner.ts";
import { attributesOf, codeOf, resetOf, sequenceOf, soleCode } from "../ansi/sgr.ts";

/** Returns its text in a style. */
export type Styler = (text: string) => string;

function nest(text: string, outer: Pen): string {
  const inner = new Pen();
  let nested = outer.open();
  walk(text, (run) => {
    // A background that is still on at a line break paints the next row when the screen scrolls.
    nested += run.replace(/\r?\n/g, (end) => inner.close() + outer.close() + end + outer.open() + inner.open());
  }, (sequence) => {
    inner.apply(sequence);
    const attributes = attributesOf(sequence);
    if (!attributes) nested += sequence;
    for (const attribute of attributes ?? []) {
      const code = codeOf(attribute);
      nested += sequenceOf(attribute) + (code === resetOf(code) ? outer.reopen(code) : "");
    }
  });
  return nested + inner.close() + outer.close();
}

/**
 * The usual case of {@linkcode nest}: one line whose sequences are each one attribute, and are all closed again. Gives
 * `undefined` for any other. `reopen` is indexed by code.
 */
function nestSimple(text: string, reopen: readonly string[]): string | undefined {
  let nested = "";
  let from = 0;
  let unclosed = 0;
  for (let index = text.indexOf("\x1b"); index >= 0; index = text.indexOf("\x1b", index)) {
    const end = scanSequence(text, index);
    const code = end < 0 ? -1 : soleCode(text, index, end);
    const reset = resetOf(code);
    if (reset < 22 || reset > 49) return undefined;
    index = end;
    if (code !== reset) {
      unclosed |= 1 << (reset - 22);
      continue;
    }
    unclosed &= ~(1 << (reset - 22));
    if (reopen[code] === "") continue;
    nested += text.slice(from, index) + reopen[code];
    from = index;
  }
  return unclosed === 0 ? nested + text.slice(from) : undefined;
}

function toText(value: unknown): string {
  return typeof value === "number" ? String(value) : reject("apply style", "text", "a string", value);
}

/** A function that draws text with `pen`, which must not change afterwards. */
export function stylerOf(pen: Pen): Styler {
  // Joined afresh, since an engine keeps a sum of strings as its parts, and would walk them for each text.
  const [open, close] = [pen.open(), pen.close()].map((sequences) => sequences.split("").join(""));
  if (open === "") return (text) => typeof text === "string" ? text : toText(text);
  let reopen: string[] | undefined;
  return (text) => {
    if (typeof text !== "string") text = toText(text);
    if (text.includes("\n") || text.includes("\x9b")) return nest(text, pen);
    if (!text.includes("\x1b")) return text === "" ? "" : open + text + close;
    const simple = nestSimple(text, reopen ??= Array.from({ length: 50 }, (_, code) => pen.reopen(code)));
    return simple === undefined ? nest(text, pen) : open + simple + close;
  };
}
