// The control sequences of ECMA-48 that choose how text is presented.

import { listed, positioned, selected } from "./parameters.ts";
import { csi } from "./sequences.ts";

/** Dimension text area. ECMA-48 DTA: `CSI Pn1;Pn2 SP T`. */
export function DTA(height: number, width: number): string {
  return selected("DTA", " T", { height, width });
}

/** Font selection. ECMA-48 FNT: `CSI Ps1;Ps2 SP D`. */
export function FNT(slot = 0, font = 0): string {
  return selected("FNT", " D", { slot, font });
}

/** Graphic character combination. ECMA-48 GCC: `CSI Ps SP _`. */
export function GCC(selection = 0): string {
  return selected("GCC", " _", { selection });
}

/** Graphic size modification. ECMA-48 GSM: `CSI Pn1;Pn2 SP B`. */
export function GSM(height = 100, width = 100): string {
  return selected("GSM", " B", { height, width });
}

/** Graphic size selection. ECMA-48 GSS: `CSI Pn SP C`. */
export function GSS(size: number): string {
  return selected("GSS", " C", { size });
}

/** Justify. ECMA-48 JFY: `CSI Ps... SP F`. */
export function JFY(...selections: number[]): string {
  return listed("JFY", " F", selections);
}

/** Presentation expand or contract. ECMA-48 PEC: `CSI Ps SP Z`. */
export function PEC(selection = 0): string {
  return selected("PEC", " Z", { selection });
}

/** Page format selection. ECMA-48 PFS: `CSI Ps SP J`. */
export function PFS(format = 0): string {
  return selected("PFS", " J", { format });
}

/** Parallel texts. ECMA-48 PTX: `CSI Ps \`. */
export function PTX(selection = 0): string {
  return selected("PTX", "\\", { selection });
}

/** Quad. ECMA-48 QUAD: `CSI Ps... SP H`. */
export function QUAD(...selections: number[]): string {
  return listed("QUAD", " H", selections);
}

/** Set additional character separation. ECMA-48 SACS: `CSI Pn SP \`. */
export function SACS(amount = 0): string {
  return selected("SACS", " \\", { amount });
}

/** Select alternative presentation variants. ECMA-48 SAPV: `CSI Ps... SP ]`. */
export function SAPV(...selections: number[]): string {
  return listed("SAPV", " ]", selections);
}

/** Select character orientation. ECMA-48 SCO: `CSI Ps SP e`. */
export function SCO(rotation = 0): string {
  return selected("SCO", " e", { rotation });
}

/** Select character path. ECMA-48 SCP: `CSI Ps1;Ps2 SP k`. */
export function SCP(path: number, effect: number): string {
  return selected("SCP", " k", { path, effect });
}

/** Set character spacing. ECMA-48 SCS: `CSI Pn SP g`. */
export function SCS(spacing: number): string {
  return selected("SCS", " g", { spacing });
}

/** Start directed string. ECMA-48 SDS: `CSI Ps ]`. */
export function SDS(direction = 0): string {
  return selected("SDS", "]", { direction });
}

/** Select graphic rendition. ECMA-48 SGR: `CSI Ps... m`. */
export function SGR(...attributes: (number | readonly number[])[]): string {
  return csi(attributes.length > 0 ? attributes : [0], "m");
}

/** Select character spacing. ECMA-48 SHS: `CSI Ps SP K`. */
export function SHS(spacing = 0): string {
  return selected("SHS", " K", { spacing });
}

/** Select implicit movement direction. ECMA-48 SIMD: `CSI Ps ^`. */
export function SIMD(direction = 0): string {
  return selected("SIMD", "^", { direction });
}

/** Set line home. ECMA-48 SLH: `CSI Pn SP U`. */
export function SLH(column: number): string {
  return positioned("SLH", " U", { column });
}

/** Set line limit. ECMA-48 SLL: `CSI Pn SP V`. */
export function SLL(column: number): string {
  return positioned("SLL", " V", { column });
}

/** Set line spacing. ECMA-48 SLS: `CSI Pn SP h`. */
export function SLS(spacing: number): string {
  return selected("SLS", " h", { spacing });
}

/** Select presentation directions. ECMA-48 SPD: `CSI Ps1;Ps2 SP S`. */
export function SPD(directions = 0, effect = 0): string {
  return selected("SPD", " S", { directions, effect });
}

/** Set page home. ECMA-48 SPH: `CSI Pn SP i`. */
export function SPH(row: number): string {
  return positioned("SPH", " i", { row });
}

/** Spacing increment. ECMA-48 SPI: `CSI Pn1;Pn2 SP G`. */
export function SPI(lineSpacing: number, characterSpacing: number): string {
  return selected("SPI", " G", { lineSpacing, characterSpacing });
}

/** Set page limit. ECMA-48 SPL: `CSI Pn SP j`. */
export function SPL(row: number): string {
  return positioned("SPL", " j", { row });
}

/** Select print quality and rapidity. ECMA-48 SPQR: `CSI Ps SP X`. */
export function SPQR(quality = 0): string {
  return selected("SPQR", " X", { quality });
}

/** Set reduced character separation. ECMA-48 SRCS: `CSI Pn SP f`. */
export function SRCS(amount = 0): string {
  return selected("SRCS", " f", { amount });
}

/** Start reversed string. ECMA-48 SRS: `CSI Ps [`. */
export function SRS(selection = 0): string {
  return selected("SRS", "[", { selection });
}

/** Select size unit. ECMA-48 SSU: `CSI Ps SP I`. */
export function SSU(unit = 0): string {
  return selected("SSU", " I", { unit });
}

/** Set space width. ECMA-48 SSW: `CSI Pn SP [`. */
export function SSW(width: number): string {
  return selected("SSW", " [", { width });
}

/** Selective tabulation. ECMA-48 STAB: `CSI Ps SP ^`. */
export function STAB(stop: number): string {
  return selected("STAB", " ^", { stop });
}

/** Select line spacing. ECMA-48 SVS: `CSI Ps SP L`. */
export function SVS(spacing = 0): string {
  return selected("SVS", " L", { spacing });
}

/** Tabulation aligned centred. ECMA-48 TAC: `CSI Pn SP b`. */
export function TAC(column: number): string {
  return positioned("TAC", " b", { column });
}

/** Tabulation aligned leading edge. ECMA-48 TALE: `CSI Pn SP a`. */
export function TALE(column: number): string {
  return positioned("TALE", " a", { column });
}

/** Tabulation aligned trailing edge. ECMA-48 TATE: `` CSI Pn SP ` ``. */
export function TATE(column: number): string {
  return positioned("TATE", " `", { column });
}

/** Tabulation centred on character. ECMA-48 TCC: `CSI Pn1;Pn2 SP c`. */
export function TCC(column: number, character = 32): string {
  return positioned("TCC", " c", { column, character });
}

/** Thin space specification. ECMA-48 TSS: `CSI Pn SP E`. */
export function TSS(width: number): string {
  return selected("TSS", " E", { width });
}
