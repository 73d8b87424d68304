// The control functions of ECMA-48 that take parameters.

import { checkInteger } from "../internal/check.ts";
import { CSI } from "./controls.ts";
import { csi } from "./sequences.ts";

// There are four kinds of parameter list, each with a builder. `ending` is the intermediate byte, if there is one, and
// the final byte. Each parameter comes after its name, which is for the error message.

/** The sequences that have been built for small parameters, which include all defaults. A repeat allocates nothing. */
const built: Record<string, string[]> = {};
const LARGEST_KEPT = 255;

function builderFrom(min: number) {
  return (mnemonic: string, ending: string, name: string, value: number, nextName?: string, next?: number): string => {
    const isKept = typeof value === "number" && value <= LARGEST_KEPT && (!nextName || next === value);
    const kept = isKept ? built[mnemonic] ??= [] : undefined;
    if (kept?.[value]) return kept[value];
    checkInteger(`write ${mnemonic}`, name, value, min);
    const rest = nextName ? `;${checkInteger(`write ${mnemonic}`, nextName, next, min)}` : "";
    const sequence = CSI + value + rest + ending;
    if (kept) kept[value] = sequence;
    return sequence;
  };
}

const positioned = /* @__PURE__ */ builderFrom(1);
/** There is no upper limit, because terminals add selections of their own, such as `ED(3)`. */
const selected = /* @__PURE__ */ builderFrom(0);

function counted(mnemonic: string, ending: string, name: string, count: number): string {
  // A terminal reads a count of 0 as 1.
  return count === 0 ? "" : selected(mnemonic, ending, name, count);
}

function listed(mnemonic: string, ending: string, selections: readonly number[]): string {
  if (selections.length === 0) return selected(mnemonic, ending, "each parameter", 0);
  for (const selection of selections) checkInteger(`write ${mnemonic}`, "each parameter", selection, 0);
  return CSI + selections.join(";") + ending;
}

// Cursor movement, scrolling and tab stops

/** Cursor backward tabulation. ECMA-48 CBT: `CSI Pn Z`. */
export function CBT(stops = 1): string {
  return counted("CBT", "Z", "stops", stops);
}

/** Cursor character absolute. ECMA-48 CHA: `CSI Pn G`. */
export function CHA(column = 1): string {
  return positioned("CHA", "G", "column", column);
}

/** Cursor forward tabulation. ECMA-48 CHT: `CSI Pn I`. */
export function CHT(stops = 1): string {
  return counted("CHT", "I", "stops", stops);
}

/** Cursor next line. ECMA-48 CNL: `CSI Pn E`. */
export function CNL(lines = 1): string {
  return counted("CNL", "E", "lines", lines);
}

/** Cursor preceding line. ECMA-48 CPL: `CSI Pn F`. */
export function CPL(lines = 1): string {
  return counted("CPL", "F", "lines", lines);
}

/** Cursor tabulation control. ECMA-48 CTC: `CSI Ps... W`. */
export function CTC(...selections: number[]): string {
  return listed("CTC", "W", selections);
}

/** Cursor left. ECMA-48 CUB: `CSI Pn D`. */
export function CUB(columns = 1): string {
  return counted("CUB", "D", "columns", columns);
}

/** Cursor down. ECMA-48 CUD: `CSI Pn B`. */
export function CUD(rows = 1): string {
  return counted("CUD", "B", "rows", rows);
}

/** Cursor right. ECMA-48 CUF: `CSI Pn C`. */
export function CUF(columns = 1): string {
  return counted("CUF", "C", "columns", columns);
}

/** Cursor position. ECMA-48 CUP: `CSI Pn1;Pn2 H`. */
export function CUP(row = 1, column = 1): string {
  return positioned("CUP", "H", "row", row, "column", column);
}

/** Cursor up. ECMA-48 CUU: `CSI Pn A`. */
export function CUU(rows = 1): string {
  return counted("CUU", "A", "rows", rows);
}

/** Cursor line tabulation. ECMA-48 CVT: `CSI Pn Y`. */
export function CVT(stops = 1): string {
  return counted("CVT", "Y", "stops", stops);
}

/** Character position absolute. ECMA-48 HPA: `` CSI Pn ` ``. */
export function HPA(column = 1): string {
  return positioned("HPA", "`", "column", column);
}

/** Character position backward. ECMA-48 HPB: `CSI Pn j`. */
export function HPB(columns = 1): string {
  return counted("HPB", "j", "columns", columns);
}

/** Character position forward. ECMA-48 HPR: `CSI Pn a`. */
export function HPR(columns = 1): string {
  return counted("HPR", "a", "columns", columns);
}

/** Character and line position. ECMA-48 HVP: `CSI Pn1;Pn2 f`. */
export function HVP(row = 1, column = 1): string {
  return positioned("HVP", "f", "row", row, "column", column);
}

/** Next page. ECMA-48 NP: `CSI Pn U`. */
export function NP(pages = 1): string {
  return counted("NP", "U", "pages", pages);
}

/** Preceding page. ECMA-48 PP: `CSI Pn V`. */
export function PP(pages = 1): string {
  return counted("PP", "V", "pages", pages);
}

/** Page position absolute. ECMA-48 PPA: `CSI Pn SP P`. */
export function PPA(page = 1): string {
  return positioned("PPA", " P", "page", page);
}

/** Page position backward. ECMA-48 PPB: `CSI Pn SP R`. */
export function PPB(pages = 1): string {
  return counted("PPB", " R", "pages", pages);
}

/** Page position forward. ECMA-48 PPR: `CSI Pn SP Q`. */
export function PPR(pages = 1): string {
  return counted("PPR", " Q", "pages", pages);
}

/** Scroll down. ECMA-48 SD: `CSI Pn T`. */
export function SD(rows = 1): string {
  return counted("SD", "T", "rows", rows);
}

/** Scroll left. ECMA-48 SL: `CSI Pn SP @`. */
export function SL(columns = 1): string {
  return counted("SL", " @", "columns", columns);
}

/** Scroll right. ECMA-48 SR: `CSI Pn SP A`. */
export function SR(columns = 1): string {
  return counted("SR", " A", "columns", columns);
}

/** Scroll up. ECMA-48 SU: `CSI Pn S`. */
export function SU(rows = 1): string {
  return counted("SU", "S", "rows", rows);
}

/** Tabulation clear. ECMA-48 TBC: `CSI Ps g`. */
export function TBC(extent = 0): string {
  return selected("TBC", "g", "extent", extent);
}

/** Tabulation stop remove. ECMA-48 TSR: `CSI Pn SP d`. */
export function TSR(column: number): string {
  return positioned("TSR", " d", "column", column);
}

/** Line position absolute. ECMA-48 VPA: `CSI Pn d`. */
export function VPA(row = 1): string {
  return positioned("VPA", "d", "row", row);
}

/** Line position backward. ECMA-48 VPB: `CSI Pn k`. */
export function VPB(rows = 1): string {
  return counted("VPB", "k", "rows", rows);
}

/** Line position forward. ECMA-48 VPR: `CSI Pn e`. */
export function VPR(rows = 1): string {
  return counted("VPR", "e", "rows", rows);
}

// Inserting, deleting and erasing

/** Define area qualification. ECMA-48 DAQ: `CSI Ps... o`. */
export function DAQ(...selections: number[]): string {
  return listed("DAQ", "o", selections);
}

/** Delete character. ECMA-48 DCH: `CSI Pn P`. */
export function DCH(characters = 1): string {
  return counted("DCH", "P", "characters", characters);
}

/** Delete line. ECMA-48 DL: `CSI Pn M`. */
export function DL(lines = 1): string {
  return counted("DL", "M", "lines", lines);
}

/** Erase in area. ECMA-48 EA: `CSI Ps O`. */
export function EA(extent = 0): string {
  return selected("EA", "O", "extent", extent);
}

/** Erase character. ECMA-48 ECH: `CSI Pn X`. */
export function ECH(characters = 1): string {
  return counted("ECH", "X", "characters", characters);
}

/** Erase in page. ECMA-48 ED: `CSI Ps J`. */
export function ED(extent = 0): string {
  return selected("ED", "J", "extent", extent);
}

/** Erase in field. ECMA-48 EF: `CSI Ps N`. */
export function EF(extent = 0): string {
  return selected("EF", "N", "extent", extent);
}

/** Erase in line. ECMA-48 EL: `CSI Ps K`. */
export function EL(extent = 0): string {
  return selected("EL", "K", "extent", extent);
}

/** Insert character. ECMA-48 ICH: `CSI Pn @`. */
export function ICH(characters = 1): string {
  return counted("ICH", "@", "characters", characters);
}

/** Insert line. ECMA-48 IL: `CSI Pn L`. */
export function IL(lines = 1): string {
  return counted("IL", "L", "lines", lines);
}

/** Repeat. ECMA-48 REP: `CSI Pn b`. */
export function REP(times = 1): string {
  return counted("REP", "b", "times", times);
}

/** Select editing extent. ECMA-48 SEE: `CSI Ps Q`. */
export function SEE(extent = 0): string {
  return selected("SEE", "Q", "extent", extent);
}

// Modes, and questions to the device

/** Active position report. ECMA-48 CPR: `CSI Pn1;Pn2 R`. */
export function CPR(row = 1, column = 1): string {
  return positioned("CPR", "R", "row", row, "column", column);
}

/** Device attributes. ECMA-48 DA: `CSI Ps c`. */
export function DA(device = 0): string {
  return selected("DA", "c", "device", device);
}

/** Device status report. ECMA-48 DSR: `CSI Ps n`. */
export function DSR(status = 0): string {
  return selected("DSR", "n", "status", status);
}

/** Function key. ECMA-48 FNK: `CSI Pn SP W`. */
export function FNK(key: number): string {
  return selected("FNK", " W", "key", key);
}

/** Identify device control string. ECMA-48 IDCS: `CSI Ps SP O`. */
export function IDCS(purpose: number): string {
  return selected("IDCS", " O", "purpose", purpose);
}

/** Identify graphic subrepertoire. ECMA-48 IGS: `CSI Ps SP M`. */
export function IGS(repertoire: number): string {
  return selected("IGS", " M", "repertoire", repertoire);
}

/** Media copy. ECMA-48 MC: `CSI Ps i`. */
export function MC(operation = 0): string {
  return selected("MC", "i", "operation", operation);
}

/** Reset mode. ECMA-48 RM: `CSI Ps... l`. */
export function RM(mode: number, ...more: number[]): string {
  return listed("RM", "l", [mode, ...more]);
}

/** Sheet eject and feed. ECMA-48 SEF: `CSI Ps1;Ps2 SP Y`. */
export function SEF(feed = 0, stacker = 0): string {
  return selected("SEF", " Y", "feed", feed, "stacker", stacker);
}

/** Set mode. ECMA-48 SM: `CSI Ps... h`. */
export function SM(mode: number, ...more: number[]): string {
  return listed("SM", "h", [mode, ...more]);
}

// The presentation of text

/** Dimension text area. ECMA-48 DTA: `CSI Pn1;Pn2 SP T`. */
export function DTA(height: number, width: number): string {
  return selected("DTA", " T", "height", height, "width", width);
}

/** Font selection. ECMA-48 FNT: `CSI Ps1;Ps2 SP D`. */
export function FNT(slot = 0, font = 0): string {
  return selected("FNT", " D", "slot", slot, "font", font);
}

/** Graphic character combination. ECMA-48 GCC: `CSI Ps SP _`. */
export function GCC(selection = 0): string {
  return selected("GCC", " _", "selection", selection);
}

/** Graphic size modification. ECMA-48 GSM: `CSI Pn1;Pn2 SP B`. */
export function GSM(height = 100, width = 100): string {
  return selected("GSM", " B", "height", height, "width", width);
}

/** Graphic size selection. ECMA-48 GSS: `CSI Pn SP C`. */
export function GSS(size: number): string {
  return selected("GSS", " C", "size", size);
}

/** Justify. ECMA-48 JFY: `CSI Ps... SP F`. */
export function JFY(...selections: number[]): string {
  return listed("JFY", " F", selections);
}

/** Presentation expand or contract. ECMA-48 PEC: `CSI Ps SP Z`. */
export function PEC(selection = 0): string {
  return selected("PEC", " Z", "selection", selection);
}

/** Page format selection. ECMA-48 PFS: `CSI Ps SP J`. */
export function PFS(format = 0): string {
  return selected("PFS", " J", "format", format);
}

/** Parallel texts. ECMA-48 PTX: `CSI Ps \`. */
export function PTX(selection = 0): string {
  return selected("PTX", "\\", "selection", selection);
}

/** Quad. ECMA-48 QUAD: `CSI Ps... SP H`. */
export function QUAD(...selections: number[]): string {
  return listed("QUAD", " H", selections);
}

/** Set additional character separation. ECMA-48 SACS: `CSI Pn SP \`. */
export function SACS(amount = 0): string {
  return selected("SACS", " \\", "amount", amount);
}

/** Select alternative presentation variants. ECMA-48 SAPV: `CSI Ps... SP ]`. */
export function SAPV(...selections: number[]): string {
  return listed("SAPV", " ]", selections);
}

/** Select character orientation. ECMA-48 SCO: `CSI Ps SP e`. */
export function SCO(rotation = 0): string {
  return selected("SCO", " e", "rotation", rotation);
}

/** Select character path. ECMA-48 SCP: `CSI Ps1;Ps2 SP k`. */
export function SCP(path: number, effect: number): string {
  return selected("SCP", " k", "path", path, "effect", effect);
}

/** Set character spacing. ECMA-48 SCS: `CSI Pn SP g`. */
export function SCS(spacing: number): string {
  return selected("SCS", " g", "spacing", spacing);
}

/** Start directed string. ECMA-48 SDS: `CSI Ps ]`. */
export function SDS(direction = 0): string {
  return selected("SDS", "]", "direction", direction);
}

/** Select graphic rendition. ECMA-48 SGR: `CSI Ps... m`. */
export function SGR(...attributes: (number | readonly number[])[]): string {
  return attributes.length > 0 ? csi(attributes, "m") : "\x1b[0m";
}

/** Select character spacing. ECMA-48 SHS: `CSI Ps SP K`. */
export function SHS(spacing = 0): string {
  return selected("SHS", " K", "spacing", spacing);
}

/** Select implicit movement direction. ECMA-48 SIMD: `CSI Ps ^`. */
export function SIMD(direction = 0): string {
  return selected("SIMD", "^", "direction", direction);
}

/** Set line home. ECMA-48 SLH: `CSI Pn SP U`. */
export function SLH(column: number): string {
  return positioned("SLH", " U", "column", column);
}

/** Set line limit. ECMA-48 SLL: `CSI Pn SP V`. */
export function SLL(column: number): string {
  return positioned("SLL", " V", "column", column);
}

/** Set line spacing. ECMA-48 SLS: `CSI Pn SP h`. */
export function SLS(spacing: number): string {
  return selected("SLS", " h", "spacing", spacing);
}

/** Select presentation directions. ECMA-48 SPD: `CSI Ps1;Ps2 SP S`. */
export function SPD(directions = 0, effect = 0): string {
  return selected("SPD", " S", "directions", directions, "effect", effect);
}

/** Set page home. ECMA-48 SPH: `CSI Pn SP i`. */
export function SPH(row: number): string {
  return positioned("SPH", " i", "row", row);
}

/** Spacing increment. ECMA-48 SPI: `CSI Pn1;Pn2 SP G`. */
export function SPI(lineSpacing: number, characterSpacing: number): string {
  return selected("SPI", " G", "lineSpacing", lineSpacing, "characterSpacing", characterSpacing);
}

/** Set page limit. ECMA-48 SPL: `CSI Pn SP j`. */
export function SPL(row: number): string {
  return positioned("SPL", " j", "row", row);
}

/** Select print quality and rapidity. ECMA-48 SPQR: `CSI Ps SP X`. */
export function SPQR(quality = 0): string {
  return selected("SPQR", " X", "quality", quality);
}

/** Set reduced character separation. ECMA-48 SRCS: `CSI Pn SP f`. */
export function SRCS(amount = 0): string {
  return selected("SRCS", " f", "amount", amount);
}

/** Start reversed string. ECMA-48 SRS: `CSI Ps [`. */
export function SRS(selection = 0): string {
  return selected("SRS", "[", "selection", selection);
}

/** Select size unit. ECMA-48 SSU: `CSI Ps SP I`. */
export function SSU(unit = 0): string {
  return selected("SSU", " I", "unit", unit);
}

/** Set space width. ECMA-48 SSW: `CSI Pn SP [`. */
export function SSW(width: number): string {
  return selected("SSW", " [", "width", width);
}

/** Selective tabulation. ECMA-48 STAB: `CSI Ps SP ^`. */
export function STAB(stop: number): string {
  return selected("STAB", " ^", "stop", stop);
}

/** Select line spacing. ECMA-48 SVS: `CSI Ps SP L`. */
export function SVS(spacing = 0): string {
  return selected("SVS", " L", "spacing", spacing);
}

/** Tabulation aligned centred. ECMA-48 TAC: `CSI Pn SP b`. */
export function TAC(column: number): string {
  return positioned("TAC", " b", "column", column);
}

/** Tabulation aligned leading edge. ECMA-48 TALE: `CSI Pn SP a`. */
export function TALE(column: number): string {
  return positioned("TALE", " a", "column", column);
}

/** Tabulation aligned trailing edge. ECMA-48 TATE: `` CSI Pn SP ` ``. */
export function TATE(column: number): string {
  return positioned("TATE", " `", "column", column);
}

/** Tabulation centred on character. ECMA-48 TCC: `CSI Pn1;Pn2 SP c`. */
export function TCC(column: number, character = 32): string {
  return positioned("TCC", " c", "column", column, "character", character);
}

/** Thin space specification. ECMA-48 TSS: `CSI Pn SP E`. */
export function TSS(width: number): string {
  return selected("TSS", " E", "width", width);
}
