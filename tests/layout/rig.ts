// Reads a result back from a terminal emulator.

import { TestTerminal } from "../rig/terminal.ts";

export const lines = (...rows) => rows.join("\n");
export const red = (text) => `\x1b[31m${text}\x1b[39m`;
export const link = (text, url = "https://example.com/") => `\x1b]8;;${url}\x1b\\${text}\x1b]8;;\x1b\\`;

/** Printed after each line. Its column is the line's width, and its style is what the line left on. */
const END = "$";

/** For each line of the text: its `width`, its `cells`, and the cell at its `end`. */
export async function render(text, terminal = new TestTerminal({ columns: 200 })) {
  const { xterm } = terminal;
  await terminal.settle();
  xterm.reset();
  xterm.write(text.split("\n").map((line) => line + END).join("\r\n"));
  await terminal.settle();
  const buffer = xterm.buffer.active;
  return Array.from({ length: buffer.baseY + buffer.cursorY + 1 }, (_, row) => {
    const line = buffer.getLine(row);
    const cells = [];
    for (let column = 0; cells.at(-1)?.text !== END && column < xterm.cols; column++) {
      const cell = line.getCell(column);
      const url = cell.hasExtendedAttrs()
        ? xterm._core._oscLinkService.getLinkData(cell.extended.urlId)?.uri
        : undefined;
      cells.push({ text: cell.getChars(), color: cell.getFgColor(), url, isPlain: cell.isAttributeDefault() && !url });
    }
    const end = cells.pop();
    return { width: cells.length, cells, end };
  });
}

/** The columns at which each line has this character. */
export async function columnsOf(character, text) {
  const rows = await render(text);
  return rows.map(({ cells }) => cells.flatMap((cell, column) => cell.text === character ? [column] : []));
}
