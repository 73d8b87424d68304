// What a terminal can do, judged by the environment.

import { type Multiplexer, wrapFor } from "../ansi/sequences.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { ColorLevel, StyleTraits } from "../style/colors.ts";
import { type KnownTerminal, terminalsIn } from "./known_terminals.ts";

export type Environment = Pick<Runtime, "env" | "mayReadEnv" | "windowsBuild">;

const FIRST_256_COLOR_BUILD = 10586;
const FIRST_24_BIT_BUILD = 14931;
/** Windows 11, where a console is Windows Terminal, or else takes the characters that its font lacks from another. */
const FIRST_UNICODE_BUILD = 22000;

export function isDumb({ env }: Environment): boolean {
  return env("TERM") === "dumb";
}

function variablesOf({ env }: Environment): (name: string) => string {
  return (name) => env(name) ?? "";
}

function terminalsOf(environment: Environment): KnownTerminal[] {
  return terminalsIn(variablesOf(environment));
}

function isOff(value: string | undefined): boolean {
  return value === "0" || value?.toLowerCase() === "false";
}

/** The colours that the variables common to all terminals promise. */
function promisedColors(environment: Environment): ColorLevel {
  const env = variablesOf(environment);
  if (/^(truecolor|24bit)$/.test(env("COLORTERM")) || /-direct|truecolor/.test(env("TERM"))) return 3;
  if (env("TERM").includes("256") || !environment.mayReadEnv("TERM")) return 2;
  const build = environment.windowsBuild();
  if (build === undefined) return 1;
  return build >= FIRST_24_BIT_BUILD ? 3 : build >= FIRST_256_COLOR_BUILD || build === 0 ? 2 : 1;
}

export function detectColorLevel(environment: Environment, isTerminal: boolean): ColorLevel {
  const { env } = environment;
  const forced = env("FORCE_COLOR");
  if (forced) return isOff(forced) ? 0 : /^[1-3]$/.test(forced) ? Number(forced) as ColorLevel : 1;
  if (env("NO_COLOR")) return 0;
  const isForced = env("CLICOLOR_FORCE") && !isOff(env("CLICOLOR_FORCE"));
  if (!isForced && (!isTerminal || isDumb(environment) || isOff(env("CLICOLOR")))) return 0;

  const terminals = terminalsOf(environment);
  const least = Math.max(promisedColors(environment), ...terminals.map(({ leastColors = 0 }) => leastColors));
  return Math.min(least, ...terminals.map(({ mostColors = 3 }) => mostColors)) as ColorLevel;
}

export function detectStyleTraits(environment: Environment, isTerminal: boolean): StyleTraits {
  return {
    // NO_COLOR and CLICOLOR are about colour alone. FORCE_COLOR=0 is the usual way to ask for plain text.
    keepsAttributes: isTerminal && !isDumb(environment) && !isOff(environment.env("FORCE_COLOR")),
    lacksSubparameters: terminalsOf(environment)[0]?.lacksSubparameters ?? false,
  };
}

export function detectUnicode({ env, windowsBuild }: Environment): boolean {
  const chosen = env("KONSORU_UNICODE");
  if (chosen) return !isOff(chosen);
  // The fonts of the old Windows console and of the Linux console lack eighths of a block, and braille.
  const build = windowsBuild();
  if (build !== undefined) {
    // As the default terminal, Windows Terminal sets no variable.
    return build >= FIRST_UNICODE_BUILD ||
      ["WT_SESSION", "TERM_PROGRAM", "ConEmuTask", "TERM"].some((name) => env(name));
  }
  if (env("TERM") === "linux") return false;
  const locale = env("LC_ALL") || env("LC_CTYPE") || env("LANG");
  // No locale at all is usual in a container, whose terminal is the user's own.
  return !locale || /utf-?8/i.test(locale);
}

/** Whether narrowing the window is sure to wrap its lines again, as it does in most terminals. */
export function detectRewrap(environment: Environment): boolean {
  return !terminalsOf(environment)[0]?.cutsLines;
}

export function detectMultiplexer(environment: Environment): Multiplexer | undefined {
  return terminalsOf(environment)[0]?.multiplexer;
}

/**
 * An OSC 9;4 sequence as it has to be written to the process's own terminal: as it is, wrapped for a tmux that would
 * swallow it, or `undefined` where no terminal is known to take it.
 */
export function taskbarSequence(environment: Environment, sequence: string): string | undefined {
  const [inner, outer] = terminalsOf(environment);
  const takes = (terminal: KnownTerminal | undefined) => terminal?.takesTaskbar?.(variablesOf(environment));
  if (takes(inner)) return sequence;
  return inner?.multiplexer === "tmux" && takes(outer) ? wrapFor("tmux", sequence) : undefined;
}
