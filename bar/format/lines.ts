// Puts bars into lines: those with one template in line with each other, inline bars side by side, extra lines around.

import { visibleLength } from "../../text/width.ts";
import { layOut, type LineInput, shorten } from "./layout.ts";

/** The bars of each line: one, or several where they are `inline`. */
function splitIntoLines(inputs: readonly LineInput[]): LineInput[][] {
  const lines: LineInput[][] = [];
  inputs.forEach((input, index) =>
    inputs[index - 1]?.inline ? lines[lines.length - 1].push(input) : lines.push([input])
  );
  return lines;
}

function alignedLines(inputs: readonly LineInput[], width: number): Map<LineInput, string> {
  const groups = new Map<unknown, LineInput[][]>();
  for (const input of inputs) {
    const variants = groups.get(input.template.key) ?? [];
    groups.set(input.template.key, variants);
    const group = variants.find(([first]) => first.width === input.width && first.trim === input.trim);
    if (group) group.push(input);
    else variants.push([input]);
  }
  const lines = new Map<LineInput, string>();
  for (const group of [...groups.values()].flat()) {
    layOut(group, width).forEach((line, at) => lines.set(group[at], line));
  }
  return lines;
}

/** Each bar gets an equal share, and what the short ones leave goes to the others. */
function sharedLine(bars: readonly LineInput[], width: number): string {
  let left = Math.max(0, width - (bars.length - 1));
  const share = Math.floor(left / bars.length);
  const lines = bars.map((input) => layOut([input], width)[0]).map((line) =>
    visibleLength(line) <= share ? line : null
  );
  let wide = lines.filter((line) => line === null).length;
  for (const line of lines) left -= visibleLength(line ?? "");
  const fitted = lines.map((line, index) => {
    if (line !== null) return line;
    const cells = Math.floor(left / wide--);
    left -= cells;
    return layOut([bars[index]], cells)[0];
  });
  return shorten(fitted.join(" "), width, bars[0]);
}

/** The lines of each section. Columns line up across sections, but no line is shared between two. */
export function linesOf(sections: readonly (readonly LineInput[])[], width: number): string[][] {
  const sectionLines = sections.map(splitIntoLines);
  const aligned = alignedLines(sectionLines.flat().filter((bars) => bars.length === 1).flat(), width);
  const extras = (bars: readonly LineInput[], side: "above" | "below") =>
    bars.flatMap((input) => input[side].map((text) => shorten(text, width, input)));
  return sectionLines.map((lines) =>
    lines.flatMap((
      bars,
    ) => [...extras(bars, "above"), aligned.get(bars[0]) ?? sharedLine(bars, width), ...extras(bars, "below")])
  );
}
