// What we know of each terminal, and how to tell it from the environment.

import type { Multiplexer } from "../ansi/sequences.ts";
import type { ColorLevel } from "../style/colors.ts";

/** Reads a variable. One that is missing is `""`. */
type Variables = (name: string) => string;

export interface KnownTerminal {
  readonly name: string;
  isPresent(env: Variables): boolean;
  /** The colours that it shows though `COLORTERM` does not say so. */
  readonly leastColors?: ColorLevel;
  /** The colours that it shows though `COLORTERM` promises more. */
  readonly mostColors?: ColorLevel;
  /** It does not, or not always, wrap its lines again when it narrows. */
  readonly cutsLines?: true;
  /** It takes an SGR with colons, such as a curly underline, for something else or for nothing. */
  readonly lacksSubparameters?: true;
  /** Whether this version takes OSC 9;4. Others may show each one as a desktop notification. */
  takesTaskbar?(env: Variables): boolean;
  /** It hands a wrapped sequence on to the terminal that it runs in. */
  readonly multiplexer?: Multiplexer;
}

/** Compares the numbers in a version, such as "3.6.6" or "3.3a". An unknown version is too old. */
function isAtLeast(version: string, ...least: number[]): boolean {
  const numbers = version.match(/\d+/g)?.map(Number) ?? [];
  const first = least.findIndex((number, index) => number !== (numbers[index] ?? 0));
  return first < 0 || (numbers[first] ?? 0) > least[first]!;
}

/** The version of the program that `TERM_PROGRAM` names, if that is `program`. */
function versionOf(program: string, env: Variables): string {
  return env("TERM_PROGRAM") === program ? env("TERM_PROGRAM_VERSION") : "";
}

// A terminal inherits the variables of the one that it was started from, so several rows can be present. The first of
// them is the one that we write to: multiplexers come first, then what TERM names, since each terminal sets that anew.
const TERMINALS: readonly KnownTerminal[] = [
  {
    name: "a console",
    isPresent: (env) => /^(linux|vt\d|cons\d)/.test(env("TERM")),
    cutsLines: true,
    lacksSubparameters: true,
  },
  {
    name: "GNU screen",
    isPresent: (env) => env("STY") ? !env("TERM").startsWith("tmux") : env("TERM").startsWith("screen") && !env("TMUX"),
    // Version 4 reads 24-bit colour as attributes, and no variable tells it from version 5.
    mostColors: 2,
    lacksSubparameters: true,
    multiplexer: "screen",
  },
  {
    name: "tmux",
    isPresent: (env) => env("TMUX") !== "" || env("TERM").startsWith("tmux"),
    takesTaskbar: (env) => isAtLeast(versionOf("tmux", env), 3, 7),
    multiplexer: "tmux",
  },
  { name: "Zellij", isPresent: (env) => env("ZELLIJ") !== "" },
  {
    name: "urxvt",
    isPresent: (env) => env("TERM").startsWith("rxvt") || env("COLORTERM").startsWith("rxvt"),
    // It wraps them only once it has scrollback.
    cutsLines: true,
    lacksSubparameters: true,
  },
  { name: "st", isPresent: (env) => /^st(-|$)/.test(env("TERM")), cutsLines: true },
  { name: "PuTTY", isPresent: (env) => env("TERM").startsWith("putty"), cutsLines: true },
  // It has taken OSC 9;4 since 0.38, but no variable has its version.
  { name: "kitty", isPresent: (env) => env("TERM").includes("kitty"), leastColors: 3 },
  { name: "Alacritty", isPresent: (env) => env("TERM").includes("alacritty"), leastColors: 3 },
  { name: "foot", isPresent: (env) => env("TERM").startsWith("foot"), leastColors: 3 },
  {
    name: "Ghostty",
    isPresent: (env) => env("TERM").includes("ghostty") || env("TERM_PROGRAM") === "ghostty",
    leastColors: 3,
    takesTaskbar: (env) => isAtLeast(versionOf("ghostty", env), 1, 2),
  },
  {
    name: "WezTerm",
    isPresent: (env) => env("TERM").includes("wezterm") || env("TERM_PROGRAM") === "WezTerm",
    leastColors: 3,
    takesTaskbar: (env) => isAtLeast(versionOf("WezTerm", env), 20250209),
  },
  { name: "VS Code", isPresent: (env) => env("TERM_PROGRAM") === "vscode", leastColors: 3 },
  { name: "Hyper", isPresent: (env) => env("TERM_PROGRAM") === "Hyper", leastColors: 3 },
  {
    name: "Terminal.app",
    isPresent: (env) => env("TERM_PROGRAM") === "Apple_Terminal",
    leastColors: 2,
    lacksSubparameters: true,
  },
  {
    name: "iTerm2",
    // The LC_ variables reach through ssh and tmux.
    isPresent: (env) => env("TERM_PROGRAM") === "iTerm.app" || env("LC_TERMINAL") === "iTerm2",
    leastColors: 3,
    takesTaskbar: (env) => isAtLeast(versionOf("iTerm.app", env) || env("LC_TERMINAL_VERSION"), 3, 6, 6),
  },
  {
    name: "VTE",
    isPresent: (env) => env("VTE_VERSION") !== "",
    takesTaskbar: (env) => isAtLeast(env("VTE_VERSION"), 7900),
  },
  {
    name: "Konsole",
    isPresent: (env) => env("KONSOLE_VERSION") !== "",
    takesTaskbar: (env) => isAtLeast(env("KONSOLE_VERSION"), 260400),
  },
  {
    name: "xterm",
    // Many terminals set TERM=xterm; only xterm sets a version.
    isPresent: (env) =>
      env("XTERM_VERSION") !== "" && !env("TERM_PROGRAM") && /^(xterm(-\d*color|-direct)?)?$/.test(env("TERM")),
    cutsLines: true,
    lacksSubparameters: true,
  },
  { name: "ConEmu", isPresent: (env) => env("ConEmuANSI") === "ON", takesTaskbar: () => true },
  { name: "Windows Terminal", isPresent: (env) => env("WT_SESSION") !== "", leastColors: 3, takesTaskbar: () => true },
];

/** The terminal that we write to, and then those that it may run in. */
export function terminalsIn(env: Variables): KnownTerminal[] {
  return TERMINALS.filter((terminal) => terminal.isPresent(env));
}
