// The bars on a terminal, redrawn in place.

import { processWide } from "../../runtime/current.ts";
import type { ExitMoment, Undo } from "../../runtime/runtime.ts";
import { destinationOf } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { LiveArea } from "../../terminal/region/live_area.ts";
import type { TerminalModes } from "../../terminal/region/modes.ts";
import { streamNameOf } from "../../terminal/standard.ts";
import { composeFrame } from "./frame.ts";
import { Renderer } from "./renderer.ts";

export class LiveRenderer extends Renderer {
  readonly #isStandard: boolean;
  readonly #area: LiveArea;

  constructor(output: Output) {
    super();
    this.#isStandard = streamNameOf(output) !== undefined;
    this.#area = new LiveArea(output, {
      draw: () => this.draw(),
      hasFinalLines: () => this.list.leaving.length > 0,
      isCurrent: () => !this.isStale && !this.isDue(),
      isDrawing: () => this.isDrawing,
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

  protected paint(isExiting: boolean): void {
    const isClosing = isExiting || this.list.groups.size === 0;
    const modes = () => isClosing ? {} : this.#modes();
    const isPainted = this.#area.paint((space) => composeFrame(this.list, space, isExiting), {
      modes,
      isClosing,
      isExiting,
    });
    if (!isPainted) this.isStale = true;
  }

  protected configure(): void {
    const groups = [...this.list.groups];
    this.#area.configure({ isOpen: groups.length > 0, captures: groups.some((group) => group.captureConsole) });
  }

  protected exit(moment: ExitMoment): void {
    if (moment === "afterError") return this.#area.resetModes();
    this.draw(true);
    if (moment !== "beforeError" || !this.#isStandard) return;
    this.#area.forget();
    this.loop.hold();
  }

  protected override mustWait(): boolean {
    return this.#isStandard && this.loop.mustWait();
  }

  #modes(): TerminalModes {
    // The listeners that restore these modes would keep Ctrl-C from ending a loop that never yields.
    if (this.#isStandard && this.loop.isBlocked) return {};
    const groups = [...this.list.groups];
    return {
      hideCursor: groups.some((group) => group.hideCursor),
      muteInput: this.#isStandard && groups.some((group) => group.muteInput),
      taskbar: groups.map((group) => group.taskbar()).find(Boolean),
    };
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
