// The frames that the full-screen benchmark draws. Each workload gives the lines of one frame of an animation.

import type { Size } from "../runtime/runtime.ts";
import { WORDS } from "./samples.ts";

export type Workload = (frame: number, size: Size) => string[];

const styled = (attribute: string, text: string) => `\x1b[${attribute}m${text}\x1b[0m`;

/** Words that differ from one `seed` to the next, in exactly this many cells. */
function sentence(seed: number, cells: number): string {
  let text = "";
  for (let word = 0; text.length < cells; word++) text += `${WORDS[(seed * 31 + word * (seed + 7)) % WORDS.length]} `;
  return text.slice(0, cells);
}

function eachRow(rows: number, lineAt: (row: number) => string): string[] {
  return Array.from({ length: rows }, (_, row) => lineAt(row));
}

export const selection: Workload = (frame, { columns, rows }) =>
  eachRow(rows, (row) => {
    const line = `${String(row).padStart(4)} ${sentence(row, columns - 6)}`;
    return row === frame % rows ? styled("7", line) : line;
  });

export const log: Workload = (frame, { columns, rows }) =>
  eachRow(rows, (row) => {
    if (row === 0) return styled("7", " Log".padEnd(columns - 1));
    if (row === rows - 1) return "Press q to leave";
    const entry = frame + row;
    return `${String(entry).padStart(6)} ${styled("32", "INFO")} ${sentence(entry, columns - 40 + entry * 7 % 27)}`;
  });

export const numbers: Workload = (frame, { columns, rows }) =>
  eachRow(rows, (row) => {
    const [load, count] = [(frame * (row + 3) * 37 % 1000 / 10).toFixed(1), String(frame * (row + 1) * 13)];
    return `${sentence(row, 20)} ${styled("33", load.padStart(6))}% ${count.padStart(9)} ${
      sentence(row + 99, columns - 41)
    }`;
  });

/** In the basic colours, since terminal-kit misreads the others in styled text. */
export const colors: Workload = (frame, { columns, rows }) =>
  eachRow(rows, (row) => {
    const letters = [...sentence(row, columns - 1).replaceAll(" ", "_")];
    const cells = letters.map((letter, column) => `\x1b[${31 + (frame + row + column) % 7}m${letter}`);
    return `${cells.join("")}\x1b[0m`;
  });
