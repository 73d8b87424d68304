// A region on a terminal, with the hooks that keep other output out of it.

import { runtime } from "../../runtime/current.ts";
import type { Interceptor, Size, Undo } from "../../runtime/runtime.ts";
import { type Output, usableSize } from "../output.ts";
import { ownWrites, streamNameOf } from "../standard.ts";
import { InlineRegion } from "./inline.ts";
import { ModeSwitch, type TerminalModes } from "./modes.ts";
import { OpenLine } from "./open_line.ts";
import type { Frame, Region } from "./region.ts";

/** What a frame has to fit in. */
export interface Space extends Size {
  /** Keep lines that are to be left for good among the live ones, for as long as they fit. */
  readonly holdsBack: boolean;
}

/** Whoever makes the frames. */
export interface Painter {
  /** Asks for a call of `paint`. */
  draw(): void;
  isDrawing(): boolean;
  /** Whether the last frame may be shown again. */
  isCurrent(): boolean;
  hasFinalLines(): boolean;
  /** Calls the output, which may be the user's own and may throw. */
  attempt<T>(call: () => T): T | undefined;
}

export class LiveArea {
  readonly #output: Output;
  readonly #painter: Painter;
  readonly #isStandard: boolean;
  readonly #line = new OpenLine();
  readonly #region: Region;
  readonly #modes = new ModeSwitch((bytes) => this.#write(bytes));
  /** The lines of the last frame, to put back after other output without laying them out again. */
  #latest: { live: readonly string[]; size: Size } | undefined;
  #isOpen = false;
  #suspensions = 0;
  /** Whether a write is under way, ours or one that we have made room for. */
  #isWriting = false;
  #unhook: Undo | undefined;
  #uncapture: Undo | undefined;

  constructor(output: Output, painter: Painter) {
    this.#output = output;
    this.#painter = painter;
    this.#isStandard = streamNameOf(output) !== undefined;
    this.#region = new InlineRegion((bytes) => this.#write(bytes), this.#line, output.rewraps ?? true);
  }

  /** Writes text above the region. */
  print(output: Output, text: string): void {
    // A terminal of the user's own has no driver to add carriage returns.
    const lines = this.#isStandard ? text : text.replace(/\r?\n/g, "\r\n");
    this.#around(() => output.write(lines), lines);
  }

  /** Takes the region away until the returned function is called. */
  suspend(): Undo {
    if (this.#suspensions++ === 0) this.#region.clear(this.#size(), this.#modes.set({}), false);
    return () => {
      if (--this.#suspensions > 0) return;
      this.#region.forget();
      this.#painter.draw();
    };
  }

  /** Paints the frame that `compose` makes, unless that has to wait, and says whether. */
  paint(
    compose: (space: Space) => Frame,
    { modes, isClosing, isExiting }: { modes(): TerminalModes; isClosing: boolean; isExiting: boolean },
  ): boolean {
    if (this.#isWriting || (this.#suspensions > 0 && !isExiting) || (this.#line.isIncomplete && !isClosing)) {
      return false;
    }
    const size = this.#size();
    const frame = compose({ ...size, rows: this.#region.room(size), holdsBack: this.#line.isKnownOpen && !isClosing });
    this.#latest = { live: frame.live, size };
    this.#region.paint(frame, size, this.#modes.set(modes()), isClosing);
    return true;
  }

  /** Hooks are in place while the area is open. */
  configure({ isOpen, captures }: { isOpen: boolean; captures: boolean }): void {
    this.#isOpen = isOpen;
    if (!isOpen && this.#suspensions === 0 && !this.#isWriting) this.#region.forget();
    if (!this.#isStandard || !this.#output.isTerminal) return;
    this.#unhook = hold(this.#unhook, isOpen, () => {
      ownWrites().interceptor = this.#around;
      // After Ctrl-Z the shell has written under the rows, and they are no longer where we left them.
      const unlisten = runtime().onSignal("SIGCONT", () => this.#region.forget());
      return () => {
        ownWrites().interceptor = undefined;
        unlisten();
      };
    });
    this.#uncapture = hold(this.#uncapture, captures, () => runtime().intercept(this.#around));
  }

  resetModes(): void {
    this.#write(this.#modes.set({}));
  }

  forget(): void {
    this.#region.forget();
  }

  readonly #around: Interceptor = (write, data) => {
    if (this.#isWriting || this.#suspensions > 0 || !this.#isOpen) return write();
    // Lines that were to be left for good before this write belong above it.
    if (this.#painter.hasFinalLines()) this.#painter.draw();
    const size = this.#size();
    this.#region.clear(size, "", true);
    this.#isWriting = true;
    try {
      return write();
    } finally {
      this.#isWriting = false;
      this.#line.follow(data, size.columns);
      this.#putBack(size);
    }
  };

  #putBack(size: Size): void {
    if (this.#line.isIncomplete) return;
    const latest = this.#latest;
    const fits = latest?.size.columns === size.columns && latest.live.length <= this.#region.room(size);
    const isCurrent = fits && this.#painter.isCurrent() && !this.#painter.hasFinalLines();
    if (isCurrent || this.#painter.isDrawing()) {
      this.#region.paint({ final: [], live: fits ? latest.live : [] }, size, "");
    } else this.#painter.draw();
  }

  #size(): Size {
    return usableSize(this.#painter.attempt(() => this.#output.size()));
  }

  #write(bytes: string): void {
    if (bytes === "") return;
    const wasWriting = this.#isWriting;
    this.#isWriting = true;
    this.#painter.attempt(() => this.#output.write(bytes));
    this.#isWriting = wasWriting;
  }
}

/** Starts or undoes a hook, so that it is in place exactly while it is needed. */
function hold(undo: Undo | undefined, isNeeded: boolean, start: () => Undo): Undo | undefined {
  return isNeeded ? undo ?? start() : void undo?.();
}
