// The control functions of ECMA-48 that take no parameter.

// C0 controls

/** Null. ECMA-48 NUL: `0x00`. */
export const NUL = "\x00";
/** Start of heading. ECMA-48 SOH: `0x01`. */
export const SOH = "\x01";
/** Start of text. ECMA-48 STX: `0x02`. */
export const STX = "\x02";
/** End of text. ECMA-48 ETX: `0x03`. */
export const ETX = "\x03";
/** End of transmission. ECMA-48 EOT: `0x04`. */
export const EOT = "\x04";
/** Enquiry. ECMA-48 ENQ: `0x05`. */
export const ENQ = "\x05";
/** Acknowledge. ECMA-48 ACK: `0x06`. */
export const ACK = "\x06";
/** Bell. ECMA-48 BEL: `0x07`. */
export const BEL = "\x07";
/** Backspace. ECMA-48 BS: `0x08`. */
export const BS = "\x08";
/** Character tabulation. ECMA-48 HT: `0x09`. */
export const HT = "\x09";
/** Line feed. ECMA-48 LF: `0x0A`. */
export const LF = "\x0a";
/** Line tabulation. ECMA-48 VT: `0x0B`. */
export const VT = "\x0b";
/** Form feed. ECMA-48 FF: `0x0C`. */
export const FF = "\x0c";
/** Carriage return. ECMA-48 CR: `0x0D`. */
export const CR = "\x0d";
/** Locking-shift one. ECMA-48 LS1: `0x0E`. */
export const LS1 = "\x0e";
/** Shift-out. ECMA-48 SO: `0x0E`. */
export const SO = "\x0e";
/** Locking-shift zero. ECMA-48 LS0: `0x0F`. */
export const LS0 = "\x0f";
/** Shift-in. ECMA-48 SI: `0x0F`. */
export const SI = "\x0f";
/** Data link escape. ECMA-48 DLE: `0x10`. */
export const DLE = "\x10";
/** Device control one. ECMA-48 DC1: `0x11`. */
export const DC1 = "\x11";
/** Device control two. ECMA-48 DC2: `0x12`. */
export const DC2 = "\x12";
/** Device control three. ECMA-48 DC3: `0x13`. */
export const DC3 = "\x13";
/** Device control four. ECMA-48 DC4: `0x14`. */
export const DC4 = "\x14";
/** Negative acknowledge. ECMA-48 NAK: `0x15`. */
export const NAK = "\x15";
/** Synchronous idle. ECMA-48 SYN: `0x16`. */
export const SYN = "\x16";
/** End of transmission block. ECMA-48 ETB: `0x17`. */
export const ETB = "\x17";
/** Cancel. ECMA-48 CAN: `0x18`. */
export const CAN = "\x18";
/** End of medium. ECMA-48 EM: `0x19`. */
export const EM = "\x19";
/** Substitute. ECMA-48 SUB: `0x1A`. */
export const SUB = "\x1a";
/** Escape. ECMA-48 ESC: `0x1B`. */
export const ESC = "\x1b";
/** Information separator four. ECMA-48 IS4: `0x1C`. */
export const IS4 = "\x1c";
/** Information separator three. ECMA-48 IS3: `0x1D`. */
export const IS3 = "\x1d";
/** Information separator two. ECMA-48 IS2: `0x1E`. */
export const IS2 = "\x1e";
/** Information separator one. ECMA-48 IS1: `0x1F`. */
export const IS1 = "\x1f";
/** Delete. ECMA-6 DEL: `0x7F`. */
export const DEL = "\x7f";

// C1 controls, in their 7-bit form

/** Break permitted here. ECMA-48 BPH: `ESC B`. */
export const BPH = "\x1bB";
/** No break here. ECMA-48 NBH: `ESC C`. */
export const NBH = "\x1bC";
/** Next line. ECMA-48 NEL: `ESC E`. */
export const NEL = "\x1bE";
/** Start of selected area. ECMA-48 SSA: `ESC F`. */
export const SSA = "\x1bF";
/** End of selected area. ECMA-48 ESA: `ESC G`. */
export const ESA = "\x1bG";
/** Character tabulation set. ECMA-48 HTS: `ESC H`. */
export const HTS = "\x1bH";
/** Character tabulation with justification. ECMA-48 HTJ: `ESC I`. */
export const HTJ = "\x1bI";
/** Line tabulation set. ECMA-48 VTS: `ESC J`. */
export const VTS = "\x1bJ";
/** Partial line forward. ECMA-48 PLD: `ESC K`. */
export const PLD = "\x1bK";
/** Partial line backward. ECMA-48 PLU: `ESC L`. */
export const PLU = "\x1bL";
/** Reverse line feed. ECMA-48 RI: `ESC M`. */
export const RI = "\x1bM";
/** Single-shift two. ECMA-48 SS2: `ESC N`. */
export const SS2 = "\x1bN";
/** Single-shift three. ECMA-48 SS3: `ESC O`. */
export const SS3 = "\x1bO";
/** Device control string. ECMA-48 DCS: `ESC P`. */
export const DCS = "\x1bP";
/** Private use one. ECMA-48 PU1: `ESC Q`. */
export const PU1 = "\x1bQ";
/** Private use two. ECMA-48 PU2: `ESC R`. */
export const PU2 = "\x1bR";
/** Set transmit state. ECMA-48 STS: `ESC S`. */
export const STS = "\x1bS";
/** Cancel character. ECMA-48 CCH: `ESC T`. */
export const CCH = "\x1bT";
/** Message waiting. ECMA-48 MW: `ESC U`. */
export const MW = "\x1bU";
/** Start of guarded area. ECMA-48 SPA: `ESC V`. */
export const SPA = "\x1bV";
/** End of guarded area. ECMA-48 EPA: `ESC W`. */
export const EPA = "\x1bW";
/** Start of string. ECMA-48 SOS: `ESC X`. */
export const SOS = "\x1bX";
/** Single character introducer. ECMA-48 SCI: `ESC Z`. */
export const SCI = "\x1bZ";
/** Control sequence introducer. ECMA-48 CSI: `ESC [`. */
export const CSI = "\x1b[";
/** String terminator. ECMA-48 ST: `ESC \`. */
export const ST = "\x1b\\";
/** Operating system command. ECMA-48 OSC: `ESC ]`. */
export const OSC = "\x1b]";
/** Privacy message. ECMA-48 PM: `ESC ^`. */
export const PM = "\x1b^";
/** Application program command. ECMA-48 APC: `ESC _`. */
export const APC = "\x1b_";

// Independent control functions

/** Disable manual input. ECMA-48 DMI: `` ESC ` ``. */
export const DMI = "\x1b`";
/** Interrupt. ECMA-48 INT: `ESC a`. */
export const INT = "\x1ba";
/** Enable manual input. ECMA-48 EMI: `ESC b`. */
export const EMI = "\x1bb";
/** Reset to initial state. ECMA-48 RIS: `ESC c`. */
export const RIS = "\x1bc";
/** Coding method delimiter. ECMA-48 CMD: `ESC d`. */
export const CMD = "\x1bd";
/** Locking-shift two. ECMA-48 LS2: `ESC n`. */
export const LS2 = "\x1bn";
/** Locking-shift three. ECMA-48 LS3: `ESC o`. */
export const LS3 = "\x1bo";
/** Locking-shift three right. ECMA-48 LS3R: `ESC |`. */
export const LS3R = "\x1b|";
/** Locking-shift two right. ECMA-48 LS2R: `ESC }`. */
export const LS2R = "\x1b}";
/** Locking-shift one right. ECMA-48 LS1R: `ESC ~`. */
export const LS1R = "\x1b~";

/** The byte value of each C0 control, of DEL, and of each C1 control in its 8-bit form. */
export const ControlCode = {
  NUL: 0x00,
  SOH: 0x01,
  STX: 0x02,
  ETX: 0x03,
  EOT: 0x04,
  ENQ: 0x05,
  ACK: 0x06,
  BEL: 0x07,
  BS: 0x08,
  HT: 0x09,
  LF: 0x0a,
  VT: 0x0b,
  FF: 0x0c,
  CR: 0x0d,
  LS1: 0x0e,
  SO: 0x0e,
  LS0: 0x0f,
  SI: 0x0f,
  DLE: 0x10,
  DC1: 0x11,
  DC2: 0x12,
  DC3: 0x13,
  DC4: 0x14,
  NAK: 0x15,
  SYN: 0x16,
  ETB: 0x17,
  CAN: 0x18,
  EM: 0x19,
  SUB: 0x1a,
  ESC: 0x1b,
  IS4: 0x1c,
  IS3: 0x1d,
  IS2: 0x1e,
  IS1: 0x1f,
  DEL: 0x7f,
  BPH: 0x82,
  NBH: 0x83,
  NEL: 0x85,
  SSA: 0x86,
  ESA: 0x87,
  HTS: 0x88,
  HTJ: 0x89,
  VTS: 0x8a,
  PLD: 0x8b,
  PLU: 0x8c,
  RI: 0x8d,
  SS2: 0x8e,
  SS3: 0x8f,
  DCS: 0x90,
  PU1: 0x91,
  PU2: 0x92,
  STS: 0x93,
  CCH: 0x94,
  MW: 0x95,
  SPA: 0x96,
  EPA: 0x97,
  SOS: 0x98,
  SCI: 0x9a,
  CSI: 0x9b,
  ST: 0x9c,
  OSC: 0x9d,
  PM: 0x9e,
  APC: 0x9f,
} as const;
