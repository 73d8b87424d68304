// Wraps sequences so that a multiplexer hands them to the terminal that it runs in.

import { DCS, ESC, ST } from "./controls.ts";
import { TMUX_STRING } from "./scanner.ts";

export type Multiplexer = "tmux" | "screen";

/** GNU screen drops a string of more than a few hundred bytes. */
const SCREEN_PIECE = /[^]{1,60}/gu;

export function wrapFor(multiplexer: Multiplexer, sequence: string): string {
  if (sequence === "") return "";
  if (multiplexer === "tmux") return TMUX_STRING + sequence.replaceAll(ESC, ESC + ESC) + ST;
  // An ST inside would end the wrapper, so its two characters go in two pieces.
  const pieces = sequence.split(/(?<=\x1b)(?=\\)/).flatMap((part) => part.match(SCREEN_PIECE) ?? []);
  return pieces.map((piece) => DCS + piece + ST).join("");
}
