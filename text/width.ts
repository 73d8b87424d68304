import { checkString } from "../internal/check.ts";
import { skipSequence, startsSequence } from "../ansi/scanner.ts";
import { stripAnsi } from "../ansi/strip.ts";
import { cellsOf, Clusters, isPrintableAscii, propertyTable } from "./clusters.ts";
import { CONTROL, MASK } from "./unicode_properties.ts";

const NOT_PRINTABLE_ASCII = /[^ -~]/;

/** Box and block drawing, braille, and the marks of a bar. A first frame of these need not wait for the table. */
function isNarrowSymbol(code: number): boolean {
  return (code >= 0x2500 && code <= 0x25a0) || (code >= 0x2800 && code <= 0x28ff) || code === 0x203a ||
    code === 0x2713 || code === 0x2717;
}

/**
 * Starts from one cell for each code unit, so that ASCII needs no work, and corrects that for all else. Whole clusters
 * are read only around a character that may join its neighbour.
 */
function widthOf(text: string, ambiguousIsWide: boolean): number {
  const { length } = text;
  let table: Uint8Array | undefined;
  let clusters: Clusters | undefined;
  let afterSequence = -1;
  let width = length;
  for (let index = 0; index < length;) {
    let code: number;
    while (isPrintableAscii(code = text.charCodeAt(index++))) if (index === length) return width;
    const start = index - 1;
    if (code < 0xa0) {
      if (startsSequence(code)) index = afterSequence = skipSequence(text, start);
      width -= index - start;
      continue;
    }
    if (!table && !ambiguousIsWide && isNarrowSymbol(code)) continue;
    if ((code & 0xfc00) === 0xd800 && (code = text.codePointAt(start)!) > 0xffff) index++;
    const properties = (table ??= propertyTable())[code]!;
    if ((properties & MASK) <= CONTROL) {
      width += cellsOf(properties, ambiguousIsWide) - (index - start);
      continue;
    }

    clusters ??= new Clusters(text, ambiguousIsWide);
    if (start > clusters.end) {
      // The character before has been counted alone, and may be the start of this cluster.
      clusters.end = start - (start > 1 && text.codePointAt(start - 2)! > 0xffff ? 2 : 1);
      width -= cellsOf(table[text.codePointAt(clusters.end)!]!, ambiguousIsWide);
    }
    clusters.next();
    index = clusters.end;
    width += clusters.width - (index - start);
    // A cluster goes on across a sequence.
    if (start === afterSequence || (index < length && startsSequence(text.charCodeAt(index)))) {
      return widthOf(stripAnsi(text), ambiguousIsWide);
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
  if (checkString("measure text", "text", text) === "") return 0;
  if (isPrintableAscii(text.charCodeAt(0)) && !NOT_PRINTABLE_ASCII.test(text)) return text.length;
  return widthOf(text, options?.ambiguousIsWide === true);
}
