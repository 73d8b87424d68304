// In a tree that is taller than the window, ended children go into scrollback while their parent still runs. There they
// would seem to belong to whichever row came before them, so their parent's label goes above them.

import { sanitize } from "../../ansi/sanitize.ts";
import { isWithin, type Row, type RowInput } from "./rows.ts";

/** The labels of the rows over `row`, up to one that `previous` is under too. */
function headingsOf({ parent }: Row, previous: Row | undefined): string[] {
  if (!parent || isWithin(previous, parent)) return [];
  const { indent, snapshot: { label } } = parent.input(false);
  const own = label && !parent.model.options.hidden ? [`${" ".repeat(indent)}${sanitize(label)}:`] : [];
  return [...headingsOf(parent, previous), ...own];
}

/** `final` are the rows to be left for good, after `previous`. `staying` are the others in the window. */
export function withHeadings(
  final: readonly RowInput[],
  previous: Row | undefined,
  staying: readonly RowInput[],
): RowInput[] {
  const neighbours = [...previous ? [previous] : [], ...[...final, ...staying].map(({ row }) => row)];
  return final.map(({ row, input }, index) => {
    const headings = headingsOf(row, final[index - 1]?.row ?? previous);
    const isClear = headings.length === 0 ||
      neighbours.every((each) => each.parent === row.parent || isWithin(row, each));
    return { row, input: isClear ? input : { ...input, above: [...headings, ...input.above] } };
  });
}
