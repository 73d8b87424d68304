// Builders for the sequences that ECMA-48 leaves to terminals to define.

import { checkInteger, checkString, reject } from "../internal/check.ts";
import { CSI, DCS, ESC, OSC, ST } from "./controls.ts";
import { TMUX_STRING } from "./scanner.ts";
import { plainText } from "./sanitize.ts";

/** The optional bytes of a control sequence. */
export interface CsiOptions {
  /** A private marker before the parameters: `<`, `=`, `>` or `?`. */
  prefix?: string;
  /** Bytes from 0x20 to 0x2F before the final byte. */
  intermediate?: string;
}

function checkBytes(name: string, value: unknown, pattern: RegExp, rule: string): string {
  const bytes = checkString("write CSI", name, value);
  return pattern.test(bytes) ? bytes : reject("write CSI", name, rule, value, RangeError);
}

function digits(parameter: unknown): string {
  return parameter === undefined ? "" : String(checkInteger("write CSI", "each parameter", parameter, 0));
}

/**
 * Builds any control sequence. ECMA-48 CSI: `CSI prefix parameters intermediate final`. An array is a parameter with
 * sub-parameters, and `undefined` leaves one at its default.
 *
 * ```ts
 * import { ansi } from "@konsoru/core";
 * ansi.csi([[4, 3]], "m"); // "\x1b[4:3m"
 * ansi.csi([25], "h", { prefix: "?" }); // "\x1b[?25h"
 * ```
 */
export function csi(
  parameters: readonly (number | undefined | readonly (number | undefined)[])[],
  final: string,
  { prefix = "", intermediate = "" }: CsiOptions = {},
): string {
  if (!Array.isArray(parameters)) reject("write CSI", "parameters", "an array", parameters);
  return CSI + checkBytes("prefix", prefix, /^[<=>?]?$/, "one of < = > ?") +
    parameters.map((each) => Array.isArray(each) ? each.map(digits).join(":") : digits(each)).join(";") +
    checkBytes("intermediate", intermediate, /^[ -/]*$/, "characters from space to /") +
    checkBytes("final", final, /^[@-~]$/, "one character from @ to ~");
}

/**
 * Builds an operating system command. ECMA-48 OSC: `OSC command ; field ; ... ST`. Control characters and sequences
 * are taken out of the fields.
 *
 * ```ts
 * import { ansi } from "@konsoru/core";
 * ansi.osc(9, "Done"); // "\x1b]9;Done\x1b\\"
 * ```
 */
export function osc(command: number, ...fields: (string | number)[]): string {
  const texts = fields.map((field) =>
    typeof field === "string" ? plainText(field) : checkInteger("write OSC", "a field that is no string", field, 0)
  );
  return OSC + [checkInteger("write OSC", "command", command, 0), ...texts].join(";") + ST;
}

/** Builds a device control string, without any control character in `data`. ECMA-48 DCS: `DCS data ST`. */
export function dcs(data: string): string {
  return DCS + plainText(checkString("write DCS", "data", data)) + ST;
}

/** Sets a DEC private mode; {@linkcode SM} sets ECMA-48's own. DEC DECSET: `CSI ? mode h`. */
export function setMode(mode: number): string {
  return `${CSI}?${checkInteger("set mode", "mode", mode, 0)}h`;
}

/** Resets a DEC private mode. DEC DECRST: `CSI ? mode l`. */
export function resetMode(mode: number): string {
  return `${CSI}?${checkInteger("reset mode", "mode", mode, 0)}l`;
}

/** Asks whether a DEC private mode is set; `queryMode` also reads the answer. DEC DECRQM: `CSI ? mode $ p`. */
export function requestMode(mode: number): string {
  return `${CSI}?${checkInteger("request mode", "mode", mode, 0)}$p`;
}

export type Multiplexer = "tmux" | "screen";

/** GNU screen drops a string of more than a few hundred bytes. */
const SCREEN_PIECE = /[^]{1,60}/gu;

/** Wraps a sequence so that a multiplexer hands it to the terminal that it runs in. */
export function wrapFor(multiplexer: Multiplexer, sequence: string): string {
  if (sequence === "") return "";
  if (multiplexer === "tmux") return TMUX_STRING + sequence.replaceAll(ESC, ESC + ESC) + ST;
  // An ST inside would end the wrapper, so its two characters go in two pieces.
  const pieces = sequence.split(/(?<=\x1b)(?=\\)/).flatMap((part) => part.match(SCREEN_PIECE) ?? []);
  return pieces.map((piece) => DCS + piece + ST).join("");
}
