// The control sequences of ECMA-48 that insert, delete and erase.

import { counted, listed, selected } from "./parameters.ts";

/** Define area qualification. ECMA-48 DAQ: `CSI Ps... o`. */
export function DAQ(...selections: number[]): string {
  return listed("DAQ", "o", selections);
}

/** Delete character. ECMA-48 DCH: `CSI Pn P`. */
export function DCH(characters = 1): string {
  return counted("DCH", "P", { characters });
}

/** Delete line. ECMA-48 DL: `CSI Pn M`. */
export function DL(lines = 1): string {
  return counted("DL", "M", { lines });
}

/** Erase in area. ECMA-48 EA: `CSI Ps O`. */
export function EA(extent = 0): string {
  return selected("EA", "O", { extent });
}

/** Erase character. ECMA-48 ECH: `CSI Pn X`. */
export function ECH(characters = 1): string {
  return counted("ECH", "X", { characters });
}

/** Erase in page. ECMA-48 ED: `CSI Ps J`. */
export function ED(extent = 0): string {
  return selected("ED", "J", { extent });
}

/** Erase in field. ECMA-48 EF: `CSI Ps N`. */
export function EF(extent = 0): string {
  return selected("EF", "N", { extent });
}

/** Erase in line. ECMA-48 EL: `CSI Ps K`. */
export function EL(extent = 0): string {
  return selected("EL", "K", { extent });
}

/** Insert character. ECMA-48 ICH: `CSI Pn @`. */
export function ICH(characters = 1): string {
  return counted("ICH", "@", { characters });
}

/** Insert line. ECMA-48 IL: `CSI Pn L`. */
export function IL(lines = 1): string {
  return counted("IL", "L", { lines });
}

/** Repeat. ECMA-48 REP: `CSI Pn b`. */
export function REP(times = 1): string {
  return counted("REP", "b", { times });
}

/** Select editing extent. ECMA-48 SEE: `CSI Ps Q`. */
export function SEE(extent = 0): string {
  return selected("SEE", "Q", { extent });
}
