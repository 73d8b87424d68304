import { checkString } from "../ansi/check.ts";
import { skipSequence, startsSequence } from "../ansi/scanner.ts";
import { stripAnsi } from "../ansi/strip.ts";
import { cellsOf, Clusters, propertyTable } from "./clusters.ts";
import { Break } from "./unicode_properties.ts";

const { CONTROL, MASK } = Break;
const NOT_PRINTABLE_ASCII = /[^ -~]/;

/** Adds up characters one by one, and reads whole clusters only around those that may join a neighbour. */
function widthOf(text: string, ambiguousIsWide: boolean): number {
  let table: Uint8Array | undefined;
  let clusters: Clusters | undefined;
  let afterSequence = -1;
  let width = 0;
  for (let index = 0; index < text.length;) {
    let code = text.charCodeAt(index);
    if (code >= 0x20 && code < 0x7f) {
      width++;
      index++;
    } else if (code < 0xa0) {
      index = startsSequence(code) ? afterSequence = skipSequence(text, index) : index + 1;
    } else {
      if ((code & 0xfc00) === 0xd800) code = text.codePointAt(index)!;
      const properties = (table ??= propertyTable())[code];
      if ((properties & MASK) <= CONTROL) {
        width += cellsOf(properties, ambiguousIsWide);
        index += code > 0xffff ? 2 : 1;
        continue;
      }
      clusters ??= new Clusters(text, ambiguousIsWide);
      if (index === afterSequence) return widthOf(stripAnsi(text), ambiguousIsWide);
      if (index > clusters.end) {
        // The character before has been counted alone, and may be the start of this cluster.
        clusters.end = index - (index > 1 && text.codePointAt(index - 2)! > 0xffff ? 2 : 1);
        width -= cellsOf(table[text.codePointAt(clusters.end)!], ambiguousIsWide);
      }
      clusters.next();
      width += clusters.width;
      index = clusters.end;
      // A cluster goes on across a sequence.
      if (index < text.length && startsSequence(text.charCodeAt(index))) {
        return widthOf(stripAnsi(text), ambiguousIsWide);
      }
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
  return widthOf(text, options?.ambiguousIsWide === true);
}
