import type { Size } from "../../runtime/runtime.ts";

export interface Frame {
  /** Lines to leave for good, above the others. */
  readonly final: readonly string[];
  /** Lines that the next frame replaces. */
  readonly live: readonly string[];
}

/** Rows of a terminal that are repainted in place, apart from whatever else is written. */
export interface Region {
  /** The most live lines that a frame may have. */
  room(size: Size): number;
  /** Writes one frame, unless nothing has changed. `modes` are bytes to send with it. */
  paint(frame: Frame, size: Size, modes: string, isClosing?: boolean): void;
  /** Takes the rows away, and puts the cursor where other code left it. With `staysInUpdate`, a frame has to follow. */
  clear(size: Size, modes: string, staysInUpdate: boolean): void;
  /** Leaves the rows where they are, and assumes nothing more about the screen. */
  forget(): void;
}
