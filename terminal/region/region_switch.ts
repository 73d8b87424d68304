// Chooses the kind of region, and the modes, by who else uses the terminal and by what can reset it.

import { ControlCode } from "../../ansi/controls.ts";
import { hold, type Undo } from "../../internal/hooks.ts";
import { isWindows, runtime } from "../../runtime/current.ts";
import { findPipeline, hasEarlierCommand, hasPager, isInBackground, isStdoutPiped } from "../../runtime/job.ts";
import type { Size } from "../../runtime/runtime.ts";
import { leaseStdin } from "../../runtime/stdin.ts";
import { endSynchronizedUpdate } from "../../screen.ts";
import type { Mode } from "../modes.ts";
import type { TerminalOwner } from "../owner.ts";
import { ERASE_ROW, withoutWrapping } from "../row_diff.ts";
import { type Restorable, signals } from "../signals.ts";
import { InlineRegion } from "./inline.ts";
import { PinnedRegion, releaseRows } from "./pinned.ts";
import type { Frame, PaintOptions, Region, Surface } from "./region.ts";

export type Placement = "auto" | "inline" | "pinned";

export interface FrameRequest {
  readonly modes: readonly Mode[];
  readonly muteInput: boolean;
  readonly redrawsAll: boolean;
  readonly isExiting: boolean;
}

/** Milliseconds between two checks of who has the window. */
const CHECK_INTERVAL = 200;
/** Milliseconds between two copies of the live lines. */
const REPORT_INTERVAL = 10_000;
const LINES_IN_A_REPORT = 5;

/** For when no row can be kept: lines are only added, as in a log. */
class AppendedRegion implements Region {
  /** Whether the live lines are written now and then. Otherwise only final lines are. */
  reports = false;
  readonly #surface: Surface;
  #reportedAt = -Infinity;
  #lastReport = "";

  constructor(surface: Surface) {
    this.#surface = surface;
  }

  room({ rows }: Size): number {
    return Math.min(LINES_IN_A_REPORT, rows);
  }

  paint({ final, live }: Frame, _: Size, { modes = "", isClosing = false }: PaintOptions = {}): void {
    const { line, write } = this.#surface;
    const isDue = this.reports && !line.isKnownOpen && performance.now() - this.#reportedAt >= REPORT_INTERVAL;
    const isReported = (isDue || isClosing) && live.length > 0 && live.join("\n") !== this.#lastReport;
    if (isReported) [this.#reportedAt, this.#lastReport] = [performance.now(), live.join("\n")];
    const lines = isReported ? [...final, ...live] : final;
    const start = lines.length > 0 && line.isKnownOpen ? "\r\n" : "";
    write(start + lines.map((text) => `${ERASE_ROW}${text}\r\n`).join("") + modes);
    if (lines.length > 0) line.close();
  }

  clear(): void {}

  forget(): void {
    this.#surface.line.forget();
  }
}

/** Those that still run, of the last hundred. One is enough to know of, and there may be one for each line of output. */
function running(writers: (() => boolean)[]): (() => boolean)[] {
  return writers.slice(-100).filter((isRunning) => isRunning());
}

/** Reads stdin and drops what is typed, except for Ctrl-C and Ctrl-Z. */
function discardInput(): Undo {
  function onData(bytes: Uint8Array): void {
    if (lease.isShared()) return;
    if (bytes.includes(ControlCode.ETX)) signals().raiseTyped("SIGINT");
    else if (bytes.includes(ControlCode.SUB)) signals().raiseTyped("SIGTSTP");
  }
  const lease = leaseStdin({ onData, onEnd() {}, keepsAlive: () => false });
  return lease.release;
}

export class RegionSwitch implements Restorable {
  readonly inline: InlineRegion;
  current: Region;
  /** Whether a signal listener has given the terminal back, so that frames have to wait. */
  isRestored = false;
  #isSignalled = false;
  #placement: Placement = "auto";
  readonly #surface: Surface;
  readonly #pinned: PinnedRegion;
  readonly #appended: AppendedRegion;
  readonly #owner: TerminalOwner;
  readonly #draw: () => void;
  #unmute: Undo | undefined;
  /** The processes of our pipeline, if a later command of it may print. */
  readonly #pipeline: number[] | undefined;
  /** For each child or worker that writes to the terminal, whether it still runs. */
  #writers: (() => boolean)[] = [];
  /** The same for the children that write elsewhere. Like git and sudo, they may still ask a question on /dev/tty. */
  #quietChildren: (() => boolean)[] = [];
  /** These three stay set until the last bar has ended. */
  #seen = { writer: false, severalRows: false, exit: false };
  #window = { checkedAt: -Infinity, isOurs: true };

  /** `draw` asks for a frame. */
  constructor(surface: Surface, owner: TerminalOwner, draw: () => void) {
    this.#surface = surface;
    this.#owner = owner;
    this.#draw = draw;
    this.#pipeline = surface.isOwn && isStdoutPiped() ? findPipeline() : undefined;
    this.current = this.inline = new InlineRegion(surface);
    this.#pinned = new PinnedRegion(surface, () => this.isPiped || this.hasRunningWriter);
    this.#appended = new AppendedRegion(surface);
  }

  get kind(): "inline" | "pinned" | "appended" {
    return this.current === this.inline ? "inline" : this.current === this.#pinned ? "pinned" : "appended";
  }

  get isPiped(): boolean {
    return this.#pipeline !== undefined;
  }

  get hasRunningWriter(): boolean {
    return (this.#writers = running(this.#writers)).length > 0;
  }

  get wantsPinned(): boolean {
    return this.#placement === "pinned" || (this.#placement === "auto" && this.#isShared);
  }

  /** Pinned rows can stay only while something would release them if the process died. */
  get canReplaceLastFrame(): boolean {
    const { cleanup } = this.#owner;
    return this.kind === "inline" || (this.kind === "pinned" && (cleanup.hasGuard(this) || cleanup.hasListeners));
  }

  /**
   * How long a line that has its last text may stay among the live ones. Appended lines are never replaced. A signal
   * erases pinned ones: a listener can write them for good first, but a guard cannot.
   */
  get keepsEndedRows(): "always" | "briefly" | "never" {
    if (this.kind === "appended" || this.#isSignalled) return "never";
    return this.kind === "pinned" && this.#owner.cleanup.hasGuard(this) ? "briefly" : "always";
  }

  get #isShared(): boolean {
    return this.#seen.writer || this.isPiped;
  }

  /** Bars that are pinned stay so until the last one has ended. */
  place(placement: Placement): void {
    if (!this.wantsPinned || this.kind === "inline") this.#placement = placement;
  }

  addWriter(isRunning: () => boolean, inherits: boolean, isSuspended = false): void {
    if (inherits) this.#writers = [...running(this.#writers), isRunning];
    else this.#quietChildren = [...running(this.#quietChildren), isRunning];
    this.#seen.writer ||= inherits && !isSuspended;
  }

  /** Others have had the terminal. A writer that began meanwhile counts only if it still runs. */
  resume(): void {
    this.current.forget();
    this.#seen.writer ||= this.hasRunningWriter;
  }

  /** A frame has more than one row. Says whether the inline region has just become unfit for that reason. */
  noteSeveralRows(): boolean {
    if (this.#seen.severalRows) return false;
    this.#seen.severalRows = true;
    // What it writes to stderr would be lost under several rows. A single row loses nothing.
    this.#seen.writer ||= this.#surface.isOwn && this.#placement === "auto" && hasEarlierCommand();
    return this.wantsPinned && this.kind === "inline";
  }

  /** Sets `current` for a frame, and returns the bytes that switch the modes. */
  prepare({ modes, muteInput, redrawsAll, isExiting }: FrameRequest, isClosing: boolean): string {
    this.#seen.exit ||= isExiting;
    // After an exit, the shell's prompt comes next.
    this.inline.restsBelow = this.#seen.exit ||
      (!this.#isShared && !isClosing && (this.#quietChildren = running(this.#quietChildren)).length > 0);
    if (!this.hasWindow()) {
      if (this.current !== this.#appended) this.current.forget();
      this.current = this.#appended;
      this.#appended.reports = false;
      this.reset();
      return "";
    }
    const { wantsPinned } = this;
    const { cleanup } = this.#owner;
    // Listeners serve only for what the program has asked for, and on Windows, which can have no guard.
    const isAskedFor = this.#placement === "pinned" || modes.length > 0 || (wantsPinned && isWindows());
    const isProtected = !isClosing && cleanup.protect(this, {
      modes,
      // A signal may cut a frame short, so the end of one is part of this.
      undo: wantsPinned ? withoutWrapping(releaseRows()) + endSynchronizedUpdate() : "",
      listeners: muteInput ? "always" : isAskedFor ? "withoutGuard" : undefined,
    });
    this.#appended.reports = !cleanup.isGuardPossible;
    const region = !wantsPinned ? this.inline : isProtected || isClosing ? this.#pinned : this.#appended;
    if (region !== this.current) this.current.clear(this.#surface.size());
    this.current = region;
    const mutes = muteInput && isProtected && cleanup.hasListeners && runtime().isTerminal("stdin");
    this.#unmute = hold(this.#unmute, mutes, discardInput);
    return this.#owner.modes.set(this, isProtected ? modes : [], redrawsAll).bytes;
  }

  /** False while the job is in the background, or a later command of the pipeline is a pager. */
  hasWindow(): boolean {
    const time = performance.now();
    if (this.#surface.isOwn && time - this.#window.checkedAt >= CHECK_INTERVAL) {
      this.#window = { checkedAt: time, isOurs: !isInBackground() && !hasPager(this.#pipeline ?? []) };
    }
    return this.#window.isOurs;
  }

  /** Leaves no mode set, and so needs no guard and no listener. */
  reset(): void {
    this.restore();
    this.#owner.cleanup.protect(this);
    this.isRestored = false;
  }

  /** The last bar has ended. */
  close(): void {
    this.current.forget();
    this.#placement = "auto";
    this.#writers = [];
    this.#quietChildren = [];
    this.#seen = { writer: false, severalRows: false, exit: false };
  }

  restore(cause?: string): void {
    if (this.kind === "pinned" && cause?.startsWith("SIG")) {
      this.#isSignalled = true;
      this.#draw();
      this.#isSignalled = false;
    }
    if (this.current === this.#pinned) this.current.clear(this.#surface.size());
    this.#unmute = hold(this.#unmute, false, discardInput);
    this.#surface.write(this.#owner.modes.set(this, []).bytes);
    this.isRestored ||= cause !== undefined;
  }

  reapply(): void {
    this.isRestored = false;
    this.#draw();
  }
}
