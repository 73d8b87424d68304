import {
  checkBoolean,
  checkInteger,
  checkObject,
  checkOptions,
  type Checks,
  checkString,
  pick,
  reject,
} from "../../internal/check.ts";
import { sanitize } from "../../ansi/sanitize.ts";
import { create, type Styler } from "../../style.ts";
import { pad } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";

/** An animation. The objects of the cli-spinners package fit. */
export interface Spinner {
  /** Shown in turn, each padded to the widest. */
  readonly frames: readonly string[];
  /** Milliseconds for each frame. The default is 80. */
  readonly interval?: number;
}

/** The names in {@linkcode spinners}. */
export type SpinnerName =
  | "dots"
  | "orbit"
  | "snake"
  | "rain"
  | "sand"
  | "wave"
  | "rise"
  | "grow"
  | "shade"
  | "corners"
  | "halves"
  | "arc"
  | "clock"
  | "compass"
  | "moon"
  | "meter"
  | "line"
  | "ellipsis"
  | "bounce"
  | "chevrons";

function spinner(interval: number, frames: string): Spinner {
  return { frames: frames.includes(",") ? frames.split(",") : [...frames], interval };
}

/** The built-in spinners. Where the output is limited to ASCII, those that are not become `line`. */
export const spinners: Readonly<Record<SpinnerName, Spinner>> = {
  dots: spinner(80, "⠉⠘⠰⢠⣀⡄⠆⠃"),
  orbit: spinner(100, "⠁⠈⠐⠠⢀⡀⠄⠂"),
  snake: spinner(80, "⠛⠹⢸⣰⣤⣆⡇⠏"),
  rain: spinner(100, "⠡⢂⠌⡐⠡⡂⢌⠐"),
  sand: spinner(120, "⠀⡀⣀⣄⣤⣦⣶⣷⣿"),
  wave: spinner(100, "▂▄▆,▄▆█,▆█▆,█▆▄,▆▄▂,▄▂▄"),
  rise: spinner(100, "▁▂▄▆█▆▄▂"),
  grow: spinner(100, "▏▎▌▊█▊▌▎"),
  shade: spinner(140, "░▒▓█▓▒"),
  corners: spinner(140, "▛▜▟▙"),
  halves: spinner(140, "▀▐▄▌"),
  arc: spinner(140, "╭╮╯╰"),
  clock: spinner(160, "╵└╶┌╷┐╴┘"),
  compass: spinner(120, "↑→↓←"),
  moon: spinner(160, "○◔◑◕●◕◑◔"),
  meter: spinner(160, "━──,━━─,━━━,─━━,──━,───"),
  line: spinner(120, "|/-\\"),
  ellipsis: spinner(300, ".,..,..., ..,  ., "),
  bounce: spinner(120, "(o  ),( o ),(  o),( o )"),
  chevrons: spinner(140, ">,>>,>>>, >>,  >, "),
};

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

const DEFAULT_THEME: Readonly<Theme> = { filled: "━", steps: ["╸"], empty: "─", refill: "┅", colors };

// A theme, checked and made ready to draw with.

export interface ResolvedTheme {
  readonly filled: string;
  readonly empty: string;
  readonly refill: string;
  readonly left: string;
  readonly right: string;
  readonly tips: readonly string[];
  readonly steps: readonly string[];
  readonly reverse: boolean;
  readonly barWidth: number | undefined;
  /** The spinner's frames, all of one width. */
  readonly frames: readonly string[];
  readonly spinnerWidth: number;
  readonly interval: number;
  readonly paint: Readonly<Record<keyof ThemeColors, Styler>>;
}

export type ResolvedThemes = Readonly<Record<"unicode" | "ascii", ResolvedTheme>>;

const PARTS = ["filled", "empty", "refill", "spinner", "paused", "done", "aborted"] as const;

function checkFrames(action: string, name: string, frames: unknown): void {
  if (!Array.isArray(frames) || frames.length === 0) reject(action, name, "an array of one string or more", frames);
  for (const frame of frames) checkString(action, `each of ${name}`, frame);
}

function checkSpinner(action: string, name: string, spinner: unknown): void {
  if (typeof spinner === "string") return void pick(action, name, spinner, spinners);
  const { frames, interval = 1 } = checkObject(action, name, spinner);
  checkFrames(action, `${name}.frames`, frames);
  checkInteger(action, `${name}.interval`, interval, 1);
}

export function checkStyle(action: string, name: string, spec: unknown): void {
  create(checkString(action, name, spec));
}

const THEME_CHECKS: Checks<Theme> = {
  filled: checkString,
  empty: checkString,
  tip: (action, name, tip) => typeof tip === "string" || checkFrames(action, name, tip),
  steps: (action, name, steps) => (Array.isArray(steps) && steps.length === 0) || checkFrames(action, name, steps),
  refill: checkString,
  left: checkString,
  right: checkString,
  reverse: checkBoolean,
  barWidth: (action, name, width) => checkInteger(action, name, width, 0),
  spinner: checkSpinner,
  colors: (action, name, colors) =>
    checkOptions(action, colors, Object.fromEntries(PARTS.map((part) => [part, checkStyle])), name),
};

export function checkTheme(action: string, name: string, theme: unknown): void {
  if (typeof theme === "string") pick(action, name, theme, themes);
  else checkOptions(action, theme, THEME_CHECKS, name);
}

function isAscii(...parts: (string | readonly string[] | undefined)[]): boolean {
  return !/[^\0-\x7f]/.test(parts.join());
}

function resolveFor(theme: Theme, unicode: boolean): ResolvedTheme {
  const { blocks, ascii } = themes;
  const hasOwnCells = theme.filled !== undefined || theme.empty !== undefined;
  const base: Theme = hasOwnCells ? {} : DEFAULT_THEME;
  let { filled = base.filled ?? blocks.filled!, empty = blocks.empty!, left = "", right = "", tip = [] } = theme;
  let { steps = base.steps ?? [], refill = base.refill ?? filled } = theme;
  if (!unicode && !isAscii(filled, empty, refill, left, right, tip, steps)) {
    ({ filled, empty, refill, left, right } = ascii as Required<Theme>);
    tip = steps = [];
  }

  const spinner = typeof theme.spinner === "object" ? theme.spinner : spinners[theme.spinner ?? "dots"];
  const { frames, interval = 80 } = unicode || isAscii(spinner.frames) ? spinner : spinners.line;
  const safeFrames = frames.map(sanitize);
  const widest = Math.max(...safeFrames.map((frame) => visibleLength(frame)));
  const colors = { ...base.colors, ...theme.colors };
  const fallback = (part: string) => /paused|done|aborted|refill/.test(part) ? colors.filled : undefined;
  return {
    filled: sanitize(filled),
    empty: sanitize(empty),
    refill: sanitize(refill),
    left: sanitize(left),
    right: sanitize(right),
    tips: [tip].flat().filter(Boolean).map(sanitize),
    steps: theme.reverse ? [] : steps.map(sanitize),
    reverse: theme.reverse ?? false,
    barWidth: theme.barWidth,
    frames: safeFrames.map((frame) => pad(frame, widest)),
    spinnerWidth: widest,
    interval,
    paint: Object.fromEntries(
      PARTS.map((part) => [part, create(colors[part] ?? fallback(part) ?? "")]),
    ) as ResolvedTheme["paint"],
  };
}

function resolveBoth(theme: Theme): ResolvedThemes {
  return { unicode: resolveFor(theme, true), ascii: resolveFor(theme, false) };
}

const presets = new Map<ThemeName | undefined, ResolvedThemes>();

export function resolveTheme(theme?: ThemeName | Theme): ResolvedThemes {
  if (typeof theme === "object") return resolveBoth(theme);
  if (!presets.has(theme)) presets.set(theme, resolveBoth(theme ? themes[theme] : DEFAULT_THEME));
  return presets.get(theme)!;
}
