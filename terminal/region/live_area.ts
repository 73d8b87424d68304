// Keeps a region on a terminal, and other output out of it. The region is inline while this process is the only writer,
// and pinned from the first sign that it is not.

import { isInBackground } from "../../runtime/job.ts";
import type { Interceptor, Size, Undo } from "../../runtime/runtime.ts";
import { StopDetector } from "../../runtime/stops.ts";
import { SIGNAL_DELAY, startTicker } from "../../runtime/timers.ts";
import { type Output, usableSize } from "../output.ts";
import { streamNameOf } from "../standard.ts";
import { Hooks } from "./hooks.ts";
import type { TerminalModes } from "./modes.ts";
import { OpenLine } from "./open_line.ts";
import { OtherWriters, ROOM_TIME } from "./other_writers.ts";
import { PutBackSchedule } from "./put_back.ts";
import type { Frame } from "./region.ts";
import { type LoopState, RegionSwitch } from "./region_switch.ts";

/** What a frame has to fit in. */
export interface Space extends Size {
  /** Keep lines that are to be left for good among the live ones, for as long as they fit. */
  readonly holdsBack: boolean;
  /** Live lines will not be replaced, so a line that has its last text should be final at once. */
  readonly isAppended: boolean;
}

/** Whoever makes the frames. */
export interface Painter {
  /** Asks for a call of `paint`. */
  draw(): void;
  /** Whether it is time for the next frame. */
  isDue(): boolean;
  /** Whether more than a count has changed since the last frame. */
  isStale(): boolean;
  hasFinalLines(): boolean;
  loopState(): LoopState;
  /** Whether the event loop has just stalled, and not by a loop that was drawing. */
  hasStalled(): boolean;
  /** Calls the output, which may be the user's own and may throw. */
  attempt<T>(call: () => T): T | undefined;
}

export interface AreaOptions {
  readonly isOpen: boolean;
  /** Whether to wrap the console, the streams, and the ways to start a writer. */
  readonly captures: boolean;
  readonly placement: "auto" | "inline" | "pinned";
}

export interface PaintRequest {
  readonly modes: TerminalModes;
  readonly heals: boolean;
  readonly isExiting: boolean;
  /** This is the closing frame, and `amend` may follow. */
  readonly mayAmend: boolean;
}

/** Milliseconds for which the size has to hold still. While a window is dragged, the size that we read lags behind. */
const RESIZE_TIME = 200;
/** Milliseconds for which the hooks outlast a closing frame that may be amended. */
const AMEND_TIME = 1000;

export class LiveArea {
  readonly #output: Output;
  readonly #painter: Painter;
  readonly #line = new OpenLine();
  readonly #others: OtherWriters;
  readonly #regions: RegionSwitch;
  /** Only this process's own terminal has them. */
  readonly #hooks: Hooks | undefined;
  readonly #putBacks = new PutBackSchedule(() => this.#putBack());
  #options: AreaOptions = { isOpen: false, captures: false, placement: "auto" };
  /** The lines of the last frame, to put back after other output without laying them out again. */
  #latest: { live: readonly string[]; size: Size } | undefined;
  #seenColumns: number | undefined;
  /** When the inline region may be painted again. */
  #heldUntil = 0;
  /** Set while nothing is known to have followed the closing frame, so that it can be written again. */
  #stopAmendTimer: Undo | undefined;
  #stops: StopDetector | undefined;
  #suspensions = 0;
  /** Whether a write is under way, ours or one that we have made room for. */
  #isWriting = false;

  constructor(output: Output, painter: Painter) {
    const stream = output.isTerminal ? streamNameOf(output) : undefined;
    this.#output = output;
    this.#painter = painter;
    this.#others = new OtherWriters(stream !== undefined);
    const { draw, loopState } = painter;
    const write = (bytes: string) => this.#write(bytes);
    const surface = { stream, rewraps: output.rewraps ?? true, write, size: () => this.#size(), draw, loopState };
    this.#regions = new RegionSwitch(surface, this.#line, this.#others);
    this.#hooks = stream && new Hooks(stream, {
      aroundWrite: this.#around,
      aroundChild: (run) => this.#aroundChild(run),
      onWriter: (isRunning) => this.#onWriter(isRunning),
      // The shell has written under the rows, and they are no longer where we left them.
      onContinue: () => (this.#checkForStop(), this.forget()),
      onResize: draw,
      onRequestForRoom: () => this.#stepAside(),
    });
  }

  /** The hooks follow at the next {@linkcode updateHooks}. */
  configure(options: AreaOptions): void {
    const { isOpen, placement } = options;
    const opens = isOpen && !this.#options.isOpen;
    if (opens) this.#endAmending();
    // A closing frame can be amended only if other output would be heard.
    this.#options = isOpen ? options : { ...options, captures: this.#options.captures };
    if (opens && placement === "auto") this.#hooks?.announceEarlierWriters();
    if (placement === "pinned" || (placement === "auto" && this.#others.isPiped)) this.#regions.wantsPinned = true;
  }

  /** Apart from `configure`, so that the first frame need not wait for the modules that the hooks load. */
  updateHooks(): void {
    const isOpen = this.#options.isOpen || this.#stopAmendTimer !== undefined;
    const watchesSize = isOpen && this.#regions.kind === "pinned";
    this.#hooks?.set({ isOpen, captures: isOpen && this.#options.captures, watchesSize });
    if (isOpen && this.#hooks) this.#stops ??= new StopDetector();
    if (isOpen || this.#suspensions > 0 || this.#isWriting) return;
    this.#regions.forget();
    this.#regions.wantsPinned = false;
    this.#others.forget();
    this.#latest = this.#seenColumns = this.#stops = undefined;
  }

  /** Writes text above the region. */
  print(output: Output, text: string): void {
    // A terminal of the user's own has no driver to add carriage returns.
    const lines = streamNameOf(this.#output) ? text : text.replace(/\r?\n/g, "\r\n");
    this.#around(() => output.write(lines), lines);
  }

  /** Takes the region away until the returned function is called. */
  suspend(): Undo {
    this.#checkForStop();
    this.#endAmending();
    if (this.#suspensions++ === 0) {
      this.#regions.current.clear(this.#size());
      this.#regions.reset();
    }
    return () => {
      if (--this.#suspensions > 0) return;
      this.#regions.forget();
      if (this.#options.placement === "auto" && this.#others.mayContinueLine()) this.#regions.wantsPinned = true;
      this.#painter.draw();
    };
  }

  /** Paints the frame that `compose` makes, unless that has to wait, and says whether. */
  paint(compose: (space: Space) => Frame, { modes: wanted, heals, isExiting, mayAmend }: PaintRequest): boolean {
    const regions = this.#regions;
    const isClosing = isExiting || !this.#options.isOpen;
    if (this.#isWriting || (this.#suspensions > 0 && !isExiting)) return false;
    this.#checkForStop();
    this.#endAmending();
    const size = this.#size();
    if (!isClosing && (regions.isRestored || this.#mustHold(size))) return false;

    // This may start the guard, which is no other writer.
    const modes = this.#whileWriting(() => regions.prepare(wanted, { heals, isClosing }));
    const room = regions.current.room(size);
    const holdsBack = this.#line.isKnownOpen && !isClosing;
    const frame = compose({ columns: size.columns, rows: room, holdsBack, isAppended: regions.kind === "appended" });
    this.#latest = { live: frame.live, size };
    this.#putBacks.noteFrame(frame.live);
    if (frame.final.length > 0 || isExiting) this.#others.askForRoom();
    mayAmend &&= regions.kind === "inline" && this.#options.captures && frame.final.length <= room;
    regions.current.paint(mayAmend ? { final: [], live: frame.final } : frame, size, { modes, heals, isClosing });
    if (mayAmend) this.#allowAmending();
    if (isClosing) regions.reset();
    return true;
  }

  /** Replaces the lines of the closing frame if nothing has followed them, and says whether. */
  amend(linesAt: (columns: number) => string[]): boolean {
    if (!this.#stopAmendTimer || (this.#hooks && isInBackground())) return false;
    const size = this.#size();
    const live = linesAt(size.columns);
    if (live.length > this.#regions.inline.room(size)) return false;
    this.#regions.inline.paint({ final: [], live }, size, { heals: true });
    return true;
  }

  /** Lets the next frame replace the closing one if nothing has followed it, and says whether. */
  reopen(): boolean {
    if (!this.#stopAmendTimer || (this.#hooks && isInBackground())) return false;
    this.#stopAmendTimer();
    this.#stopAmendTimer = undefined;
    return true;
  }

  resetModes(): void {
    this.#regions.reset();
  }

  /** Output that was not heard has come. */
  forget(): void {
    this.#close();
    this.#regions.forget();
  }

  /** Call this before the cursor is moved up. After a stop, the lines there are the shell's. */
  #checkForStop(): void {
    // Without the hooks, the wait for a child could be taken for a stop.
    const isTimerLate = () => this.#options.captures && this.#painter.hasStalled();
    if (!this.#stops?.wasStopped(isTimerLate) || this.#regions.kind !== "inline") return;
    this.#regions.forget();
    // The signal that is on its way would make us forget new rows too.
    this.#heldUntil = performance.now() + SIGNAL_DELAY;
  }

  #allowAmending(): void {
    // Whoever owns another output can write to it unheard, so there the frame stays open only until the program yields.
    const timer = this.#hooks && startTicker(AMEND_TIME, () => this.#close());
    const stop = this.#stopAmendTimer = () => timer?.stop();
    if (!timer) Promise.resolve().then(() => this.#stopAmendTimer === stop && this.#close());
  }

  #endAmending(): void {
    if (!this.#stopAmendTimer) return;
    this.#stopAmendTimer();
    this.#stopAmendTimer = undefined;
    this.#regions.inline.forget();
  }

  /** Takes away the hooks that only waited for an amendment. */
  #close(): void {
    this.#endAmending();
    this.updateHooks();
  }

  #mustHold({ columns }: Size): boolean {
    if (this.#line.isIncomplete) return true;
    // Saving and restoring the cursor would cancel the wrap that is pending there.
    if (this.#regions.wantsPinned) return this.#line.isKnown && this.#line.isAtEdge(columns);
    if (!this.#hooks) return false;
    if (columns !== (this.#seenColumns ?? columns)) this.#heldUntil = performance.now() + RESIZE_TIME;
    this.#seenColumns = columns;
    return performance.now() < this.#heldUntil;
  }

  #onWriter(isRunning: () => boolean): void {
    if (this.#isWriting) return;
    if (!this.#options.isOpen) return this.#close();
    this.#others.add(isRunning);
    if (this.#regions.wantsPinned || this.#suspensions > 0 || this.#options.placement !== "auto") return;
    this.#regions.wantsPinned = true;
    this.#checkForStop();
    // The inline rows go now, even if the frame has to wait.
    this.#regions.current.clear(this.#size());
    if (this.#latest) this.#painter.draw();
  }

  #aroundChild<T>(run: () => T): T {
    if (this.#isWriting) return run();
    const resume = this.suspend();
    try {
      return run();
    } finally {
      resume();
    }
  }

  #stepAside(): void {
    this.#close();
    if (this.#regions.kind !== "inline") return;
    this.#regions.inline.clear(this.#size());
    this.#line.forget();
    this.#heldUntil = performance.now() + ROOM_TIME;
  }

  readonly #around: Interceptor = (write, data) => {
    if (this.#isWriting || this.#suspensions > 0) return write();
    if (!this.#options.isOpen) {
      this.#close();
      return write();
    }
    this.#checkForStop();
    // Lines that were to be left for good before this write belong above it.
    if (this.#painter.hasFinalLines()) this.#painter.draw();
    const size = (this.#putBacks.isWaiting && this.#latest?.size) || this.#size();
    const isInline = this.#regions.kind === "inline";
    const putsBack = isInline && this.#putBacks.allowsNow();
    if (isInline) this.#regions.inline.clear(size, putsBack);
    else if (size.rows !== this.#latest?.size.rows || size.columns !== this.#latest.size.columns) this.#painter.draw();
    this.#others.askForRoom();
    try {
      return this.#whileWriting(write);
    } finally {
      this.#line.follow(data, size.columns);
      // Formatting a value for the console can end a bar.
      if (this.#painter.hasFinalLines() || (!isInline && this.#painter.isDue())) this.#painter.draw();
      if (putsBack) this.#putBack();
      else if (isInline && this.#options.isOpen) this.#putBacks.later();
    }
  };

  #putBack(): void {
    const { inline, kind, wantsPinned } = this.#regions;
    this.#putBacks.cancel();
    this.#checkForStop();
    if (kind !== "inline" || this.#suspensions > 0 || !this.#options.isOpen) return;
    const size = this.#size();
    const latest = this.#latest;
    const fits = latest?.size.columns === size.columns && latest.live.length <= inline.room(size);
    if (!fits || wantsPinned || this.#painter.isDue() || this.#painter.isStale()) this.#painter.draw();
    else if (!this.#mustHold(size)) inline.paint({ final: [], live: latest.live }, size);
    if (!this.#line.isIncomplete) inline.endUpdate();
  }

  #size(): Size {
    return usableSize(this.#painter.attempt(() => this.#output.size()));
  }

  #whileWriting<T>(call: () => T): T {
    const wasWriting = this.#isWriting;
    this.#isWriting = true;
    try {
      return call();
    } finally {
      this.#isWriting = wasWriting;
    }
  }

  #write(bytes: string): void {
    if (bytes !== "") this.#whileWriting(() => this.#painter.attempt(() => this.#output.write(bytes)));
  }
}
