// Makes docs/picture.svg: runs examples/fetch.ts on a pseudo-terminal, and draws the emulated screen in mid-run. For Bun.

import { writeFileSync } from "node:fs";
import xterm, { type IBufferCell } from "@xterm/headless";
import { command } from "./binaries.ts";

declare const Bun: { spawn(command: string[], options: object): { kill(): void } };

const [COLUMNS, ROWS] = [92, 5];
const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [9, 24, 16];
const TEXT = "#d8dee9";
const PALETTE: Record<number, string> = { 1: "#f07178", 2: "#8fd17a", 6: "#5ccfe6", 8: "#4c566a" };
/** Milliseconds into the run, at which one file is done and three are not. */
const MOMENT = 2200;

/** Blocks and rules are drawn as shapes, as terminals do, since a viewer's font may leave gaps between them. */
function draw(cell: IBufferCell, x: number, y: number): string {
  const character = cell.getChars().trim();
  const paint = `fill="${PALETTE[cell.getFgColor()] ?? TEXT}"${cell.isDim() ? ' opacity=".6"' : ""}`;
  const box = (top: number, width: number, height: number) =>
    `<rect x="${x}" y="${y + top}" width="${width}" height="${height}" ${paint}/>`;
  if (character === "") return "";
  if (character === "━" || character === "╸") {
    return box(CELL_HEIGHT / 2 - 1, CELL_WIDTH / (character === "━" ? 1 : 2), 3);
  }
  if (character === "─") return box(CELL_HEIGHT / 2, CELL_WIDTH, 1);
  return `<text x="${x}" y="${y + 17}" ${paint}>&#${character.codePointAt(0)};</text>`;
}

const terminal = new xterm.Terminal({ cols: COLUMNS, rows: ROWS + 1, allowProposedApi: true });
terminal.write("$ bun examples/fetch.ts\r\n");
const child = Bun.spawn(command("examples/fetch.ts"), {
  env: { TERM: "xterm-256color", LANG: "C.UTF-8" },
  terminal: { cols: COLUMNS, rows: ROWS + 1, data: (_: unknown, bytes: Uint8Array) => terminal.write(bytes) },
});
await new Promise((resolve) => setTimeout(() => terminal.write("", () => resolve(null)), MOMENT));

const rows = Array.from({ length: ROWS }, (_, row) =>
  Array.from({ length: COLUMNS }, (_, column) => {
    const cell = terminal.buffer.active.getLine(row)!.getCell(column)!;
    return draw(cell, MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT);
  }).join(""));
child.kill();

const size = `width="${COLUMNS * CELL_WIDTH + 2 * MARGIN}" height="${ROWS * CELL_HEIGHT + 2 * MARGIN}"`;
const font = `font-family="ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="15"`;
writeFileSync(
  "docs/picture.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font}>\n<rect ${size} rx="8" fill="#1b1f27"/>\n` +
    `<g shape-rendering="crispEdges">\n${rows.join("\n")}\n</g>\n</svg>\n`,
);
