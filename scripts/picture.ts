// Makes the pictures in docs/, each from an emulated screen. For Bun.

import { readFileSync, writeFileSync } from "node:fs";
import xterm, { type IBufferCell, type Terminal } from "@xterm/headless";
import { Bar, type BarOptions, pad, Progress, spinners, type ThemeName, themes } from "../mod.ts";
import { binaries, command } from "./binaries.ts";

declare const Bun: { spawn(command: string[], options: object): { kill(): void } };

const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [9, 24, 16];
const TEXT = "#d8dee9";
const PALETTE: Record<number, string> = {
  1: "#f07178",
  2: "#8fd17a",
  3: "#ffcb6b",
  4: "#6c9ef8",
  6: "#5ccfe6",
  8: "#66718a",
};
/** Milliseconds into the run, at which examples/fetch.ts has one file done and three to go. */
const MOMENT = 2200;

/** The top, the share of the cell's width, and the height of a character that is drawn as a shape. */
function shapeOf(character: string): [number, number, number] | undefined {
  const eighths = " ▏▎▍▌▋▊▉█".indexOf(character);
  if (eighths > 0) return [4, eighths / 8, CELL_HEIGHT - 8];
  if (character === "━" || character === "╸") return [CELL_HEIGHT / 2 - 1, character === "━" ? 1 : 0.5, 3];
  if (character === "─") return [CELL_HEIGHT / 2, 1, 1];
}

/** The path of a border's character through a cell whose top left corner is at 0, 0. */
function pathOf(character: string): string | undefined {
  const [x, y] = [CELL_WIDTH / 2, CELL_HEIGHT / 2 + 0.5];
  const [across, down] = [`M0 ${y}H${CELL_WIDTH}`, `M${x} 0V${CELL_HEIGHT}`];
  const corner = (endX: number, endY: number) => `M${endX} ${y}Q${x} ${y} ${x} ${(y + endY) / 2}V${endY}`;
  const paths: Record<string, string> = {
    "│": down,
    "┼": across + down,
    "├": `${down}M${x} ${y}H${CELL_WIDTH}`,
    "┤": `${down}M${x} ${y}H0`,
    "┬": `${across}M${x} ${y}V${CELL_HEIGHT}`,
    "┴": `${across}M${x} ${y}V0`,
    "╭": corner(CELL_WIDTH, CELL_HEIGHT),
    "╮": corner(0, CELL_HEIGHT),
    "╰": corner(CELL_WIDTH, 0),
    "╯": corner(0, 0),
  };
  return paths[character];
}

/** Blocks and rules are drawn as shapes, as terminals do, since a viewer's font may leave gaps between them. */
function draw(cell: IBufferCell, x: number, y: number): string {
  const character = cell.getChars().trim();
  if (character === "") return "";
  const color = `"${PALETTE[cell.getFgColor()] ?? TEXT}"${cell.isDim() ? ' opacity=".6"' : ""}`;
  const path = pathOf(character);
  if (path) return `<path transform="translate(${x} ${y})" d="${path}" fill="none" stroke=${color}/>`;
  const paint = `fill=${color}`;
  const shape = shapeOf(character);
  if (!shape) return `<text x="${x}" y="${y + 17}" ${paint}>&#${character.codePointAt(0)};</text>`;
  return `<rect x="${x}" y="${y + shape[0]}" width="${CELL_WIDTH * shape[1]}" height="${shape[2]}" ${paint}/>`;
}

/** Saves all the rows but the last, where the cursor is. */
async function save(name: string, terminal: Terminal): Promise<void> {
  await new Promise<void>((resolve) => terminal.write("", resolve));
  const rows = Array.from(
    { length: terminal.rows - 1 },
    (_, row) =>
      Array.from({ length: terminal.cols }, (_, column) => {
        const cell = terminal.buffer.active.getLine(row)!.getCell(column)!;
        return draw(cell, MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT);
      }).join(""),
  );
  const size = `width="${terminal.cols * CELL_WIDTH + 2 * MARGIN}" height="${rows.length * CELL_HEIGHT + 2 * MARGIN}"`;
  const font = `font-family="ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="15"`;
  writeFileSync(
    `docs/pictures/${name}.svg`,
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font}>\n<rect ${size} rx="8" fill="#1b1f27"/>\n` +
      `<g shape-rendering="crispEdges">\n${rows.join("\n")}\n</g>\n</svg>\n`,
  );
}

function screenOf(lines: string[], cols: number, rows = lines.length): Terminal {
  const terminal = new xterm.Terminal({ cols, rows: rows + 1, allowProposedApi: true });
  terminal.write(`${lines.join("\r\n")}\r\n`);
  return terminal;
}

/** Runs a program on the terminal, and saves its screen at {@linkcode MOMENT}. */
async function saveRun(name: string, terminal: Terminal, program: string[]): Promise<void> {
  const child = Bun.spawn(program, {
    env: { TERM: "xterm-256color", LANG: "C.UTF-8" },
    terminal: {
      cols: terminal.cols,
      rows: terminal.rows,
      data: (_: unknown, bytes: Uint8Array) => terminal.write(bytes),
    },
  });
  await new Promise((resolve) => setTimeout(resolve, MOMENT));
  await save(name, terminal);
  child.kill();
}

function firstExampleOf(page: string): string {
  return /```ts\n([^]*?)```/.exec(readFileSync(page, "utf8"))![1]!;
}

await saveRun("fetch", screenOf(["$ bun examples/fetch.ts"], 92, 5), command("examples/fetch.ts"));
await saveRun("layout", screenOf(["$ bun copy.ts"], 64, 14), [binaries.bun, "-e", firstExampleOf("docs/layout.md")]);

function themed(label: string, options: BarOptions): string {
  const bar = new Bar({ label: pad(label, 8), total: 1000, template: "{label} {bar} {percent}", ...options });
  bar.advance(617);
  return bar.render(56);
}

const names = Object.keys(themes) as ThemeName[];
await save("themes", screenOf([themed("default", {}), ...names.map((theme) => themed(theme, { theme }))], 56));

const frames = Object.entries(spinners).map(([name, { frames }]) =>
  `${pad(name, 9)}\x1b[36m${frames.join("  ")}\x1b[39m`
);
await save("spinners", screenOf(frames, 56));

const steps = screenOf(["$ node build.mjs"], 56, 7);
const output = {
  write: (text: string) => steps.write(text),
  size: () => ({ columns: steps.cols, rows: steps.rows }),
  isTerminal: true,
  colorLevel: 1,
} as const;
function fail(bar: Bar): never {
  bar.log("ok 41 parses a header\nnot ok 42 resumes a file\nmake: *** [tests] Error 1");
  throw new Error("make failed");
}
await new Progress({ output }).steps([
  { label: "core", run: () => new Promise((resolve) => setTimeout(resolve, 1200)) },
  { label: "tests", tail: 3, run: (bar) => new Promise((resolve) => setTimeout(resolve, 2400)).then(() => fail(bar)) },
  { label: "docs", run() {} },
]).catch(() => {});
await save("steps", steps);
