// The bars on a terminal, redrawn in place.

import { processWide } from "../../runtime/current.ts";
import type { ExitMoment } from "../../runtime/runtime.ts";
import { SIGNAL_DELAY } from "../../runtime/timers.ts";
import { destinationOf } from "../../terminal/adapt.ts";
import { hiddenCursor, taskbarMode } from "../../terminal/modes.ts";
import type { Output } from "../../terminal/output.ts";
import { type FrameSource, LiveArea } from "../../terminal/region/live_area.ts";
import { streamNameOf } from "../../terminal/standard.ts";
import { composeFrame } from "./frame.ts";
import { Renderer } from "./renderer.ts";
import type { Row } from "./rows.ts";

/** Milliseconds between frames that write every row again, which mends what something else has damaged. */
const REDRAW_INTERVAL = 850;
const IDLE_TICKS = 25;

export class LiveRenderer extends Renderer implements FrameSource {
  override readonly keepsEndedRows = true;
  readonly #area: LiveArea = new LiveArea(this.output, this);
  /** The rows of the closing frame, while one of them may still change. */
  #lastRows: Row[] = [];

  hasFinalLines(): boolean {
    return this.list.leaving.length > 0;
  }

  /** Writes text above the bars. */
  print(output: Output, text: string): void {
    this.isStale = true;
    this.#area.print(output, text);
  }

  override noteChange(row: Row, hasNewText: boolean): void {
    super.noteChange(row, hasNewText);
    this.#area.updateHooks();
  }

  override reopenLine(row: Row): boolean {
    if (super.reopenLine(row)) return true;
    if (!this.#lastRows.includes(row) || !this.#area.reopen()) return false;
    this.list.leaving.push(...this.#lastRows.splice(0));
    return true;
  }

  protected paint(isExiting: boolean): void {
    const groups = [...this.list.groups];
    const taskbar = groups.map((group) => group.taskbar?.()).find(Boolean);
    const modes = [
      groups.some((group) => group.options.hideCursor) ? hiddenCursor() : undefined,
      taskbar ? taskbarMode(taskbar, this.isStandard) : undefined,
    ].filter((mode) => mode !== undefined);
    const muteInput = this.isStandard && groups.some((group) => group.options.muteInput);
    // The last frame stays for good, so it has to be whole.
    const redrawsAll = this.now() - this.wholeFrameAt >= REDRAW_INTERVAL || groups.length === 0;
    // Such a bar may get more work, or be reset for a retry. But a signal would erase a pinned failure.
    const ended = groups.length === 0 ? this.list.leaving.map(({ model }) => model) : [];
    const hasFailure = ended.some(({ outcome }) => outcome === "failure");
    const mayReopen = hasFailure ? !this.#area.isPinned : ended.some((model) => model.hasEndedByItself);
    this.#lastRows = mayReopen ? [...this.list.leaving] : [];
    const request = { modes, muteInput, redrawsAll, isExiting, mayReopen };
    if (!this.#area.paint((space) => composeFrame(this.list, space, isExiting), request)) this.isStale = true;
    else if (redrawsAll) this.wholeFrameAt = this.now();
    this.#area.updateHooks();
  }

  protected override configure(): void {
    const groups = [...this.list.groups];
    const has = (mode: string) => groups.some((group) => group.mode === mode);
    this.#area.configure({
      isOpen: groups.length > 0,
      captures: groups.some((group) => group.options.captureConsole ?? true),
      placement: has("pinned") ? "pinned" : has("auto") ? "auto" : "inline",
    });
  }

  protected override exit(moment: ExitMoment): void {
    if (moment === "afterError") return this.#area.resetModes();
    this.draw(true);
    if (moment === "beforeError" && this.isStandard) this.#area.pauseDrawing(SIGNAL_DELAY);
  }

  /** Pinned rows blink when their guard goes, so this is done after 25 ticks, then 100, 400 and so on. */
  protected override noteIdle(ticks: number): void {
    if (ticks >= IDLE_TICKS && Math.log2(ticks / IDLE_TICKS) % 2 === 0) this.#area.dropGuard();
  }
}

/** The one renderer of the terminal that `output` writes to. */
export function liveRendererOf(output: Output): LiveRenderer {
  const destination = destinationOf(output);
  const stream = streamNameOf(destination);
  // Standard output and error, where both are terminals, are taken to be the same one.
  if (stream) {
    return processWide(`${destination.isTerminal ? "terminal" : stream}@4`, () => new LiveRenderer(destination));
  }
  const renderers = processWide("renderers@4", () => new WeakMap<Output, LiveRenderer>());
  if (!renderers.has(destination)) renderers.set(destination, new LiveRenderer(destination));
  return renderers.get(destination)!;
}
