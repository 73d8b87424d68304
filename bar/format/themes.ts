import type { Spinner, SpinnerName } from "./spinners.ts";

/** The styles of a bar's parts, each as `style.create` takes it. */
export interface ThemeColors {
  /** The filled part, while the bar runs. */
  filled?: string;
  /** The empty part, and a bar that was skipped. */
  empty?: string;
  /** Resumed and retried work. */
  refill?: string;
  /** The spinner. */
  spinner?: string;
  /** The filled part and the mark, while the bar is paused, and once it is stopped or has a warning. */
  paused?: string;
  /** The same, once it is done. */
  done?: string;
  /** The same, once it has failed. */
  aborted?: string;
}

/**
 * How a bar and its spinner look. Parts may be styled, wide or several characters. A theme with its own `filled` or
 * `empty` starts with no colours and no steps; any other starts from the default, a thin line.
 */
export interface Theme {
  /** Repeated over the work done. */
  filled?: string;
  /** Repeated over the rest. */
  empty?: string;
  /** The end of the filled part, or frames for it. */
  tip?: string | readonly string[];
  /** A partly filled cell, from least to most. Not used with `tip` or `reverse`. */
  steps?: readonly string[];
  /** Repeated over resumed work, and over what an earlier attempt reached. */
  refill?: string;
  /** Before the bar. */
  left?: string;
  /** After the bar. */
  right?: string;
  /** Fill from the right. */
  reverse?: boolean;
  /**
   * The cells between `left` and `right`. Without it, the bar takes what the line has left: up to 40 cells in the
   * default line.
   */
  barWidth?: number;
  /** A preset's name, or frames. */
  spinner?: SpinnerName | Spinner;
  /** The styles of the parts. */
  colors?: ThemeColors;
}

/** The names in {@linkcode themes}. */
export type ThemeName = "blocks" | "shades" | "line" | "braille" | "squares" | "dots" | "classic" | "ascii";

const colors: ThemeColors = {
  filled: "cyan",
  empty: "brightBlack",
  refill: "blue",
  spinner: "cyan",
  paused: "yellow",
  done: "green",
  aborted: "red",
};

/**
 * The built-in themes, other than the default. Where the output is limited to ASCII, a theme that is not takes the
 * characters of `ascii`.
 *
 * ```ts
 * import { Bar, themes } from "@konsoru/core";
 * new Bar({ total: 10, theme: { ...themes.line, reverse: true } }).render(40);
 * ```
 */
export const themes: Readonly<Record<ThemeName, Readonly<Theme>>> = {
  blocks: { filled: "█", steps: [..."▏▎▍▌▋▊▉"], empty: "─", refill: "▒", colors },
  shades: { filled: "█", steps: ["▒", "▓"], empty: "░", refill: "▓", spinner: "shade", colors },
  line: { filled: "━", steps: ["╾"], empty: "─", refill: "┅", spinner: "arc", colors },
  braille: { filled: "⣿", steps: [..."⣄⣆⣇⣧⣷"], empty: "⣀", refill: "⣶", spinner: "snake", colors },
  squares: { filled: "■", empty: "□", refill: "▣", spinner: "corners", colors },
  dots: { filled: "●", steps: [..."◔◑◕"], empty: "○", refill: "◎", spinner: "moon", colors },
  classic: { filled: "=", tip: ">", empty: " ", refill: "+", left: "[", right: "]", spinner: "bounce", colors },
  ascii: { filled: "#", empty: "-", refill: "+", left: "[", right: "]", spinner: "line", colors },
};

export const DEFAULT_THEME: Readonly<Theme> = { filled: "━", steps: ["╸"], empty: "─", refill: "┅", colors };
