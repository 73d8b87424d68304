// Puts bars into lines: those with one template in line with each other, inline bars side by side, extra lines around.

import { sanitize } from "../../ansi/sanitize.ts";
import { visibleLength } from "../../text/width.ts";
import { wrapAnsi } from "../../text/wrap.ts";
import { layOut, layOutOne, type Line, type LineInput, shorten, withoutEndSpaces } from "./layout.ts";

/** The bars of each line: one, or several where they are `inline`. */
function splitIntoLines(inputs: readonly LineInput[]): LineInput[][] {
  const lines: LineInput[][] = [];
  inputs.forEach((input, index) => inputs[index - 1]?.inline ? lines.at(-1)!.push(input) : lines.push([input]));
  return lines;
}

function alignedLines(inputs: readonly LineInput[], width: number): Map<LineInput, Line> {
  const groups = new Map<unknown, LineInput[]>();
  for (const input of inputs) {
    const { template, trim, width } = input;
    const key = template.standsAlone ? input : trim && !width ? template.key : `${trim}\n${width}\n${template.key}`;
    if (groups.has(key)) groups.get(key)!.push(input);
    else groups.set(key, [input]);
  }
  const lines = new Map<LineInput, Line>();
  for (const group of groups.values()) layOut(group, width).forEach((line, at) => lines.set(group[at]!, line));
  return lines;
}

/** Each bar gets an equal share, and what the short ones leave goes to the others. */
function sharedLine(bars: readonly LineInput[], width: number): string {
  let left = Math.max(0, width - (bars.length - 1));
  const share = Math.floor(left / bars.length);
  const lines = bars.map((input) => layOutOne(input, width)).map((line) => visibleLength(line) <= share ? line : null);
  let wide = lines.filter((line) => line === null).length;
  for (const line of lines) left -= visibleLength(line ?? "");
  const fitted = lines.map((line, index) => {
    if (line !== null) return line;
    const cells = Math.floor(left / wide--);
    left -= cells;
    return layOutOne(bars[index]!, cells);
  });
  return shorten(fitted.join(" "), width, bars[0]!);
}

/** The whole of a message, wrapped under the label. */
function messageLines({ snapshot, indent, width: ownWidth = Infinity }: LineInput, width: number): string[] {
  width = Math.min(width, ownWidth);
  const margin = " ".repeat(indent + 2 < width / 2 ? indent + 2 : 0);
  return snapshot.message.trim().split(/\r?\n/)
    .flatMap((line) => wrapAnsi(sanitize(line), Math.max(1, width - margin.length)).split("\n"))
    .map((line) => margin + line);
}

/** The lines of each section. Columns line up across sections, but no line is shared between two. */
export function linesOf(sections: readonly (readonly LineInput[])[], width: number): string[][] {
  const sectionLines = sections.map(splitIntoLines);
  const aligned = alignedLines(sectionLines.flat().filter((bars) => bars.length === 1).flat(), width);
  return sectionLines.map((lines) => {
    const all: string[] = [];
    const add = (text: string) => all.push(withoutEndSpaces(text));
    for (const bars of lines) {
      const line = aligned.get(bars[0]!);
      for (const input of bars) for (const text of input.above) add(shorten(text, width, input));
      if (line) all.push(line.text);
      else add(sharedLine(bars, width));
      if (line?.lacksMessage) messageLines(bars[0]!, width).forEach(add);
      for (const input of bars) for (const text of input.below) add(shorten(text, width, input));
    }
    return all;
  });
}
