// Keeps a region on a terminal, and other output out of it.

import { hold, renewHooks, type Undo, undoAll, wrapMethod } from "../../internal/hooks.ts";
import { onExit, runtime } from "../../runtime/current.ts";
import { announceEarlierWriters } from "../../runtime/job.ts";
import type { Interceptor, Size } from "../../runtime/runtime.ts";
import { noteWait, watchStops } from "../../runtime/stops.ts";
import { startTicker } from "../../runtime/timers.ts";
import { interceptConsole } from "../../runtime/writers.ts";
import { OpenLine } from "../open_line.ts";
import { isSameSize, type Output, usableSize } from "../output.ts";
import { type LiveDisplay, type OutputListener, ownerOf, type TerminalOwner } from "../owner.ts";
import { stdout, streamNameOf } from "../standard.ts";
import { PutBackSchedule } from "./put_back.ts";
import type { Frame } from "./region.ts";
import { type FrameRequest, type Placement, RegionSwitch } from "./region_switch.ts";

/** What a frame has to fit in. */
export interface Space extends Size {
  /** Keep lines that are to be left for good among the live ones, for as long as they fit. */
  readonly defersFinalLines: boolean;
  readonly keepsEndedRows: RegionSwitch["keepsEndedRows"];
}

/** Whoever makes the frames. */
export interface FrameSource {
  /** Asks for a call of `paint`. */
  draw(): void;
  /** Whether it is time for the next frame. */
  isDue(): boolean;
  /** Whether more than a count has changed since the last frame. */
  readonly isStale: boolean;
  hasFinalLines(): boolean;
  /** Calls the output, which may be the user's own and may throw. */
  attempt<T>(call: () => T): T | undefined;
}

export interface AreaOptions {
  /** Whether any bar has yet to end. */
  readonly isOpen: boolean;
  /** Whether to wrap the console, the streams, and the ways to start a writer. */
  readonly captures: boolean;
  readonly placement: Placement;
}

export interface PaintRequest extends FrameRequest {
  /** This is the closing frame, and `reopen` may follow. */
  readonly mayReopen: boolean;
}

/** Milliseconds for which the size has to hold still. While a window is dragged, the size that we read lags behind. */
const RESIZE_TIME = 200;
/** Milliseconds for which the hooks outlast a closing frame that may be reopened. */
export const REOPEN_TIME = 1000;

export class LiveArea implements LiveDisplay {
  readonly #output: Output;
  readonly #source: FrameSource;
  readonly #line = new OpenLine();
  readonly #regions: RegionSwitch;
  readonly #owner: TerminalOwner;
  /** Only this process's own terminal has other writers that can be heard. */
  readonly #listener: OutputListener | undefined;
  readonly #putBacks = new PutBackSchedule(() => this.#putBack());
  #options: AreaOptions = { isOpen: false, captures: false, placement: "auto" };
  #unhook: Undo | undefined;
  #uncapture: Undo | undefined;
  /** The lines of the last frame, to put back after other output without laying them out again. */
  #latest: { live: readonly string[]; size: Size } | undefined;
  #seenColumns: number | undefined;
  #pausedUntil = 0;
  /** Set while nothing is known to have followed the closing frame, so that it can be replaced. */
  #stopWaitingForReopen: Undo | undefined;
  /** Whether a write is under way, ours or one that we have made room for. */
  #isWriting = false;

  constructor(output: Output, source: FrameSource) {
    this.#output = output;
    this.#source = source;
    this.#owner = ownerOf(output);
    this.#owner.display = this;
    const isOwn = this.#owner.streams.length > 0;
    const surface = { isOwn, rewraps: output.rewraps ?? true, line: this.#line, write: this.#write, size: this.#size };
    this.#regions = new RegionSwitch(surface, this.#owner, () => source.draw());
    if (!isOwn) return;
    this.#listener = {
      aroundWrite: this.#aroundWrite,
      aroundChild: (run, inherits) => this.#aroundChild(run, inherits),
      onWriter: (isRunning, inherits) => this.#onWriter(isRunning, inherits),
      onUncapturedWrite: () => this.#onUncapturedWrite(),
    };
  }

  get isPinned(): boolean {
    return this.#regions.kind === "pinned";
  }

  /** The hooks follow at the next {@linkcode updateHooks}. */
  configure(options: AreaOptions): void {
    const opens = options.isOpen && !this.#options.isOpen;
    if (opens) this.#keepClosingFrame();
    // The closing frame is placed as the frames before it were, and can be replaced only if other output is heard.
    this.#options = options.isOpen ? options : { ...this.#options, isOpen: false };
    if (options.isOpen) this.#regions.place(options.placement);
    // Not through the owner, which does not know of this listener yet.
    if (opens && this.#listener) announceEarlierWriters(this.#owner.streams, this.#listener.onWriter!);
  }

  /** Apart from `configure`, so that the first frame need not wait for the modules that the hooks load. */
  updateHooks(): void {
    const isOpen = this.#options.isOpen || this.#stopWaitingForReopen !== undefined;
    const listens = isOpen && this.#listener !== undefined;
    this.#uncapture = hold(this.#uncapture, listens && this.#options.captures, () => {
      return this.#whileWriting(this.#owner.wrapWriters);
    });
    this.#unhook = hold(this.#unhook, listens, () => {
      return undoAll([this.#owner.listen(this.#listener!), watchStops(() => this.#options.captures)]);
    });
    if (isOpen || this.#owner.isSuspended || this.#isWriting) return;
    this.#regions.close();
    this.#latest = this.#seenColumns = undefined;
  }

  /** Writes text above the region. */
  print(output: Output, text: string): void {
    // A terminal of the user's own has no driver to add carriage returns.
    const lines = streamNameOf(this.#output) ? text : text.replace(/\r?\n/g, "\r\n");
    if (!this.#owner.divert(lines)) this.#aroundWrite(() => output.write(lines), lines);
  }

  suspend(): void {
    this.#keepClosingFrame();
    this.#regions.current.clear(this.#size());
    this.#regions.reset();
  }

  resume(): void {
    this.#regions.resume();
    this.#source.draw();
  }

  settle(): void {
    this.#keepClosingFrame();
    // Some hooks only waited for the closing frame to be replaced.
    this.updateHooks();
  }

  /** Paints the frame that `compose` makes, unless that has to wait, and says whether. */
  paint(compose: (space: Space) => Frame, request: PaintRequest): boolean {
    const { redrawsAll, isExiting } = request;
    const regions = this.#regions;
    const isClosing = isExiting || !this.#options.isOpen;
    if (this.#isWriting || (this.#owner.isSuspended && !isExiting)) return false;
    this.#keepClosingFrame();
    this.#renewHooks();
    const size = this.#size();
    if (!isClosing && (regions.isRestored || this.#mustWait(size))) return false;

    // This may start the guard, which is no other writer.
    const modes = this.#whileWriting(() => regions.prepare(request, isClosing));
    const room = regions.current.room(size);
    const defersFinalLines = this.#line.isKnownOpen && !isClosing;
    const frame = compose({
      columns: size.columns,
      rows: room,
      defersFinalLines,
      keepsEndedRows: regions.keepsEndedRows,
    });
    if (frame.live.length > 1 && !isClosing && regions.noteSeveralRows()) {
      regions.current.paint({ final: frame.final, live: [] }, size, { modes });
      return this.paint(compose, request);
    }
    this.#latest = { live: frame.live, size };
    this.#putBacks.noteFrame(frame.live);
    const isReplaceable = request.mayReopen && !isExiting && regions.canReplaceLastFrame && this.#options.captures &&
      frame.final.length <= room;
    if (isReplaceable) this.#showReplaceableFrame(frame.final, size, modes);
    else regions.current.paint(frame, size, { modes, redrawsAll, isClosing });
    if (isClosing && !(isReplaceable && this.isPinned)) regions.reset();
    return true;
  }

  /** Lets the next frame replace the closing one if nothing has followed it, and says whether. */
  reopen(): boolean {
    const hasRows = this.isPinned || this.#regions.inline.hasRows;
    if (!this.#stopWaitingForReopen || !hasRows || !this.#regions.hasWindow()) return false;
    this.#stopWaitingForReopen();
    this.#stopWaitingForReopen = undefined;
    return true;
  }

  resetModes(): void {
    this.#regions.reset();
  }

  /** Output that is not heard is about to come. No frame is drawn for this many milliseconds. */
  pauseDrawing(milliseconds: number): void {
    this.settle();
    this.#regions.current.forget();
    this.#pausedUntil = performance.now() + milliseconds;
  }

  /** Where a guard would hide a top-level `await` that can never end, this does without one until the next frame. */
  dropGuard(): void {
    const { dropGuards } = runtime();
    if (!dropGuards || !this.#owner.cleanup.hasGuard(this.#regions) || this.#regions.hasRunningWriter) return;
    this.#regions.reset();
    dropGuards();
  }

  /** Shows the closing frame as live rows. */
  #showReplaceableFrame(rows: readonly string[], size: Size, modes: string): void {
    const { current, inline } = this.#regions;
    this.#latest = { live: rows, size };
    const isClosing = current === inline && rows.length !== 1;
    current.paint({ final: [], live: rows }, size, { modes, redrawsAll: true, isClosing });
    inline.park();
    const close = () => this.#stopWaitingForReopen === stop && this.settle();
    const hooks = this.#listener ? [startTicker(REOPEN_TIME, close).stop, onExit(close)] : [];
    // A later command of the pipeline prints what goes down the pipe, which belongs below the frame.
    const closeFirst = <T>(write: () => T) => (close(), write());
    if (this.#regions.isPiped) {
      hooks.push(interceptConsole(["stdout"], closeFirst), wrapMethod(stdout, "write", closeFirst));
    }
    const stop = this.#stopWaitingForReopen = undoAll(hooks);
    // Whoever owns another output can write to it unheard, so there the frame stays open only until the program yields.
    if (!this.#listener) Promise.resolve().then(close);
  }

  #keepClosingFrame(): void {
    if (!this.#stopWaitingForReopen) return;
    this.#stopWaitingForReopen();
    this.#stopWaitingForReopen = undefined;
    if (!this.isPinned) return this.#regions.inline.keep();
    this.#regions.current.paint({ final: this.#latest!.live, live: [] }, this.#size(), { isClosing: true });
    this.#regions.reset();
  }

  #renewHooks(): void {
    const state = this.#uncapture ? renewHooks() : "intact";
    if (state === "unhookable") this.#regions.addWriter(() => false, true);
    // Lines may have come between the rows and the cursor.
    if (state !== "intact" && this.#regions.kind === "inline") this.#regions.inline.forget();
  }

  #mustWait({ columns }: Size): boolean {
    if (this.#line.isIncomplete) return true;
    // Saving and restoring the cursor would cancel the wrap that is pending there.
    if (this.#regions.wantsPinned && this.#line.isKnown && this.#line.isAtEdge(columns)) return true;
    const isResizing = columns !== (this.#seenColumns ?? columns) && this.#listener && !this.#regions.wantsPinned;
    if (isResizing) this.#pausedUntil = performance.now() + RESIZE_TIME;
    this.#seenColumns = columns;
    return performance.now() < this.#pausedUntil;
  }

  #onWriter(isRunning: () => boolean, inherits: boolean): void {
    if (this.#isWriting) return;
    if (!this.#options.isOpen) return this.settle();
    const regions = this.#regions;
    const wasPinned = regions.wantsPinned;
    regions.addWriter(isRunning, inherits, this.#owner.isSuspended);
    if (wasPinned || this.#owner.isSuspended || !this.#latest) return;
    // The inline rows go now, even if the frame has to wait.
    if (regions.wantsPinned) regions.current.clear(this.#size());
    if (regions.wantsPinned || (!inherits && !regions.inline.restsBelow)) this.#source.draw();
  }

  /** The rows go until the next frame. */
  #onUncapturedWrite(): void {
    if (this.#isWriting || this.#regions.kind !== "inline") return;
    this.#keepClosingFrame();
    this.#regions.inline.clear(this.#size());
    this.#line.forget();
  }

  #aroundChild<T>(run: () => T, inherits: boolean): T {
    if (this.#isWriting) return run();
    if (!this.#options.isOpen) this.settle();
    // The frame takes the signal listeners off, so that Ctrl-C works meanwhile.
    else if (!inherits && this.#owner.cleanup.noteBlocking()) this.#source.draw();
    const { inline } = this.#regions;
    const repaint = () => inline.paint({ final: [], live: this.#latest!.live }, this.#size(), { redrawsAll: true });
    const resume = inherits ? this.#owner.suspend() : inline.park() && repaint;
    try {
      return run();
    } finally {
      noteWait();
      if (resume) resume();
    }
  }

  readonly #aroundWrite: Interceptor = (write, data) => {
    if (this.#isWriting || this.#owner.isSuspended) return write();
    if (!this.#options.isOpen) {
      this.settle();
      return write();
    }
    // Lines that were to be left for good before this write belong above it.
    if (this.#source.hasFinalLines()) this.#source.draw();
    const size = (this.#putBacks.isWaiting && this.#latest?.size) || this.#size();
    const isInline = this.#regions.kind === "inline";
    const putsBack = isInline && this.#putBacks.allowsNow();
    if (isInline && !this.#putBacks.isWaiting) this.#renewHooks();
    if (isInline) this.#regions.inline.clear(size, putsBack);
    else if (!isSameSize(size, this.#latest?.size)) this.#source.draw();
    try {
      const result = this.#whileWriting(write);
      // A direct write says how many bytes it took, which may not be all.
      if (typeof result === "number" && data instanceof Uint8Array) data = data.subarray(0, result);
      return result;
    } finally {
      this.#line.follow(data, size.columns);
      // Formatting a value for the console can end a bar.
      if (this.#source.hasFinalLines() || (!isInline && this.#source.isDue())) this.#source.draw();
      if (putsBack) this.#putBack();
      else if (isInline && this.#options.isOpen) this.#putBacks.later();
    }
  };

  #putBack(): void {
    const { inline, kind, wantsPinned } = this.#regions;
    this.#putBacks.cancel();
    if (kind !== "inline" || this.#owner.isSuspended || !this.#options.isOpen) return;
    const size = this.#size();
    const latest = this.#latest;
    const fits = latest?.size.columns === size.columns && latest.live.length <= inline.room(size);
    const isCurrent = fits && !wantsPinned && !this.#source.isDue() && !this.#source.isStale;
    if (!isCurrent) this.#source.draw();
    else if (!this.#mustWait(size)) inline.paint({ final: [], live: latest.live }, size);
    if (!this.#line.isIncomplete) inline.endUpdate();
  }

  readonly #size = (): Size => usableSize(this.#source.attempt(() => this.#output.size()));

  #whileWriting<T>(call: () => T): T {
    const wasWriting = this.#isWriting;
    this.#isWriting = true;
    try {
      return call();
    } finally {
      this.#isWriting = wasWriting;
    }
  }

  readonly #write = (bytes: string): void => {
    if (bytes !== "") this.#whileWriting(() => this.#source.attempt(() => this.#output.write(bytes)));
  };
}
