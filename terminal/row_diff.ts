// The fewest bytes that turn one row of a terminal into another.

import { CR } from "../ansi/controls.ts";
import { Pen, soleCode } from "../ansi/pen.ts";
import { skipSequence, walk } from "../ansi/scanner.ts";
import { resetMode, setMode } from "../ansi/sequences.ts";
import { resetAll } from "../color.ts";
import { moveToColumn } from "../cursor.ts";
import { memoize } from "../internal/memoize.ts";
import { clearToEndOfLine } from "../screen.ts";
import { Clusters } from "../text/width.ts";

/** From the row's start. With `clearLine`, VTE fills the row with blanks, which then wrap when the window narrows. */
export const ERASE_ROW: string = /* @__PURE__ */ clearToEndOfLine();
const ESC = 0x1b;
const LAST_ASCII = 0x7e;
const AUTOWRAP = 7;
const WRAP_OFF = /* @__PURE__ */ resetMode(AUTOWRAP);
const WRAP_ON = /* @__PURE__ */ setMode(AUTOWRAP);
/** Anything but ASCII, box and block drawing, braille and our marks, which take one cell everywhere; and links. */
const DISPUTED = /[^\x1b -~\xb7\u2500-\u259f\u2800-\u28ff\u2713\u2717\u203a]|\x1b\]/;
/** Unchanged cells that are cheaper to write again than to jump over. */
const SHORTEST_JUMP = 5;

/** There is one object for each combination of attributes, so styles are compared by identity. */
interface Style {
  /** The sequences that turn it on. */
  readonly open: string;
  /** The style that each short SGR sequence leads to from this one, by its code. */
  readonly after: Style[];
}

const PLAIN: Style = { open: "", after: [] };
const LONGEST_SHORT_SGR = 6;

const styleOf: (sequences: string) => Style = /* @__PURE__ */ memoize(500, (sequences) => {
  const pen = new Pen();
  walk(sequences, () => {}, (sequence) => pen.apply(sequence));
  const open = pen.open();
  return open === "" ? PLAIN : open === sequences ? { open, after: [] } : styleOf(open);
});

/** The style after the sequence from `start` to `end` of a row. */
function styleAfter(style: Style, row: string, start: number, end: number): Style {
  const code = end - start <= LONGEST_SHORT_SGR ? soleCode(row, start, end) : -1;
  if (code < 0) return styleOf(style.open + row.slice(start, end));
  return style.after[code] ??= styleOf(style.open + row.slice(start, end));
}

/**
 * The bytes that write the cells that differ. Each character of `next` has to be one cell. Gives `undefined` if `old` is
 * longer, or has a disputed character or a link.
 */
function patch(old: string, next: string): string | undefined {
  let bytes = "";
  let oldAt = 0;
  let oldStyle = PLAIN;
  let style = PLAIN;
  // The cell that the cursor is in, where that cell starts in `next`, and the style that the terminal has.
  let cursor = 0;
  let cursorAt = 0;
  let cursorStyle = PLAIN;
  for (let at = 0, cell = 0; at < next.length; at++) {
    const code = next.charCodeAt(at);
    if (code === ESC) {
      const end = skipSequence(next, at);
      style = styleAfter(style, next, at, end);
      at = end - 1;
      continue;
    }
    while (oldAt < old.length && old.charCodeAt(oldAt) === ESC) {
      if (old[oldAt + 1] !== "[") return undefined;
      const end = skipSequence(old, oldAt);
      oldStyle = styleAfter(oldStyle, old, oldAt, end);
      oldAt = end;
    }
    const oldCode = oldAt < old.length ? old.charCodeAt(oldAt++) : 0;
    if (oldCode !== code || oldStyle !== style) {
      if (oldCode > LAST_ASCII && DISPUTED.test(old[oldAt - 1]!)) return undefined;
      if (cell - cursor < SHORTEST_JUMP) bytes += next.slice(cursorAt, at + 1);
      else bytes += moveToColumn(cell + 1) + changeStyle(cursorStyle, style) + next[at];
      cursor = cell + 1;
      cursorAt = at + 1;
      cursorStyle = style;
    }
    cell++;
  }
  while (oldAt < old.length && old.charCodeAt(oldAt) === ESC) oldAt = skipSequence(old, oldAt);
  return oldAt < old.length ? undefined : bytes + changeStyle(cursorStyle, PLAIN);
}

function changeStyle(from: Style, to: Style): string {
  return from === to ? "" : (from.open && resetAll()) + to.open;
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
  // A shorter row is written whole. tmux remembers how long a row was unless all of it is erased, and would wrap the
  // erased end on a resize.
  const bytes = old === undefined ? undefined : patch(old, next);
  return bytes !== undefined && bytes.length < whole.length ? bytes : whole;
}

/** With wrapping off, a row that the terminal draws wider than we measured is cut, and cannot push the others down. */
export function withoutWrapping(bytes: string): string {
  return WRAP_OFF + bytes + WRAP_ON;
}

/** Replaces the cursor's row. */
export function rewriteLine(line: string): string {
  return withoutWrapping(CR + changeRow(undefined, line));
}
