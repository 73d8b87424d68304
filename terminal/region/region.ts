// What the kinds of region have in common.

import type { Size } from "../../runtime/runtime.ts";
import type { OpenLine } from "../open_line.ts";

/** The terminal that a region is on. */
export interface Surface {
  /** Whether it is the terminal of this process's standard streams. */
  readonly isOwn: boolean;
  readonly rewraps: boolean;
  readonly line: OpenLine;
  write(bytes: string): void;
  size(): Size;
}

export interface Frame {
  /** Lines to leave for good, above the others. */
  readonly final: readonly string[];
  /** Lines that the next frame replaces. */
  readonly live: readonly string[];
}

export interface PaintOptions {
  /** Bytes to send with the frame. */
  readonly modes?: string;
  /** Write every row again, since something else may have damaged it. */
  readonly redrawsAll?: boolean;
  /** No frame is expected after this one. */
  readonly isClosing?: boolean;
}

/** Rows of a terminal that are repainted in place, apart from whatever else is written. */
export interface Region {
  /** The most live lines that a frame may have. */
  room(size: Size): number;
  /** Writes one frame, unless nothing has changed. */
  paint(frame: Frame, size: Size, options?: PaintOptions): void;
  /** Takes the rows away, and puts the cursor where other code left it. */
  clear(size: Size): void;
  /** Assumes nothing more about the screen, and leaves no mode set. */
  forget(): void;
}
