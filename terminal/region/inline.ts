// Rows under whatever else is written, found by counting up from the cursor.
//
// Between frames the cursor rests at the start of the row below, and no mode is left set, so the terminal is sane
// however the process dies.

import { CR, LF } from "../../ansi/controls.ts";
import { stripAnsi } from "../../ansi/sanitize.ts";
import { down, forward, up } from "../../cursor.ts";
import type { Size } from "../../runtime/runtime.ts";
import { beginSynchronizedUpdate, clearToEndOfScreen, endSynchronizedUpdate } from "../../screen.ts";
import { Clusters } from "../../text/width.ts";
import { cellAfter, type OpenLine } from "./open_line.ts";
import type { Frame, PaintOptions, Region } from "./region.ts";
import { changeRow, ERASE_ROW, withoutWrapping } from "./row_diff.ts";

const NEW_ROW = CR + LF;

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
  readonly #write: (bytes: string) => void;
  readonly #line: OpenLine;
  readonly #rewraps: boolean;
  /** What is on the screen. */
  #rows: readonly string[] = [];
  #size: Size | undefined;
  /** Rows that a shrinking window has pushed out of reach. They can be erased if it grows before more is written. */
  #stranded: readonly string[] = [];
  /** Whether the cursor is under our rows, and not where other code left it. */
  #hasCursor = false;
  #isInUpdate = false;

  constructor(write: (bytes: string) => void, line: OpenLine, rewraps: boolean) {
    this.#line = line;
    this.#write = write;
    this.#rewraps = rewraps;
  }

  /** The most rows that can still all be reached from below. */
  room(size: Size): number {
    return Math.max(0, size.rows - (this.#line.isKnownOpen ? 2 : 1));
  }

  paint({ final, live }: Frame, size: Size, { modes = "", heals = false, isClosing = false }: PaintOptions = {}): void {
    const all = [...final, ...live];
    const isResized = size.columns !== this.#size?.columns || size.rows !== this.#size.rows;
    let bytes = isResized ? this.#erase(size) : "";
    this.#size = size;
    if (all.length > 0 && !this.#hasCursor) bytes += this.#takeCursor(size);
    // Deno and the tty driver both split a write at line feeds, so Ctrl-C can cut a frame there. Wrapping is on at
    // each.
    bytes += this.#changes(all, heals).split(NEW_ROW).map((part) => part && withoutWrapping(part)).join(NEW_ROW) +
      modes;
    // The terminal may have echoed "^C" there.
    if (isClosing && this.#hasCursor) bytes += CR + ERASE_ROW;
    this.#rows = live;
    if (final.length > 0) {
      this.#line.close();
      this.#stranded = [];
    }
    if (bytes || this.#isInUpdate) this.#send(bytes, false);
  }

  /** With `staysInUpdate`, the terminal shows nothing until the next frame or {@linkcode endUpdate}. */
  clear(size: Size, staysInUpdate = false): void {
    let bytes = this.#erase(size);
    if (this.#hasCursor) {
      bytes += this.#line.pen.open() + (this.#line.isKnownOpen ? up() + this.#line.returnToEnd(size.columns) : "");
    }
    this.#hasCursor = false;
    this.#stranded = [];
    if (bytes) this.#send(bytes, staysInUpdate);
  }

  endUpdate(): void {
    if (this.#isInUpdate) this.#send("", false);
  }

  forget(): void {
    if (this.#hasCursor && this.#line.pen.open()) this.#write(this.#line.pen.open());
    this.#rows = this.#stranded = [];
    this.#line.forget();
    this.#hasCursor = this.#isInUpdate = false;
  }

  #send(bytes: string, staysInUpdate: boolean): void {
    const start = this.#isInUpdate ? "" : beginSynchronizedUpdate();
    this.#isInUpdate = staysInUpdate;
    this.#write(start + bytes + (staysInUpdate ? "" : endSynchronizedUpdate()));
  }

  #takeCursor({ columns }: Size): string {
    const line = this.#line;
    this.#hasCursor = true;
    if (line.isKnown) return line.pen.close() + (line.isOpen ? NEW_ROW : "");
    line.close();
    // A row's worth of spaces wraps only if the cursor was not at the start of one.
    return line.pen.close() + " ".repeat(columns);
  }

  #erase(size: Size): string {
    const above = [...this.#stranded, ...this.#rows];
    if (above.length === 0) return "";
    const mayHaveWrapped = this.#rewraps && (size.columns < this.#size!.columns || this.#stranded.length > 0);
    let height = 0;
    while (above.length > 0 && height < size.rows - 1) {
      const row = above.pop()!;
      height += mayHaveWrapped ? rewrappedHeight(row, size.columns) : 1;
    }
    // The rest of a row that is partly out of reach would be in the way of those above it.
    this.#stranded = height > size.rows - 1 ? [] : above;
    if (height >= size.rows - 1) this.#line.close();
    this.#rows = [];
    height = Math.min(height, size.rows - 1);
    const isResized = size.columns !== this.#size!.columns || size.rows !== this.#size!.rows;
    return CR + (isResized ? up(height) + eraseDown() : eraseUp(height));
  }

  #changes(rows: readonly string[], heals: boolean): string {
    const old = this.#rows;
    let bytes = "";
    let at = old.length;
    function goTo(row: number): void {
      // Only a line feed makes a new row at the bottom of the window, where a cleared or scrolled one may be needed.
      bytes += row > old.length || (heals && row > at) ? NEW_ROW : CR + (row < at ? up(at - row) : down(row - at));
      at = row;
    }
    rows.forEach((row, index) => {
      if (row === old[index] && !heals) return;
      goTo(index);
      bytes += changeRow(heals ? undefined : old[index], row);
    });
    if (bytes || rows.length < old.length) goTo(rows.length);
    const spare = old.length - rows.length;
    return bytes + (spare > 0 ? down(spare) + eraseUp(spare) : "");
  }
}
