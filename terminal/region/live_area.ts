// Keeps a region on a terminal, and other output out of it. The region is inline while this process is the only writer,
// and pinned from the first sign that it is not.

import { RateLimiter } from "../../internal/rate_limiter.ts";
import { isInBackground } from "../../runtime/job.ts";
import type { Interceptor, Size, Undo } from "../../runtime/runtime.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";
import { endSynchronizedUpdate } from "../../screen.ts";
import { type Output, usableSize } from "../output.ts";
import { streamNameOf } from "../standard.ts";
import { AppendedRegion } from "./appended.ts";
import { Hooks } from "./hooks.ts";
import { InlineRegion } from "./inline.ts";
import { ModeSwitch, type TerminalModes, undoModes } from "./modes.ts";
import { OpenLine } from "./open_line.ts";
import { OtherWriters, ROOM_TIME } from "./other_writers.ts";
import { PinnedRegion, releaseRows } from "./pinned.ts";
import type { Frame, Region } from "./region.ts";
import { withoutWrapping } from "./row_diff.ts";
import { SafetyNet } from "./safety_net.ts";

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
  /** What the event loop is known to do. A signal listener runs only while it turns. */
  loopState(): "unknown" | "turning" | "blocked";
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
/** In characters of rows that are put back after other output. Past that, a burst of lines shares one frame. */
const PUT_BACK = { burst: 32_000, perSecond: 64_000, lastReserve: 4000, retryMilliseconds: 16 };

export class LiveArea {
  readonly #output: Output;
  readonly #painter: Painter;
  /** Whether the output is this process's own terminal. */
  readonly #isOwn: boolean;
  readonly #line = new OpenLine();
  readonly #modes = new ModeSwitch();
  readonly #others: OtherWriters;
  readonly #net: SafetyNet;
  readonly #hooks: Hooks | undefined;
  readonly #inline: InlineRegion;
  readonly #pinned: PinnedRegion;
  readonly #appended: AppendedRegion;
  #region: Region;
  #options: AreaOptions = { isOpen: false, captures: false, placement: "auto" };
  #wantsPinned = false;
  /** The lines of the last frame, to put back after other output without laying them out again. */
  #latest: { live: readonly string[]; size: Size; cost: number } | undefined;
  readonly #putBacks = new RateLimiter(PUT_BACK.burst, PUT_BACK.perSecond);
  /** Set while the rows are off the screen for a burst of other output. */
  #putBackTimer: Ticker | undefined;
  #seenSize: Size | undefined;
  /** When the inline region may be painted again. */
  #heldUntil = 0;
  /** Set while nothing is known to have followed the closing frame, so that it can be written again. */
  #stopAmendTimer: Undo | undefined;
  #suspensions = 0;
  /** Whether a write is under way, ours or one that we have made room for. */
  #isWriting = false;
  /** Whether a signal listener has given the terminal back. */
  #isRestored = false;

  constructor(output: Output, painter: Painter) {
    const stream = output.isTerminal ? streamNameOf(output) : undefined;
    const write = (bytes: string) => this.#write(bytes);
    this.#output = output;
    this.#painter = painter;
    this.#isOwn = stream !== undefined;
    this.#others = new OtherWriters(this.#isOwn);
    this.#region = this.#inline = new InlineRegion(write, this.#line, output.rewraps ?? true);
    this.#pinned = new PinnedRegion(write, this.#line, this.#others);
    this.#appended = new AppendedRegion(write, this.#line);
    this.#net = new SafetyNet(stream, { restore: () => this.#restore(), reapply: () => this.#reapply() });
    this.#hooks = stream && new Hooks(stream, {
      aroundWrite: this.#around,
      aroundChild: (run) => this.#aroundChild(run),
      onWriter: (isRunning) => this.#onWriter(isRunning),
      // The shell has written under the rows, and they are no longer where we left them.
      onContinue: () => this.forget(),
      onResize: () => painter.draw(),
      onRequestForRoom: () => this.#stepAside(),
    });
  }

  /** The hooks follow at the next {@linkcode updateHooks}. */
  configure(options: AreaOptions): void {
    const opens = options.isOpen && !this.#options.isOpen;
    if (opens) this.#leaveForGood();
    // A closing frame can be amended only while other output would be heard.
    this.#options = { ...options, captures: options.isOpen ? options.captures : this.#options.captures };
    if (opens && options.placement === "auto") this.#hooks?.announceEarlierWriters();
    if (options.placement === "pinned" || (options.placement === "auto" && this.#others.isPiped)) {
      this.#wantsPinned = true;
    }
  }

  /** Apart from `configure`, so that the first frame need not wait for the modules that the hooks load. */
  updateHooks(): void {
    const isOpen = this.#options.isOpen || this.#stopAmendTimer !== undefined;
    const captures = isOpen && this.#options.captures;
    this.#hooks?.set({ isOpen, captures, watchesSize: isOpen && this.#region === this.#pinned });
    if (isOpen || this.#suspensions > 0 || this.#isWriting) return;
    this.#region.forget();
    this.#others.forget();
    this.#wantsPinned = false;
    this.#latest = this.#seenSize = undefined;
  }

  /** Writes text above the region. */
  print(output: Output, text: string): void {
    // A terminal of the user's own has no driver to add carriage returns.
    const lines = streamNameOf(this.#output) ? text : text.replace(/\r?\n/g, "\r\n");
    this.#around(() => output.write(lines), lines);
  }

  /** Takes the region away until the returned function is called. */
  suspend(): Undo {
    this.#leaveForGood();
    if (this.#suspensions++ === 0) {
      this.#region.clear(this.#size());
      this.resetModes();
    }
    return () => {
      if (--this.#suspensions > 0) return;
      this.#region.forget();
      if (this.#options.placement === "auto" && this.#others.mayContinueLine()) this.#wantsPinned = true;
      this.#painter.draw();
    };
  }

  /** Paints the frame that `compose` makes, unless that has to wait, and says whether. */
  paint(compose: (space: Space) => Frame, request: PaintRequest): boolean {
    const isClosing = request.isExiting || !this.#options.isOpen;
    if (this.#isWriting || (this.#suspensions > 0 && !request.isExiting)) return false;
    this.#leaveForGood();
    const size = this.#size();
    if (!isClosing && (this.#isRestored || this.#mustHold(size))) return false;

    const modes = this.#prepare(isClosing ? {} : request.modes, size, isClosing);
    const frame = compose({
      ...size,
      rows: this.#region.room(size),
      holdsBack: this.#line.isKnownOpen && !isClosing,
      isAppended: this.#region === this.#appended,
    });
    this.#latest = { live: frame.live, size, cost: frame.live.reduce((sum, line) => sum + line.length, 50) };
    this.#stopPutBackTimer();
    if (frame.final.length > 0 || request.isExiting) this.#others.askForRoom();
    const mayAmend = request.mayAmend && this.#region === this.#inline && this.#options.captures &&
      frame.final.length <= this.#inline.room(size);
    const painted = mayAmend ? { final: [], live: frame.final } : frame;
    this.#region.paint(painted, size, {
      modes: this.#modes.set(modes, request.heals),
      heals: request.heals,
      isClosing,
    });
    if (mayAmend) this.#allowAmending();
    if (isClosing) this.resetModes();
    return true;
  }

  /** Replaces the lines of the closing frame if nothing has followed them, and says whether. */
  amend(linesAt: (columns: number) => string[]): boolean {
    if (!this.#stopAmendTimer || (this.#isOwn && isInBackground())) return false;
    const size = this.#size();
    const lines = linesAt(size.columns);
    if (lines.length > this.#inline.room(size)) return false;
    this.#inline.paint({ final: [], live: lines }, size, { heals: true });
    return true;
  }

  #allowAmending(): void {
    // Whoever owns another output can write to it unheard, so there the frame stays open only until the program yields.
    const timer = this.#isOwn ? startTicker(AMEND_TIME, () => this.#close()) : undefined;
    const stop = this.#stopAmendTimer = () => timer?.stop();
    if (!timer) Promise.resolve().then(() => this.#stopAmendTimer === stop && this.#close());
  }

  #close(): void {
    this.#leaveForGood();
    this.updateHooks();
  }

  #leaveForGood(): void {
    if (!this.#stopAmendTimer) return;
    this.#stopAmendTimer();
    this.#stopAmendTimer = undefined;
    this.#inline.forget();
  }

  /** Leaves no mode set, and so needs no guard and no listener. */
  resetModes(): void {
    if (this.#region === this.#pinned) this.#region.clear(this.#size());
    this.#write(this.#modes.set({}));
    this.#net.guard("");
    this.#net.listen(false);
    this.#isRestored = false;
  }

  forget(): void {
    this.#close();
    this.#region.forget();
  }

  #mustHold(size: Size): boolean {
    if (this.#line.isIncomplete) return true;
    // Saving and restoring the cursor would cancel the wrap that is pending there.
    if (this.#wantsPinned) return this.#line.isKnown && this.#line.isAtEdge(size.columns);
    if (!this.#isOwn) return false;
    if (size.columns !== (this.#seenSize ?? size).columns) this.#heldUntil = performance.now() + RESIZE_TIME;
    this.#seenSize = size;
    return performance.now() < this.#heldUntil;
  }

  /** Chooses the region for a frame, and returns the modes that can be undone however the process ends. */
  #prepare(modes: TerminalModes, size: Size, isClosing: boolean): TerminalModes {
    if (this.#isOwn && (isInBackground() || this.#others.hasPager)) {
      if (this.#region !== this.#appended) this.#region.forget();
      this.#region = this.#appended;
      this.#appended.reports = false;
      this.resetModes();
      return {};
    }
    let region: Region = this.#wantsPinned ? this.#pinned : this.#inline;
    if (!isClosing) {
      // The end of a frame that a signal has cut is part of it.
      const undo = (this.#wantsPinned ? withoutWrapping(releaseRows()) + endSynchronizedUpdate() : "") +
        undoModes(modes);
      const isGuarded = this.#whileWriting(() => this.#net.guard(undo));
      const loop = this.#isOwn ? this.#painter.loopState() : "turning";
      if (loop === "blocked") modes = isGuarded ? { ...modes, muteInput: false } : {};
      if (this.#wantsPinned && !isGuarded && loop !== "turning") region = this.#appended;
      this.#appended.reports = loop === "blocked";
      const needsListeners = !!modes.muteInput || (!isGuarded && (region === this.#pinned || undoModes(modes) !== ""));
      this.#net.listen(needsListeners);
    }
    if (region !== this.#region) this.#region.clear(size);
    this.#region = region;
    return modes;
  }

  #restore(): void {
    this.#isRestored = true;
    if (this.#region === this.#pinned) this.#region.clear(this.#size());
    this.#write(this.#modes.set({}));
  }

  #reapply(): void {
    this.#isRestored = false;
    this.#painter.draw();
  }

  #onWriter(isRunning: () => boolean): void {
    if (this.#isWriting) return;
    if (!this.#options.isOpen) return this.#close();
    this.#others.add(isRunning);
    if (this.#wantsPinned || this.#suspensions > 0 || this.#options.placement !== "auto") return;
    this.#wantsPinned = true;
    // The inline rows go now, even if the frame has to wait.
    this.#region.clear(this.#size());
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
    if (this.#region !== this.#inline) return;
    this.#region.clear(this.#size());
    this.#line.forget();
    this.#heldUntil = performance.now() + ROOM_TIME;
  }

  readonly #around: Interceptor = (write, data) => {
    if (this.#isWriting || this.#suspensions > 0) return write();
    if (!this.#options.isOpen) {
      this.#close();
      return write();
    }
    // Lines that were to be left for good before this write belong above it.
    if (this.#painter.hasFinalLines()) this.#painter.draw();
    const size = (this.#putBackTimer && this.#latest?.size) || this.#size();
    const putsBack = this.#region === this.#inline && this.#mayPutBack(PUT_BACK.lastReserve);
    if (this.#region === this.#inline) this.#inline.clear(size, putsBack);
    else if (size.rows !== this.#latest?.size.rows || size.columns !== this.#latest.size.columns) this.#painter.draw();
    this.#others.askForRoom();
    try {
      return this.#whileWriting(write);
    } finally {
      this.#line.follow(data, size.columns);
      if (putsBack) this.#putBack();
      else if (this.#region === this.#inline) this.#putBackLater();
      else if (this.#painter.isDue()) this.#painter.draw();
    }
  };

  #mayPutBack(reserve: number): boolean {
    const cost = Math.min(this.#latest?.cost ?? 0, PUT_BACK.lastReserve);
    return this.#putBacks.tryTake(performance.now(), cost, reserve);
  }

  #putBack(): void {
    this.#stopPutBackTimer();
    if (this.#region !== this.#inline || this.#suspensions > 0 || !this.#options.isOpen) return;
    const size = this.#size();
    const latest = this.#latest;
    const fits = latest?.size.columns === size.columns && latest.live.length <= this.#inline.room(size);
    const isCurrent = fits && !this.#painter.isDue() && !this.#painter.isStale() && !this.#painter.hasFinalLines();
    if (!isCurrent) this.#painter.draw();
    else if (!this.#mustHold(size) && !this.#wantsPinned) this.#inline.paint({ final: [], live: latest.live }, size);
    if (!this.#line.isIncomplete) this.#inline.endUpdate();
  }

  /** As soon as the program yields, unless it prints and yields so often that this too has to be rationed. */
  #putBackLater(): void {
    if (this.#putBackTimer) return;
    const timer = this.#putBackTimer = startTicker(PUT_BACK.retryMilliseconds, () => this.#putBack());
    Promise.resolve().then(() => timer === this.#putBackTimer && this.#mayPutBack(0) && this.#putBack());
  }

  #stopPutBackTimer(): void {
    this.#putBackTimer?.stop();
    this.#putBackTimer = undefined;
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
