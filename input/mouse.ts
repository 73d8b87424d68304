import type { MouseEvent } from "./events.ts";

const MOTION = 32;
/** By the two lowest bits, for each value of the two highest. */
const BUTTONS = [["left", "middle", "right", "none"], ["up", "down", "left", "right"], ["back", "forward"]] as const;

/** xterm's button code, which the SGR and legacy encodings share. Only SGR has `isRelease`. */
export function mouseEvent(code: number, column: number, row: number, isRelease = false): MouseEvent | undefined {
  const button = code >= 0 && code < 256 ? BUTTONS[code >> 6]?.[code & 3] : undefined;
  if (!button || !(column >= 1 && row >= 1)) return undefined;
  const isWheel = code >> 6 === 1;
  // Some terminals follow a sideways wheel with a release, which would double it.
  if (isWheel && isRelease) return undefined;
  return {
    type: "mouse",
    action: isWheel ? "wheel" : code & MOTION ? "move" : isRelease || button === "none" ? "release" : "press",
    button,
    row,
    column,
    ctrl: (code & 16) !== 0,
    alt: (code & 8) !== 0,
    shift: (code & 4) !== 0,
  };
}
