// The fewest bytes that turn one row of a terminal into another.

import { CR } from "../ansi/controls.ts";
import { Pen } from "../ansi/pen.ts";
import { walk } from "../ansi/scanner.ts";
import { resetMode, setMode } from "../ansi/sequences.ts";
import { resetAll } from "../color.ts";
import { moveToColumn } from "../cursor.ts";
import { memoize } from "../internal/memoize.ts";
import { clearToEndOfLine } from "../screen.ts";
import { Clusters } from "../text/width.ts";

/** From the row's start. With `clearLine`, VTE fills the row with blanks, which then wrap when the window narrows. */
export const ERASE_ROW: string = /* @__PURE__ */ clearToEndOfLine();
const AUTOWRAP = 7;
const WRAP_OFF = /* @__PURE__ */ resetMode(AUTOWRAP);
const WRAP_ON = /* @__PURE__ */ setMode(AUTOWRAP);
/** Anything but ASCII, box and block drawing, braille and our marks, which take one cell everywhere; and links. */
const DISPUTED = /[^\x1b -~\u2500-\u259f\u2800-\u28ff\u2713\u2717\u203a]|\x1b\]/;
/** Unchanged cells that are cheaper to write again than to jump over. */
const SHORTEST_JUMP = 5;

interface Cells {
  readonly text: string;
  /** For each cell, the sequences that give it its style. */
  readonly styles: readonly string[];
}

/** One frame's new row is the next one's old row. */
const cellsOf = /* @__PURE__ */ memoize(200, (row): Cells => {
  const pen = new Pen();
  const styles: string[] = [];
  let text = "";
  walk(row, (run) => {
    styles.length += run.length;
    styles.fill(pen.open(), text.length);
    text += run;
  }, (sequence) => pen.apply(sequence));
  return { text, styles };
});

function patch(old: Cells, next: Cells): string {
  let bytes = "";
  let style = "";
  let cursor = 0;
  for (let cell = 0; cell < next.text.length; cell++) {
    if (old.text[cell] === next.text[cell] && old.styles[cell] === next.styles[cell]) continue;
    if (cell - cursor >= SHORTEST_JUMP) bytes += moveToColumn((cursor = cell) + 1);
    for (; cursor <= cell; cursor++) {
      if (next.styles[cursor] !== style) bytes += (style && resetAll()) + (style = next.styles[cursor]!);
      bytes += next.text[cursor];
    }
  }
  return bytes + (style && resetAll());
}

/** Terminals differ on the width of emoji and some other clusters, so what follows one is moved to its own column. */
function withColumnsFixed(row: string): string {
  let fixed = "";
  let cell = 0;
  let isInDoubt = false;
  walk(row, (run) => {
    for (const clusters = new Clusters(run); clusters.next(); cell += clusters.width) {
      const cluster = run.slice(clusters.start, clusters.end);
      const isDisputed = DISPUTED.test(cluster);
      fixed += (isInDoubt && !isDisputed ? moveToColumn(cell + 1) : "") + cluster;
      isInDoubt = isDisputed;
    }
  }, (sequence) => fixed += sequence);
  return fixed;
}

/** Turns the row that the cursor is at the start of from `old` into `next`. */
export function changeRow(old: string | undefined, next: string): string {
  if (DISPUTED.test(next)) return ERASE_ROW + withColumnsFixed(next);
  const whole = ERASE_ROW + next;
  if (old === undefined || DISPUTED.test(old)) return whole;
  const [before, after] = [cellsOf(old), cellsOf(next)];
  // tmux remembers how long a row was unless all of it is erased, and would wrap the erased end on a resize.
  if (after.text.length < before.text.length) return whole;
  const bytes = patch(before, after);
  return bytes.length < whole.length ? bytes : whole;
}

/** With wrapping off, a row that the terminal draws wider than we measured is cut, and cannot push the others down. */
export function withoutWrapping(bytes: string): string {
  return WRAP_OFF + bytes + WRAP_ON;
}

/** Replaces the cursor's row. */
export function rewriteLine(line: string): string {
  return withoutWrapping(CR + changeRow(undefined, line));
}
