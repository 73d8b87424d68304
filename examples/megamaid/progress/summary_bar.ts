// The last command of a pipeline cannot tell when the earlier ones print to the terminal, so live bars would erase
// their messages. This keeps to the cursor's own row, which they clear before they print.

import { screen, stdout, stripAnsi, wrapAnsi } from "@konsoru/core";
import { canRedraw, print } from "../lib/tool.ts";
import type { Tally } from "./tally.ts";

/** Milliseconds between frames, and between the lines of a log. */
const LIVE_INTERVAL = 80;
const LOG_INTERVAL = 10_000;

/** Returns the function that draws the last frame, with the figures under it if some did not fit. */
export function showSummary(tally: Tally): () => Promise<void> {
  const isLive = canRedraw(stdout);
  // The last cell stays empty, since some terminals move to the next row when it is filled.
  const width = (): number => isLive ? Math.max(1, stdout.size()!.columns - 1) : Infinity;
  const line = (): string => tally.bar.render(width(), { colorLevel: stdout.colorLevel, unicode: stdout.unicode });
  // The cursor rests at the start of the row, where it stays when a narrowed window wraps the rest below.
  const draw = (): Promise<void> => print(isLive ? `\r${line()}${screen.clearToEndOfScreen()}\r` : `${line()}\n`);
  const timer = setInterval(draw, isLive ? LIVE_INTERVAL : LOG_INTERVAL);
  if (isLive) void draw();

  return async () => {
    clearInterval(timer);
    await draw();
    if (!isLive) return;
    const { figures } = tally;
    const shown = stripAnsi(line());
    const fits = figures.every((figure) => shown.includes(` ${figure}`));
    await print(fits ? "\n" : `\n${wrapAnsi(figures.join(", "), width())}\n`);
  };
}
