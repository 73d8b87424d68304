// Draws the screen of a terminal emulator as an SVG picture, still or moving.

import type { IBufferCell, Terminal } from "@xterm/headless";

/** What a screen shows at one moment, as SVG elements. */
export interface Shot {
  readonly columns: number;
  /** Down to the last row that has anything on it. */
  readonly rows: number;
  readonly elements: readonly string[];
}

/** Neighbouring cells that one element can draw. */
interface Run {
  readonly column: number;
  readonly cell: IBufferCell;
  text: string;
  cells: number;
}

const [WIDTH, HEIGHT, MARGIN, BASELINE] = [9, 22, 16, 16];
const [TEXT, BACKGROUND] = ["#d8dee9", "#1b1f27"];
const PALETTE = ["#3b4252", "#f07178", "#8fd17a", "#ffcb6b", "#6c9ef8", "#c792ea", "#5ccfe6", TEXT, "#66718a"];
const FONT = `font-family="ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="15"`;
/** Characters of which a run is one word, or one shape. */
const JOINS = /^(?:[!-~]+|─+|━+|█+| +)$/;

function colorOf(cell: IBufferCell): string {
  const color = cell.getFgColor();
  if (cell.isFgRGB()) return `#${color.toString(16).padStart(6, "0")}`;
  return PALETTE[color > 8 ? color - 8 : color] ?? TEXT;
}

function lookOf(cell: IBufferCell): string {
  return [colorOf(cell), cell.isBold(), cell.isDim(), cell.isInverse()].join();
}

function runsOf(terminal: Terminal, row: number): Run[] {
  const line = terminal.buffer.active.getLine(row)!;
  const runs: Run[] = [];
  for (let column = 0; column < terminal.cols; column++) {
    const cell = line.getCell(column)!;
    const [last, text, cells] = [runs.at(-1), cell.getChars() || " ", cell.getWidth()];
    if (last && cells > 0 && JOINS.test(last.text + text) && lookOf(last.cell) === lookOf(cell)) {
      last.text += text;
      last.cells += cells;
    } else if (cells > 0) runs.push({ column, cell, text, cells });
  }
  return runs;
}

/** The top, the share of the cell's width, and the height of a character that is a rectangle. */
function rectangleOf(character: string): [number, number, number] | undefined {
  const eighths = " ▏▎▍▌▋▊▉█".indexOf(character);
  if (eighths > 0) return [4, eighths / 8, HEIGHT - 8];
  if (character === "━" || character === "╸") return [HEIGHT / 2 - 1, character === "━" ? 1 : 0.5, 3];
  if (character === "─") return [HEIGHT / 2, 1, 1];
}

/** The path of a border's character through a cell whose top left corner is at 0, 0. */
function pathOf(character: string): string | undefined {
  const [x, y] = [WIDTH / 2, HEIGHT / 2 + 0.5];
  const [across, down] = [`M0 ${y}H${WIDTH}`, `M${x} 0V${HEIGHT}`];
  const corner = (endX: number, endY: number) => `M${endX} ${y}Q${x} ${y} ${x} ${(y + endY) / 2}V${endY}`;
  const paths: Record<string, string> = {
    "│": down,
    "┼": across + down,
    "├": `${down}M${x} ${y}H${WIDTH}`,
    "┤": `${down}M${x} ${y}H0`,
    "┬": `${across}M${x} ${y}V${HEIGHT}`,
    "┴": `${across}M${x} ${y}V0`,
    "╭": corner(WIDTH, HEIGHT),
    "╮": corner(0, HEIGHT),
    "╰": corner(WIDTH, 0),
    "╯": corner(0, 0),
  };
  return paths[character];
}

function rectangle(x: number, y: number, width: number, height: number, paint: string): string {
  return `<path d="M${x} ${y}h${width}v${height}H${x}z"${paint}/>`;
}

/** Blocks and lines are drawn as shapes, as terminals do, since a viewer's font may leave gaps between them. */
function drawRun({ column, cell, text, cells }: Run, row: number): string {
  const [x, y, width] = [column * WIDTH, row * HEIGHT, cells * WIDTH];
  const color = cell.isInverse() ? BACKGROUND : colorOf(cell);
  const opacity = cell.isDim() ? ' opacity=".55"' : "";
  const paint = (color === TEXT ? "" : ` fill="${color}"`) + opacity;
  const behind = cell.isInverse() ? rectangle(x, y, width, HEIGHT, ` fill="${colorOf(cell)}"`) : "";
  if (text.trim() === "") return behind;
  const [path, shape] = [pathOf(text), rectangleOf(text[0]!)];
  if (path) {
    return `${behind}<path transform="translate(${x} ${y})" d="${path}" fill="none" stroke="${color}"${opacity}/>`;
  }
  if (shape) return behind + rectangle(x, y + shape[0], width * shape[1], shape[2], paint);
  // Fonts differ in their widths, so a word is stretched to its cells.
  const more = (text.length > 1 ? ` textLength="${width}"` : "") + (cell.isBold() ? ' font-weight="bold"' : "");
  const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `${behind}<text x="${x}" y="${y + BASELINE}"${more}${paint}>${escaped}</text>`;
}

export function shotOf(terminal: Terminal): Shot {
  const rows = Array.from(
    { length: terminal.rows },
    (_, row) => runsOf(terminal, row).map((run) => drawRun(run, row)).filter(Boolean),
  );
  return { columns: terminal.cols, rows: rows.findLastIndex((row) => row.length > 0) + 1, elements: rows.flat() };
}

function picture(columns: number, rows: number, lines: readonly string[]): string {
  const size = `width="${columns * WIDTH + 2 * MARGIN}" height="${rows * HEIGHT + 2 * MARGIN}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${size.match(/\d+/g)!.join(" ")}" ${FONT}>`,
    `<rect ${size} rx="8" fill="${BACKGROUND}"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})" fill="${TEXT}" shape-rendering="crispEdges">`,
    ...lines,
    "</g>",
    "</svg>\n",
  ].join("\n");
}

export function stillPicture({ columns, rows, elements }: Shot): string {
  return picture(columns, rows, elements);
}

/** The elements of all shots, by `"first length"`: the shot that an element appears in, and for how many it stays. */
function elementsBySpan(shots: readonly Shot[]): Map<string, string> {
  const spans = new Map<string, string>();
  shots.forEach(({ elements }, first) => {
    for (const element of elements) {
      if (shots[first - 1]?.elements.includes(element)) continue;
      let length = 1;
      while (shots[first + length]?.elements.includes(element)) length++;
      spans.set(`${first} ${length}`, (spans.get(`${first} ${length}`) ?? "") + element);
    }
  });
  return spans;
}

/**
 * Shows each shot for `interval` milliseconds, in a loop. It uses only CSS, since a picture in an `<img>` runs no
 * script. A viewer that does not animate, or whose user wants less motion, shows the shot at the index `poster`.
 */
export function movingPicture(shots: readonly Shot[], interval: number, poster: number): string {
  const duration = shots.length * interval;
  const keyframes = new Set<string>();
  const groups = [...elementsBySpan(shots)].map(([span, elements]) => {
    const [first, length] = span.split(" ").map(Number) as [number, number];
    if (length === shots.length) return elements;
    const end = Number((100 * length / shots.length).toFixed(4));
    keyframes.add(`@keyframes s${length}{0%{opacity:1}${end}%,to{opacity:0}}`);
    const hidden = poster >= first && poster < first + length ? "" : ' opacity="0"';
    return `<g style="animation:s${length} ${duration}ms step-end ${
      first * interval - duration
    }ms infinite"${hidden}>` +
      `${elements}</g>`;
  });
  const style = [...keyframes, "@media(prefers-reduced-motion){g{animation:none!important}}"].join("\n");
  return picture(shots[0]!.columns, Math.max(...shots.map(({ rows }) => rows)), [`<style>${style}</style>`, ...groups]);
}
