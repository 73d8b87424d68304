// The bars on a terminal, redrawn in place.

import { processWide } from "../../runtime/current.ts";
import type { ExitMoment, Undo } from "../../runtime/runtime.ts";
import { destinationOf } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { LiveArea } from "../../terminal/region/live_area.ts";
import { taskbarMode } from "../../terminal/region/modes.ts";
import { streamNameOf } from "../../terminal/standard.ts";
import { composeFrame } from "./frame.ts";
import { Renderer } from "./renderer.ts";
import { linesOfSections, type Row, type RowGroup } from "./rows.ts";

/** Milliseconds between frames that write every row again, which mends what something else has damaged. */
const HEAL_INTERVAL = 850;

export class LiveRenderer extends Renderer {
  override readonly keepsEndedRows = true;
  readonly #area: LiveArea;
  #healedAt = 0;
  /** The rows of the closing frame, while one of them may still be given a last message. */
  #lastRows: Row[] = [];

  constructor(output: Output) {
    super(output);
    this.#area = new LiveArea(output, {
      draw: () => this.draw(),
      hasFinalLines: () => this.list.leaving.length > 0,
      isDue: () => this.isDue(),
      isStale: () => this.isStale,
      loopState: () => this.loop.state,
      hasStalled: () => this.loop.mustWait(),
      attempt: (call) => this.attempt(call),
    });
  }

  /** Writes text above the bars. */
  print(output: Output, text: string): void {
    this.isStale = true;
    this.#area.print(output, text);
  }

  /** Takes the bars away until the returned function is called. */
  suspend(): Undo {
    return this.#area.suspend();
  }

  override join(group: RowGroup): number {
    if (this.list.groups.size === 0) this.#healedAt = group.now();
    return super.join(group);
  }

  override noteChange(row: Row, hasNewText: boolean): void {
    super.noteChange(row, hasNewText);
    this.#area.updateHooks();
  }

  override reclaim(row: Row): boolean {
    if (super.reclaim(row)) return true;
    if (!this.#lastRows.includes(row) || !this.#area.reopen()) return false;
    this.list.leaving.push(...this.#lastRows.splice(0));
    return true;
  }

  override amend(row: Row): boolean {
    if (super.amend(row)) return true;
    const rows = this.#lastRows.map((each) => ({ row: each, input: each.input(false) }));
    return this.#lastRows.includes(row) && this.#area.amend((columns) => linesOfSections([rows], columns).flat());
  }

  protected paint(isExiting: boolean): void {
    const groups = [...this.list.groups];
    const modes = {
      hideCursor: groups.some((group) => group.hideCursor),
      muteInput: this.isStandard && groups.some((group) => group.muteInput),
      taskbar: taskbarMode(groups.map((group) => group.taskbar()).find(Boolean), this.isStandard),
    };
    // The last frame stays for good, so it has to be whole.
    const heals = this.now() - this.#healedAt >= HEAL_INTERVAL || groups.length === 0;
    const mayAmend = groups.length === 0 && this.list.leaving.some(({ model }) => model.hasEndedByItself);
    this.#lastRows = mayAmend ? [...this.list.leaving] : [];
    if (
      !this.#area.paint((space) => composeFrame(this.list, space, isExiting), { modes, heals, isExiting, mayAmend })
    ) {
      this.isStale = true;
    } else if (heals) this.#healedAt = this.now();
    this.#area.updateHooks();
  }

  protected override configure(): void {
    const groups = [...this.list.groups];
    const has = (mode: string) => groups.some((group) => group.mode === mode);
    this.#area.configure({
      isOpen: groups.length > 0,
      captures: groups.some((group) => group.captureConsole),
      placement: has("pinned") ? "pinned" : has("auto") ? "auto" : "inline",
    });
  }

  protected override exit(moment: ExitMoment): void {
    if (moment === "afterError") return this.#area.resetModes();
    this.draw(true);
    if (moment !== "beforeError" || !this.isStandard) return;
    this.#area.forget();
    this.loop.hold();
  }

  protected override mustWait(): boolean {
    return this.isStandard && this.loop.mustWait();
  }
}

/** The one renderer of the terminal that `output` writes to. */
export function liveRendererOf(output: Output): LiveRenderer {
  const destination = destinationOf(output);
  const stream = streamNameOf(destination);
  // Standard output and error, where both are terminals, are taken to be the same one.
  if (stream) {
    return processWide(`${destination.isTerminal ? "terminal" : stream}@2`, () => new LiveRenderer(destination));
  }
  const renderers = processWide("renderers@2", () => new WeakMap<Output, LiveRenderer>());
  if (!renderers.has(destination)) renderers.set(destination, new LiveRenderer(destination));
  return renderers.get(destination)!;
}
