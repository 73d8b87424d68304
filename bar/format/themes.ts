// Themes and spinners: the built-in ones, and how any of them is checked and prepared for drawing.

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
import { memoize } from "../../internal/memoize.ts";
import { sanitize } from "../../ansi/sanitize.ts";
import { parseStyle, type Styler, stylerOf } from "../../style/styler.ts";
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

/** The built-in spinners. Where the output is limited to ASCII, those that are not become `line`. */
export const spinners: Readonly<Record<SpinnerName, Spinner>> = {
  dots: { frames: ["⠉", "⠘", "⠰", "⢠", "⣀", "⡄", "⠆", "⠃"], interval: 80 },
  orbit: { frames: ["⠁", "⠈", "⠐", "⠠", "⢀", "⡀", "⠄", "⠂"], interval: 100 },
  snake: { frames: ["⠛", "⠹", "⢸", "⣰", "⣤", "⣆", "⡇", "⠏"], interval: 80 },
  rain: { frames: ["⠡", "⢂", "⠌", "⡐", "⠡", "⡂", "⢌", "⠐"], interval: 100 },
  sand: { frames: ["⠀", "⡀", "⣀", "⣄", "⣤", "⣦", "⣶", "⣷", "⣿"], interval: 120 },
  wave: { frames: ["▂▄▆", "▄▆█", "▆█▆", "█▆▄", "▆▄▂", "▄▂▄"], interval: 100 },
  rise: { frames: ["▁", "▂", "▄", "▆", "█", "▆", "▄", "▂"], interval: 100 },
  grow: { frames: ["▏", "▎", "▌", "▊", "█", "▊", "▌", "▎"], interval: 100 },
  shade: { frames: ["░", "▒", "▓", "█", "▓", "▒"], interval: 140 },
  corners: { frames: ["▛", "▜", "▟", "▙"], interval: 140 },
  halves: { frames: ["▀", "▐", "▄", "▌"], interval: 140 },
  arc: { frames: ["╭", "╮", "╯", "╰"], interval: 140 },
  clock: { frames: ["╵", "└", "╶", "┌", "╷", "┐", "╴", "┘"], interval: 160 },
  compass: { frames: ["↑", "→", "↓", "←"], interval: 120 },
  moon: { frames: ["○", "◔", "◑", "◕", "●", "◕", "◑", "◔"], interval: 160 },
  meter: { frames: ["━──", "━━─", "━━━", "─━━", "──━", "───"], interval: 160 },
  line: { frames: ["|", "/", "-", "\\"], interval: 120 },
  ellipsis: { frames: [".", "..", "...", " ..", "  .", " "], interval: 300 },
  bounce: { frames: ["(o  )", "( o )", "(  o)", "( o )"], interval: 120 },
  chevrons: { frames: [">", ">>", ">>>", " >>", "  >", " "], interval: 140 },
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
  blocks: { filled: "█", steps: ["▏", "▎", "▍", "▌", "▋", "▊", "▉"], empty: "─", refill: "▒", colors },
  shades: { filled: "█", steps: ["▒", "▓"], empty: "░", refill: "▓", spinner: "shade", colors },
  line: { filled: "━", steps: ["╾"], empty: "─", refill: "┅", spinner: "arc", colors },
  braille: { filled: "⣿", steps: ["⣄", "⣆", "⣇", "⣧", "⣷"], empty: "⣀", refill: "⣶", spinner: "snake", colors },
  squares: { filled: "■", empty: "□", refill: "▣", spinner: "corners", colors },
  dots: { filled: "●", steps: ["◔", "◑", "◕"], empty: "○", refill: "◎", spinner: "moon", colors },
  classic: { filled: "=", tip: ">", empty: " ", refill: "+", left: "[", right: "]", spinner: "bounce", colors },
  ascii: { filled: "#", empty: "-", refill: "+", left: "[", right: "]", spinner: "line", colors },
};

const DEFAULT_THEME: Readonly<Theme> = { filled: "━", steps: ["╸"], empty: "─", refill: "┅", colors };

/** A theme that is complete, safe and ready to draw with. */
export interface ResolvedTheme extends Required<Omit<Theme, "tip" | "barWidth" | "spinner" | "colors">> {
  readonly tips: readonly string[];
  readonly barWidth: number | undefined;
  /** The width of `left` and `right` together. */
  readonly endsWidth: number;
  /** The spinner's frames, all of one width. */
  readonly frames: readonly string[];
  readonly spinnerWidth: number;
  readonly interval: number;
  /** False for an output that is limited to ASCII. */
  readonly unicode: boolean;
  paint(color: keyof ThemeColors, text: string): string;
  /** The bars that have been drawn with it, by their colour, their cells and their position. */
  readonly drawnBars: Partial<Record<keyof ThemeColors, string[][]>>;
  /** The form for an output that is limited to ASCII, once one has needed it. */
  ascii?: ResolvedTheme;
}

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

/** `style.create`, with each spec read only once. */
export const stylerFor: (spec: string) => Styler = /* @__PURE__ */ memoize(
  200,
  (spec) => stylerOf(parseStyle(spec, 3)),
);

export function checkStyle(action: string, name: string, spec: unknown): void {
  stylerFor(checkString(action, name, spec));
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
    checkOptions(
      action,
      colors,
      Object.fromEntries(Object.keys(DEFAULT_THEME.colors!).map((part) => [part, checkStyle])),
      name,
    ),
};

export function checkTheme(action: string, name: string, theme: unknown): void {
  if (typeof theme === "string") pick(action, name, theme, themes);
  else checkOptions(action, theme, THEME_CHECKS, name);
}

function resolve(theme: Theme): ResolvedTheme {
  const base: Theme = theme.filled === undefined && theme.empty === undefined ? DEFAULT_THEME : {};
  const { filled = base.filled ?? "█", empty = "─", refill = base.refill ?? filled, reverse = false } = theme;
  const [left, right] = [sanitize(theme.left ?? ""), sanitize(theme.right ?? "")];
  const tips = [theme.tip ?? []].flat().filter(Boolean).map(sanitize);
  const spinner = typeof theme.spinner === "object" ? theme.spinner : spinners[theme.spinner ?? "dots"];
  const frames = spinner.frames.map(sanitize);
  const spinnerWidth = Math.max(...frames.map((frame) => visibleLength(frame)));
  const colors = { ...base.colors, ...theme.colors };
  for (const color of ["refill", "paused", "done", "aborted"] as const) colors[color] ??= colors.filled ?? "";
  return {
    filled: sanitize(filled),
    empty: sanitize(empty),
    refill: sanitize(refill),
    left,
    right,
    tips,
    steps: reverse || tips.length > 0 ? [] : (theme.steps ?? base.steps ?? []).map(sanitize),
    reverse,
    barWidth: theme.barWidth,
    endsWidth: visibleLength(left) + visibleLength(right),
    frames: frames.map((frame) => frame + " ".repeat(spinnerWidth - visibleLength(frame))),
    spinnerWidth,
    interval: spinner.interval ?? 80,
    unicode: true,
    drawnBars: {},
    paint: (color, text) => stylerFor(colors[color] ?? "")(text),
  };
}

const presets: Partial<Record<ThemeName | "default", ResolvedTheme>> = {};

export function resolveTheme(theme?: ThemeName | Theme): ResolvedTheme {
  if (typeof theme === "object") return resolve(theme);
  return presets[theme ?? "default"] ??= resolve(theme ? themes[theme] : DEFAULT_THEME);
}

function isAscii(...parts: (string | readonly string[])[]): boolean {
  return !/[^\0-\x7f]/.test(parts.join());
}

/** The theme with the bar of `ascii` and the spinner `line`, in place of a bar or a spinner that is not ASCII. */
export function inAscii(theme: ResolvedTheme): ResolvedTheme {
  if (theme.ascii) return theme.ascii;
  const { filled, empty, refill, left, right, tips, steps, reverse, barWidth, paint } = theme;
  const fallback = resolveTheme("ascii");
  const bar = isAscii(filled, empty, refill, left, right, tips, steps) ? theme : fallback;
  const { frames, spinnerWidth, interval } = isAscii(theme.frames) ? theme : fallback;
  const spinner = { frames, spinnerWidth, interval };
  return theme.ascii = { ...bar, ...spinner, reverse, barWidth, paint, unicode: false, drawnBars: {} };
}
