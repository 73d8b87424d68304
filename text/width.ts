import { checkString } from "../ansi/check.ts";
import { skipSequence, startsSequence } from "../ansi/scanner.ts";
import { stripAnsi } from "../ansi/strip.ts";
import { Clusters, propertyTable } from "./clusters.ts";
import { AMBIGUOUS, Break } from "./unicode_properties.ts";

const NOT_PRINTABLE_ASCII = /[^ -~]/;

function widthOfClusters(text: string, ambiguousIsWide: boolean): number {
  const clusters = new Clusters(stripAnsi(text), ambiguousIsWide);
  let width = 0;
  while (clusters.next()) width += clusters.width;
  return width;
}

/** Adds up characters one by one, which is right until one turns up that may join its neighbour. */
function widthOfCharacters(text: string, ambiguousIsWide: boolean): number {
  let table: Uint8Array | undefined;
  let width = 0;
  for (let index = 0; index < text.length;) {
    let code = text.charCodeAt(index);
    if (code >= 0x20 && code < 0x7f) {
      width++;
      index++;
    } else if (code < 0xa0) {
      index = startsSequence(code) ? skipSequence(text, index) : index + 1;
    } else {
      if ((code & 0xfc00) === 0xd800) code = text.codePointAt(index)!;
      const properties = (table ??= propertyTable())[code];
      if ((properties & Break.MASK) > Break.CONTROL) return widthOfClusters(text, ambiguousIsWide);
      const cells = properties & AMBIGUOUS;
      width += cells !== AMBIGUOUS ? cells : ambiguousIsWide ? 2 : 1;
      index += code > 0xffff ? 2 : 1;
    }
  }
  return width;
}

/**
 * The terminal cells that a line takes, by grapheme cluster. Sequences and controls, tabs too, take none. Set
 * `ambiguousIsWide` for a terminal that draws East Asian Ambiguous characters in two cells.
 *
 * ```ts
 * import { visibleLength } from "@konsoru/core";
 * visibleLength("\x1b[1m日本\x1b[22m!"); // 5
 * ```
 */
export function visibleLength(text: string, options?: { ambiguousIsWide?: boolean }): number {
  if (!NOT_PRINTABLE_ASCII.test(checkString("measure text", "text", text))) return text.length;
  return widthOfCharacters(text, options?.ambiguousIsWide === true);
}
