// The control sequences of ECMA-48 that set modes, and ask or answer for the device.

import { listed, positioned, selected } from "./parameters.ts";

/** Active position report. ECMA-48 CPR: `CSI Pn1;Pn2 R`. */
export function CPR(row = 1, column = 1): string {
  return positioned("CPR", "R", { row, column });
}

/** Device attributes. ECMA-48 DA: `CSI Ps c`. */
export function DA(device = 0): string {
  return selected("DA", "c", { device });
}

/** Device status report. ECMA-48 DSR: `CSI Ps n`. */
export function DSR(status = 0): string {
  return selected("DSR", "n", { status });
}

/** Function key. ECMA-48 FNK: `CSI Pn SP W`. */
export function FNK(key: number): string {
  return selected("FNK", " W", { key });
}

/** Identify device control string. ECMA-48 IDCS: `CSI Ps SP O`. */
export function IDCS(purpose: number): string {
  return selected("IDCS", " O", { purpose });
}

/** Identify graphic subrepertoire. ECMA-48 IGS: `CSI Ps SP M`. */
export function IGS(repertoire: number): string {
  return selected("IGS", " M", { repertoire });
}

/** Media copy. ECMA-48 MC: `CSI Ps i`. */
export function MC(operation = 0): string {
  return selected("MC", "i", { operation });
}

/** Reset mode. ECMA-48 RM: `CSI Ps... l`. */
export function RM(mode: number, ...more: number[]): string {
  return listed("RM", "l", [mode, ...more]);
}

/** Sheet eject and feed. ECMA-48 SEF: `CSI Ps1;Ps2 SP Y`. */
export function SEF(feed = 0, stacker = 0): string {
  return selected("SEF", " Y", { feed, stacker });
}

/** Set mode. ECMA-48 SM: `CSI Ps... h`. */
export function SM(mode: number, ...more: number[]): string {
  return listed("SM", "h", [mode, ...more]);
}
