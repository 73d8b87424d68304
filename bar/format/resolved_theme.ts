// A theme, checked and made ready to draw with.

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
import { spinners } from "./spinners.ts";
import { DEFAULT_THEME, type Theme, type ThemeColors, type ThemeName, themes } from "./themes.ts";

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
