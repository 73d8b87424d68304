/** A way to draw text, other than its colour and font. */
export type Attribute =
  | "bold"
  | "faint"
  | "italic"
  | "underline"
  | "blinkSlow"
  | "blinkFast"
  | "inverse"
  | "conceal"
  | "strike"
  | "fraktur"
  | "doubleUnderline"
  | "curlyUnderline"
  | "dottedUnderline"
  | "dashedUnderline"
  | "proportional"
  | "framed"
  | "encircled"
  | "overline"
  | "ideogramUnderline"
  | "ideogramDoubleUnderline"
  | "ideogramOverline"
  | "ideogramDoubleOverline"
  | "ideogramStress"
  | "superscript"
  | "subscript";

/** SGR parameters. Those with a colon are kitty's, and 73 and 74 are mintty's; the rest are ECMA-48's. */
export const ATTRIBUTES: Readonly<Record<Attribute, string>> = {
  bold: "1",
  faint: "2",
  italic: "3",
  underline: "4",
  blinkSlow: "5",
  blinkFast: "6",
  inverse: "7",
  conceal: "8",
  strike: "9",
  fraktur: "20",
  doubleUnderline: "21",
  curlyUnderline: "4:3",
  dottedUnderline: "4:4",
  dashedUnderline: "4:5",
  proportional: "26",
  framed: "51",
  encircled: "52",
  overline: "53",
  ideogramUnderline: "60",
  ideogramDoubleUnderline: "61",
  ideogramOverline: "62",
  ideogramDoubleOverline: "63",
  ideogramStress: "64",
  superscript: "73",
  subscript: "74",
};
