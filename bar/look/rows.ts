// Puts bars into rows: those with one template in line with each other, inline bars side by side, extra rows around.

import { visibleLength } from "../../text/width.ts";
import { type Card, layOut, shorten } from "./layout.ts";

/** Cards that share a row. */
type Row = Card[];

function rowsOf(cards: readonly Card[]): Row[] {
  const rows: Row[] = [];
  cards.forEach((card, index) => cards[index - 1]?.inline ? rows[rows.length - 1].push(card) : rows.push([card]));
  return rows;
}

function alignedLines(cards: readonly Card[], width: number): Map<Card, string> {
  const groups = new Map<unknown, Card[][]>();
  for (const card of cards) {
    const variants = groups.get(card.template.key) ?? [];
    groups.set(card.template.key, variants);
    const group = variants.find(([first]) => first.width === card.width && first.trim === card.trim);
    if (group) group.push(card);
    else variants.push([card]);
  }
  const lines = new Map<Card, string>();
  for (const group of [...groups.values()].flat()) {
    layOut(group, width).forEach((line, at) => lines.set(group[at], line));
  }
  return lines;
}

/** Each card gets an equal share, and what the short ones leave goes to the others. */
function sharedLine(row: Row, width: number): string {
  let left = Math.max(0, width - (row.length - 1));
  const share = Math.floor(left / row.length);
  const lines = row.map((card) => layOut([card], width)[0]).map((line) => visibleLength(line) <= share ? line : null);
  let wide = lines.filter((line) => line === null).length;
  for (const line of lines) left -= visibleLength(line ?? "");
  const fitted = lines.map((line, index) => {
    if (line !== null) return line;
    const cells = Math.floor(left / wide--);
    left -= cells;
    return layOut([row[index]], cells)[0];
  });
  return shorten(fitted.join(" "), width, row[0]);
}

/** The lines of each section. Columns line up across sections, but no row is shared between two. */
export function linesOf(sections: readonly (readonly Card[])[], width: number): string[][] {
  const sectionRows = sections.map(rowsOf);
  const aligned = alignedLines(sectionRows.flat().filter((row) => row.length === 1).flat(), width);
  const extras = (row: Row, side: "above" | "below") =>
    row.flatMap((card) => card[side].map((text) => shorten(text, width, card)));
  return sectionRows.map((rows) =>
    rows.flatMap((
      row,
    ) => [...extras(row, "above"), aligned.get(row[0]) ?? sharedLine(row, width), ...extras(row, "below")])
  );
}
