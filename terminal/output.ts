import { checkFunction, checkObject } from "../internal/check.ts";
import type { Size } from "../runtime/runtime.ts";
import { checkLevel, type ColorLevel } from "../style/colors.ts";

/**
 * Somewhere to write. Make your own to draw bars in xterm.js, on a socket or in a test.
 *
 * ```ts
 * import type { Output } from "@konsoru/core";
 * const chunks: string[] = [];
 * const output: Output = { write: (text) => void chunks.push(text), isTerminal: false, colorLevel: 0, size() {
 *   return undefined;
 * } };
 * ```
 */
export interface Output {
  /** Takes all of the text, in order. */
  write(text: string): void;
  /** Whether it obeys escape sequences. */
  readonly isTerminal: boolean;
  /** None, 16, 256 or 24-bit. */
  readonly colorLevel: ColorLevel;
  /** The size at this moment, if there is one. */
  size(): Size | undefined;
  /** False to have bars drawn in ASCII. */
  readonly unicode?: boolean;
  /** False for a terminal that cuts its lines when it narrows, where most wrap them again. */
  readonly rewraps?: boolean;
}

/** What to assume of an output, in place of what is detected. */
export interface OutputOptions {
  /** None, 16, 256 or 24-bit. */
  colorLevel?: ColorLevel;
  /** False to have bars drawn in ASCII. */
  unicode?: boolean;
}

export const DEFAULT_SIZE: Readonly<Size> = { columns: 80, rows: 24 };

export function checkOutput(action: string, name: string, value: unknown): void {
  const { write, size, colorLevel } = checkObject(action, name, value);
  checkFunction(action, `${name}.write`, write);
  checkFunction(action, `${name}.size`, size);
  checkLevel(action, `${name}.colorLevel`, colorLevel);
}

/** The first usable width and height. A terminal may report 0 by 0. */
export function usableSize(size: Partial<Size> | undefined, fallback: Size = DEFAULT_SIZE): Size {
  const usable = (value: number | undefined) => Number.isFinite(value) && value! >= 1 ? Math.floor(value!) : undefined;
  return { columns: usable(size?.columns) ?? fallback.columns, rows: usable(size?.rows) ?? fallback.rows };
}

export function isSameSize(size: Size, earlier: Size | undefined): boolean {
  return size.columns === earlier?.columns && size.rows === earlier.rows;
}
