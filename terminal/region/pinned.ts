// Rows at the foot of the window, under a scroll region that takes all other output. The cursor stays where that output
// left it, so this region needs to hear no writer.
//
// Each frame is one write with no line feed, which the terminal's driver does not split. Each sets the margins again,
// because a resize, a shell or another program may have reset them.

import { CR } from "../../ansi/controls.ts";
import { resetAll } from "../../color.ts";
import { down, moveTo, up } from "../../cursor.ts";
import type { Size } from "../../runtime/runtime.ts";
import {
  beginSynchronizedUpdate,
  clearToEndOfLine,
  clearToEndOfScreen,
  endSynchronizedUpdate,
  insertLines,
  resetScrollRegion,
  setScrollRegion,
} from "../../screen.ts";
import { isSameSize } from "../output.ts";
import { changeRow, withoutWrapping } from "../row_diff.ts";
import type { Frame, PaintOptions, Region, Surface } from "./region.ts";

/** IND: down one row, scrolling if need be. Unlike a line feed, it keeps the column. */
const INDEX = "\x1bD";

/**
 * Rows are counted up from the foot. The size that we read can lag behind a resize, and a row number worked out from it
 * would then be that of someone else's line.
 */
const PAST_THE_FOOT = 999;

/** DECSC and DECRC, which keep the style too. */
function keepingCursor(bytes: string): string {
  return `\x1b7${bytes}\x1b8`;
}

/** Makes sure that there are `count` rows under the cursor. */
function makeRoom(count: number): string {
  return INDEX.repeat(count) + up(count);
}

/** All that is under the cursor's row is ours, however it has been wrapped again. */
function eraseBelow(): string {
  return makeRoom(1) + keepingCursor(resetAll() + down() + CR + clearToEndOfScreen());
}

/** Gives the whole window back. It does no harm where nothing is pinned. */
export function releaseRows(): string {
  return keepingCursor(resetScrollRegion()) + eraseBelow();
}

/** Puts a line above the cursor's row, which keeps whole a line that another writer has yet to finish. */
function insertAbove(line: string): string {
  return makeRoom(1) + keepingCursor(resetAll() + insertLines() + CR + withoutWrapping(changeRow(undefined, line))) +
    down();
}

export class PinnedRegion implements Region {
  readonly #surface: Surface;
  /** Whether another writer may be in the middle of a line that it will go on with. */
  readonly #mayContinueLine: () => boolean;
  /** What is on the screen. */
  #rows: readonly string[] = [];
  #size: Size | undefined;
  /** The live lines that a closing frame has left for good. An exit can be heard twice. */
  #leftAtClose = "";

  constructor(surface: Surface, mayContinueLine: () => boolean) {
    this.#surface = surface;
    this.#mayContinueLine = mayContinueLine;
  }

  /** Other output keeps half of the window, and a scroll region needs two rows. */
  room({ rows }: Size): number {
    return Math.max(0, Math.min(rows >> 1, rows - 2));
  }

  paint(
    { final, live }: Frame,
    size: Size,
    { modes = "", redrawsAll = false, isClosing = false }: PaintOptions = {},
  ): void {
    const left = isClosing ? live.join("\n") : "";
    if (isClosing) [final, live] = [left === this.#leftAtClose ? final : [...final, ...live], []];
    this.#leftAtClose = left;

    const isResized = !isSameSize(size, this.#size);
    const startsOver = redrawsAll || isResized || final.length > 0 || live.length !== this.#rows.length;
    let bytes = startsOver ? this.#release(size) : "";
    if (final.length > 0 && isClosing && !this.#mayContinueLine()) {
      // A row's worth of spaces wraps only if the cursor was not at the start of one.
      bytes += " ".repeat(size.columns) + CR + clearToEndOfLine();
    }
    bytes += final.map(insertAbove).join("") + this.#take(live, size, startsOver) + modes;
    this.#rows = live;
    this.#size = size;
    if (bytes) this.#surface.write(beginSynchronizedUpdate() + bytes + endSynchronizedUpdate());
  }

  clear(size: Size): void {
    this.#surface.write(this.#release(size));
  }

  forget(): void {
    if (this.#size) this.clear(this.#size);
    this.#surface.line.forget();
  }

  #release(size: Size): string {
    if (this.#rows.length === 0) return "";
    this.#rows = [];
    // A window that has lost rows may have put the cursor on one of ours.
    return releaseRows() + (size.rows < this.#size!.rows ? clearToEndOfLine() : "");
  }

  #take(rows: readonly string[], size: Size, erases: boolean): string {
    // A row that has changed is written whole, since another command of the pipeline may have pinned its own there.
    const changes = rows.map((row, index) =>
      row === this.#rows[index]
        ? ""
        : moveTo(PAST_THE_FOOT, 1) + up(rows.length - 1 - index) + changeRow(undefined, row)
    ).join("");
    if (changes === "") return "";
    return keepingCursor(resetScrollRegion()) + makeRoom(rows.length) + (erases ? eraseBelow() : "") +
      // Lines reach the scrollback only from a region that starts at the first row.
      keepingCursor(setScrollRegion(1, size.rows - rows.length) + resetAll() + withoutWrapping(changes));
  }
}
