// Chooses the kind of region, and the modes, so that the terminal is left sane however the process ends.

import { isInBackground } from "../../runtime/job.ts";
import type { Size, StreamName } from "../../runtime/runtime.ts";
import { endSynchronizedUpdate } from "../../screen.ts";
import { AppendedRegion } from "./appended.ts";
import { InlineRegion } from "./inline.ts";
import { ModeSwitch, type TerminalModes, undoModes } from "./modes.ts";
import type { OpenLine } from "./open_line.ts";
import type { OtherWriters } from "./other_writers.ts";
import { PinnedRegion, releaseRows } from "./pinned.ts";
import type { Region } from "./region.ts";
import { withoutWrapping } from "./row_diff.ts";
import { SafetyNet } from "./safety_net.ts";

/** What the event loop is known to do. A signal listener runs only while it turns. */
export type LoopState = "unknown" | "turning" | "blocked";

export interface Surface {
  /** Which standard stream it is, if it is this process's own terminal. */
  readonly stream: StreamName | undefined;
  readonly rewraps: boolean;
  write(bytes: string): void;
  size(): Size;
  /** Asks for a frame. */
  draw(): void;
  loopState(): LoopState;
}

/** Milliseconds between two frames, from which on the job may have been stopped and sent to the background. */
const GAP = 200;

export class RegionSwitch {
  readonly inline: InlineRegion;
  current: Region;
  wantsPinned = false;
  /** Whether a signal listener has given the terminal back, so that frames have to wait. */
  isRestored = false;
  readonly #surface: Surface;
  readonly #others: OtherWriters;
  readonly #pinned: PinnedRegion;
  readonly #appended: AppendedRegion;
  readonly #modes = new ModeSwitch();
  readonly #net: SafetyNet;
  /** Until when the job is taken to be still in the foreground. */
  #foregroundUntil = 0;

  constructor(surface: Surface, line: OpenLine, others: OtherWriters) {
    this.#surface = surface;
    this.#others = others;
    this.current = this.inline = new InlineRegion(surface.write, line, surface.rewraps);
    this.#pinned = new PinnedRegion(surface.write, line, others);
    this.#appended = new AppendedRegion(surface.write, line);
    this.#net = new SafetyNet(surface.stream, {
      restore: () => {
        this.#release();
        this.isRestored = true;
      },
      reapply: () => {
        this.isRestored = false;
        surface.draw();
      },
    });
  }

  get kind(): "inline" | "pinned" | "appended" {
    return this.current === this.inline ? "inline" : this.current === this.#pinned ? "pinned" : "appended";
  }

  /** Sets `current` for a frame, and returns the bytes that switch the modes. */
  prepare(modes: TerminalModes, { heals, isClosing }: Record<"heals" | "isClosing", boolean>): string {
    if (this.#isInBackground(heals) || this.#others.hasPager) {
      if (this.current !== this.#appended) this.current.forget();
      this.current = this.#appended;
      this.#appended.reports = false;
      this.reset();
      return "";
    }
    let region: Region = this.wantsPinned ? this.#pinned : this.inline;
    if (!isClosing) {
      // A signal may cut a frame short, so the end of one is part of this.
      const undoPinning = this.wantsPinned ? withoutWrapping(releaseRows()) + endSynchronizedUpdate() : "";
      const isGuarded = this.#net.guard(undoPinning + undoModes(modes));
      const loop = this.#surface.stream ? this.#surface.loopState() : "turning";
      if (loop === "blocked") modes = isGuarded ? { ...modes, muteInput: false } : {};
      if (this.wantsPinned && !isGuarded && loop !== "turning") region = this.#appended;
      this.#appended.reports = loop === "blocked";
      this.#net.listen(!!modes.muteInput || (!isGuarded && (region === this.#pinned || undoModes(modes) !== "")));
    }
    if (region !== this.current) this.current.clear(this.#surface.size());
    this.current = region;
    return this.#modes.set(isClosing ? {} : modes, heals);
  }

  /** Leaves no mode set, and so needs no guard and no listener. */
  reset(): void {
    this.#release();
    this.#net.guard("");
    this.#net.listen(false);
    this.isRestored = false;
  }

  /** Assumes nothing more about the screen, or about who has it. */
  forget(): void {
    this.current.forget();
    this.#foregroundUntil = 0;
  }

  #release(): void {
    if (this.current === this.#pinned) this.current.clear(this.#surface.size());
    this.#surface.write(this.#modes.set({}));
  }

  #isInBackground(looksAgain: boolean): boolean {
    if (!this.#surface.stream) return false;
    const time = performance.now();
    const isAway = (looksAgain || time > this.#foregroundUntil) && isInBackground();
    this.#foregroundUntil = isAway ? 0 : time + GAP;
    return isAway;
  }
}
