// The control sequences of ECMA-48 that move the cursor, scroll, and set tab stops.

import { counted, listed, positioned, selected } from "./parameters.ts";

/** Cursor backward tabulation. ECMA-48 CBT: `CSI Pn Z`. */
export function CBT(stops = 1): string {
  return counted("CBT", "Z", { stops });
}

/** Cursor character absolute. ECMA-48 CHA: `CSI Pn G`. */
export function CHA(column = 1): string {
  return positioned("CHA", "G", { column });
}

/** Cursor forward tabulation. ECMA-48 CHT: `CSI Pn I`. */
export function CHT(stops = 1): string {
  return counted("CHT", "I", { stops });
}

/** Cursor next line. ECMA-48 CNL: `CSI Pn E`. */
export function CNL(lines = 1): string {
  return counted("CNL", "E", { lines });
}

/** Cursor preceding line. ECMA-48 CPL: `CSI Pn F`. */
export function CPL(lines = 1): string {
  return counted("CPL", "F", { lines });
}

/** Cursor tabulation control. ECMA-48 CTC: `CSI Ps... W`. */
export function CTC(...selections: number[]): string {
  return listed("CTC", "W", selections);
}

/** Cursor left. ECMA-48 CUB: `CSI Pn D`. */
export function CUB(columns = 1): string {
  return counted("CUB", "D", { columns });
}

/** Cursor down. ECMA-48 CUD: `CSI Pn B`. */
export function CUD(rows = 1): string {
  return counted("CUD", "B", { rows });
}

/** Cursor right. ECMA-48 CUF: `CSI Pn C`. */
export function CUF(columns = 1): string {
  return counted("CUF", "C", { columns });
}

/** Cursor position. ECMA-48 CUP: `CSI Pn1;Pn2 H`. */
export function CUP(row = 1, column = 1): string {
  return positioned("CUP", "H", { row, column });
}

/** Cursor up. ECMA-48 CUU: `CSI Pn A`. */
export function CUU(rows = 1): string {
  return counted("CUU", "A", { rows });
}

/** Cursor line tabulation. ECMA-48 CVT: `CSI Pn Y`. */
export function CVT(stops = 1): string {
  return counted("CVT", "Y", { stops });
}

/** Character position absolute. ECMA-48 HPA: `` CSI Pn ` ``. */
export function HPA(column = 1): string {
  return positioned("HPA", "`", { column });
}

/** Character position backward. ECMA-48 HPB: `CSI Pn j`. */
export function HPB(columns = 1): string {
  return counted("HPB", "j", { columns });
}

/** Character position forward. ECMA-48 HPR: `CSI Pn a`. */
export function HPR(columns = 1): string {
  return counted("HPR", "a", { columns });
}

/** Character and line position. ECMA-48 HVP: `CSI Pn1;Pn2 f`. */
export function HVP(row = 1, column = 1): string {
  return positioned("HVP", "f", { row, column });
}

/** Next page. ECMA-48 NP: `CSI Pn U`. */
export function NP(pages = 1): string {
  return counted("NP", "U", { pages });
}

/** Preceding page. ECMA-48 PP: `CSI Pn V`. */
export function PP(pages = 1): string {
  return counted("PP", "V", { pages });
}

/** Page position absolute. ECMA-48 PPA: `CSI Pn SP P`. */
export function PPA(page = 1): string {
  return positioned("PPA", " P", { page });
}

/** Page position backward. ECMA-48 PPB: `CSI Pn SP R`. */
export function PPB(pages = 1): string {
  return counted("PPB", " R", { pages });
}

/** Page position forward. ECMA-48 PPR: `CSI Pn SP Q`. */
export function PPR(pages = 1): string {
  return counted("PPR", " Q", { pages });
}

/** Scroll down. ECMA-48 SD: `CSI Pn T`. */
export function SD(rows = 1): string {
  return counted("SD", "T", { rows });
}

/** Scroll left. ECMA-48 SL: `CSI Pn SP @`. */
export function SL(columns = 1): string {
  return counted("SL", " @", { columns });
}

/** Scroll right. ECMA-48 SR: `CSI Pn SP A`. */
export function SR(columns = 1): string {
  return counted("SR", " A", { columns });
}

/** Scroll up. ECMA-48 SU: `CSI Pn S`. */
export function SU(rows = 1): string {
  return counted("SU", "S", { rows });
}

/** Tabulation clear. ECMA-48 TBC: `CSI Ps g`. */
export function TBC(extent = 0): string {
  return selected("TBC", "g", { extent });
}

/** Tabulation stop remove. ECMA-48 TSR: `CSI Pn SP d`. */
export function TSR(column: number): string {
  return positioned("TSR", " d", { column });
}

/** Line position absolute. ECMA-48 VPA: `CSI Pn d`. */
export function VPA(row = 1): string {
  return positioned("VPA", "d", { row });
}

/** Line position backward. ECMA-48 VPB: `CSI Pn k`. */
export function VPB(rows = 1): string {
  return counted("VPB", "k", { rows });
}

/** Line position forward. ECMA-48 VPR: `CSI Pn e`. */
export function VPR(rows = 1): string {
  return counted("VPR", "e", { rows });
}
