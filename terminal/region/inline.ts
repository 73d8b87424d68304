// Rows under whatever else is written. No mode is left set, so the terminal is sane however the process dies.
//
// Several rows are found by counting up from the cursor, which rests at the start of the row below them. With one row
// the cursor rests at the start of that row and never moves up, so a writer that nobody heard loses no line. A terminal
// that wraps the row again as it narrows also keeps the cursor at its start.

import { CR } from "../../ansi/controls.ts";
import { stripAnsi } from "../../ansi/sanitize.ts";
import { down, forward, moveToColumn, up } from "../../cursor.ts";
import type { Size } from "../../runtime/runtime.ts";
import { stopsUntil } from "../../runtime/stops.ts";
import { beginSynchronizedUpdate, clearToEndOfScreen, endSynchronizedUpdate } from "../../screen.ts";
import { sliceAnsi } from "../../text/slice.ts";
import { Clusters, visibleLength } from "../../text/width.ts";
import { cellAfter, type OpenLine } from "../open_line.ts";
import { isSameSize } from "../output.ts";
import { changeRow, ERASE_ROW, withoutWrapping } from "../row_diff.ts";
import type { Frame, PaintOptions, Region, Surface } from "./region.ts";

const NEW_ROW = "\r\n";
const PAST_THE_EDGE = 999;

/** From the start of a row. Erasing down from the top left corner would make tmux copy the screen to scrollback. */
function eraseDown(): string {
  return ERASE_ROW + forward() + clearToEndOfScreen() + CR;
}

/** The cursor's row and `count` above it. The rows below may be another process's pinned ones. */
function eraseUp(count: number): string {
  return ERASE_ROW + (up() + ERASE_ROW).repeat(count);
}

function rewrappedHeight(row: string, columns: number): number {
  let cell = 0;
  for (const clusters = new Clusters(stripAnsi(row)); clusters.next();) cell = cellAfter(cell, clusters.width, columns);
  return Math.max(1, Math.ceil(cell / columns));
}

export class InlineRegion implements Region {
  /** Whether a single row has the cursor below it too, to leave a row for a question of a child process. */
  restsBelow = false;
  readonly #surface: Surface;
  readonly #line: OpenLine;
  /** What is on the screen. */
  #rows: readonly string[] = [];
  #size: Size | undefined;
  /** Rows that a shrinking window has pushed out of reach. They can be erased if it grows before more is written. */
  #offscreen: readonly string[] = [];
  /** Where the cursor is: under our rows, on our only row, or where other code left it. */
  #cursor: "below" | "onRow" | "away" = "away";
  #isInUpdate = false;
  #stops = 0;

  constructor(surface: Surface) {
    this.#surface = surface;
    this.#line = surface.line;
  }

  /** Whether rows are on the screen, and can be replaced. */
  get hasRows(): boolean {
    this.#checkForStop();
    return this.#rows.length > 0;
  }

  /** The most rows that can still all be reached from below. */
  room(size: Size): number {
    return Math.max(0, size.rows - (this.#line.isKnownOpen ? 2 : 1));
  }

  paint(
    { final, live }: Frame,
    size: Size,
    { modes = "", redrawsAll = false, isClosing = false }: PaintOptions = {},
  ): void {
    this.#checkForStop();
    const all = [...final, ...live];
    const isResized = !isSameSize(size, this.#size);
    const start = isResized || (this.#cursor === "onRow" && all.length === 0) ? this.#erase(size) : "";
    // Rows that are out of reach have to be counted from below when the window grows again.
    const staysOnRow = live.length === 1 && !this.restsBelow && !isClosing && this.#offscreen.length === 0;
    let bytes = modes;
    if (redrawsAll || this.#cursor !== "onRow" || !staysOnRow || all.length > 1 || all[0] !== this.#rows[0]) {
      // The cursor's row is written whole, since anyone may have written on it.
      if (this.#cursor === "onRow") this.#rows = [];
      const taken = all.length > 0 && this.#cursor === "away" ? this.#takeCursor(size) : "";
      // Deno and the tty driver both split a write at line feeds, so Ctrl-C can cut a frame there. Wrapping is on at
      // each.
      const parts = this.#changes(all, redrawsAll, staysOnRow).split(NEW_ROW).map((part) =>
        part && withoutWrapping(part)
      );
      bytes = start + taken + parts.join(NEW_ROW) + modes;
      if (all.length > 0 || this.#cursor !== "away") this.#cursor = staysOnRow ? "onRow" : "below";
    }
    // The terminal may have echoed "^C" there.
    if (isClosing && this.#cursor === "below") bytes += CR + ERASE_ROW;
    this.#rows = live;
    this.#size = size;
    if (final.length > 0) {
      this.#line.close();
      this.#offscreen = [];
    }
    if (bytes || this.#isInUpdate) this.#send(bytes, false);
  }

  /**
   * For a time without frames. It moves the cursor from the start of a single row to just past its last column, from
   * where any text wraps to a fresh row. Says whether there was such a row.
   */
  park(): boolean {
    if (!this.hasRows || this.#cursor !== "onRow") return false;
    const [row, { columns }] = [this.#rows[0]!, this.#size!];
    const last = visibleLength(row) < columns ? "" : sliceAnsi(row, columns - 1);
    this.#surface.write(moveToColumn(Math.max(columns, PAST_THE_EDGE)) + (last || " "));
    return true;
  }

  /** Leaves the rows on the screen for good, with the cursor under them. A single row has to be parked. */
  keep(): void {
    if (this.hasRows && this.#cursor === "onRow") {
      // Another program may have drawn over the row, so it is written again. But the owner of any other output may have
      // begun a line under it. A space and a backspace leave such a line alone, and otherwise wrap to the next row.
      if (this.#surface.isOwn) this.paint({ final: this.#rows, live: [] }, this.#size!);
      else this.#surface.write(` \b${ERASE_ROW}`);
    }
    this.forget();
  }

  /** With `staysInUpdate`, the terminal shows nothing until the next frame or {@linkcode endUpdate}. */
  clear(size: Size, staysInUpdate = false): void {
    if (this.#cursor !== "away") this.#checkForStop();
    if (this.#cursor === "away") return;
    const line = this.#line;
    const bytes = this.#erase(size) + line.pen.open() + (line.isKnownOpen ? up() + line.returnToEnd(size.columns) : "");
    this.#cursor = "away";
    this.#offscreen = [];
    if (bytes) this.#send(bytes, staysInUpdate);
  }

  endUpdate(): void {
    if (this.#isInUpdate) this.#send("", false);
  }

  forget(): void {
    if (this.#cursor !== "away") this.#surface.write(this.#line.pen.open());
    this.#rows = this.#offscreen = [];
    this.#line.forget();
    this.#cursor = "away";
    this.#isInUpdate = false;
  }

  /** After Ctrl-Z and `fg`, the lines above the cursor are the shell's. */
  #checkForStop(): void {
    const { count } = this.#surface.isOwn ? stopsUntil(performance.now()) : { count: 0 };
    if (count !== this.#stops) this.forget();
    this.#stops = count;
  }

  #send(bytes: string, staysInUpdate: boolean): void {
    const start = this.#isInUpdate ? "" : beginSynchronizedUpdate();
    this.#isInUpdate = staysInUpdate;
    this.#surface.write(start + bytes + (staysInUpdate ? "" : endSynchronizedUpdate()));
  }

  #takeCursor({ columns }: Size): string {
    const line = this.#line;
    if (line.isKnown) return line.pen.close() + (line.isOpen ? NEW_ROW : "");
    line.close();
    // A row's worth of spaces wraps only if the cursor was not at the start of one.
    return line.pen.close() + " ".repeat(columns);
  }

  #erase(size: Size): string {
    const above = [...this.#offscreen, ...this.#rows];
    if (above.length === 0) return "";
    const isResized = !isSameSize(size, this.#size);
    if (this.#cursor === "onRow") {
      this.#rows = [];
      return CR + (isResized ? eraseDown() : ERASE_ROW);
    }
    const mayHaveWrapped = this.#surface.rewraps && (size.columns < this.#size!.columns || this.#offscreen.length > 0);
    let height = 0;
    while (above.length > 0 && height < size.rows - 1) {
      const row = above.pop()!;
      height += mayHaveWrapped ? rewrappedHeight(row, size.columns) : 1;
    }
    // The rest of a row that is partly out of reach would be in the way of those above it.
    this.#offscreen = height > size.rows - 1 ? [] : above;
    if (height >= size.rows - 1) this.#line.close();
    this.#rows = [];
    height = Math.min(height, size.rows - 1);
    return CR + (isResized ? up(height) + eraseDown() : eraseUp(height));
  }

  #changes(rows: readonly string[], redrawsAll: boolean, staysOnRow: boolean): string {
    const old = this.#rows;
    let bytes = "";
    let at = old.length;
    function goTo(row: number): void {
      // Only a line feed makes a new row at the bottom of the window, where a cleared or scrolled one may be needed.
      bytes += row > old.length || (redrawsAll && row > at) ? NEW_ROW : CR + (row < at ? up(at - row) : down(row - at));
      at = row;
    }
    rows.forEach((row, index) => {
      if (row === old[index] && !redrawsAll) return;
      goTo(index);
      bytes += changeRow(redrawsAll ? undefined : old[index], row);
    });
    if (staysOnRow && rows.length > old.length) return bytes + CR;
    if (bytes || rows.length < old.length) goTo(rows.length);
    const spare = old.length - rows.length;
    return bytes + (spare > 0 ? down(spare) + eraseUp(spare) : "") + (staysOnRow ? CR + up() : "");
  }
}
