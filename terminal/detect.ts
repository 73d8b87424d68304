// What a terminal can do, judged by the environment.

import type { Runtime } from "../runtime/runtime.ts";
import type { ColorLevel } from "../style/color_attribute.ts";

export type Environment = Pick<Runtime, "env" | "mayReadEnv" | "windowsBuild">;

const FIRST_256_COLOR_BUILD = 10586;
const FIRST_24_BIT_BUILD = 14931;

export function isDumb({ env }: Environment): boolean {
  return env("TERM") === "dumb";
}

export function detectColorLevel(environment: Environment, isTerminal: boolean): ColorLevel {
  const { env } = environment;
  const forced = env("FORCE_COLOR");
  if (forced !== undefined) return /^[0-3]$/.test(forced) ? Number(forced) as ColorLevel : 1;
  if (env("NO_COLOR") || !isTerminal || isDumb(environment)) return 0;

  const term = env("TERM") ?? "";
  const program = env("TERM_PROGRAM") ?? "";
  if (/^(truecolor|24bit)$/.test(env("COLORTERM") ?? "")) return 3;
  if (/-direct|truecolor|kitty|ghostty|alacritty|wezterm|^foot/.test(term)) return 3;
  if (/^(iTerm\.app|vscode|WezTerm|ghostty|Hyper)$/.test(program) || env("WT_SESSION")) return 3;
  if (term.includes("256") || program === "Apple_Terminal" || !environment.mayReadEnv("TERM")) return 2;
  const build = environment.windowsBuild();
  if (build === undefined) return 1;
  return build >= FIRST_24_BIT_BUILD ? 3 : build >= FIRST_256_COLOR_BUILD || build === 0 ? 2 : 1;
}

export function detectUnicode({ env, windowsBuild }: Environment): boolean {
  // The fonts of the old Windows console and of the Linux console lack eighths of a block, and braille.
  if (windowsBuild() !== undefined) {
    return Boolean(env("WT_SESSION") || env("TERM_PROGRAM") || env("ConEmuTask") || env("TERM"));
  }
  if (env("TERM") === "linux") return false;
  const locale = env("LC_ALL") || env("LC_CTYPE") || env("LANG");
  // No locale at all is usual in a container, whose terminal is the user's own.
  return !locale || /utf-?8/i.test(locale);
}

/** Whether narrowing the window wraps its lines again. Many terminals set `TERM=xterm`; only xterm sets a version. */
export function detectRewrap({ env }: Environment): boolean {
  if (/^(linux|vt\d|cons\d)/.test(env("TERM") ?? "")) return false;
  // A terminal or multiplexer that was started from xterm inherits its variable.
  const isOther = ["TMUX", "STY", "TERM_PROGRAM", "VTE_VERSION", "KONSOLE_VERSION"].some((name) => env(name));
  return isOther || !env("XTERM_VERSION") || !/^xterm(-\d*color|-direct)?$/.test(env("TERM") ?? "xterm");
}
