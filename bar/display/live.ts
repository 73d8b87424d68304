// The bars on a terminal: a live region, and the hooks that keep other output above it.

import { processWide, runtime } from "../../runtime/current.ts";
import type { ExitMoment, Interceptor, Size, Undo } from "../../runtime/runtime.ts";
import { destinationOf } from "../../terminal/adapt.ts";
import { type Output, usableSize } from "../../terminal/output.ts";
import { ownWrites, streamNameOf } from "../../terminal/standard.ts";
import { Modes, type Wishes } from "../live/modes.ts";
import { Region } from "../live/region.ts";
import { Board } from "./board.ts";
import { composeFrame } from "./frame.ts";

export class LiveBoard extends Board {
  readonly #output: Output;
  readonly #isStandard: boolean;
  readonly #region: Region;
  readonly #modes = new Modes((bytes) => this.#write(bytes));
  /** The rows of the last frame, to put back after other output without laying them out again. */
  #latest: { rows: readonly string[]; size: Size } | undefined;
  #suspensions = 0;
  /** Whether a write is under way, ours or one that we have made room for. */
  #isWriting = false;
  #unhook: Undo | undefined;
  #uncapture: Undo | undefined;

  constructor(output: Output) {
    super();
    this.#output = output;
    this.#isStandard = streamNameOf(output) !== undefined;
    this.#region = new Region((bytes) => this.#write(bytes), output.rewraps ?? true);
  }

  /** Writes text above the bars. */
  print(output: Output, text: string): void {
    this.isStale = true;
    // A terminal of the user's own has no driver to add carriage returns.
    const lines = this.#isStandard ? text : text.replace(/\r?\n/g, "\r\n");
    this.#around(() => output.write(lines), lines);
  }

  /** Takes the bars away until the returned function is called. */
  suspend(): Undo {
    if (this.#suspensions++ === 0) this.#region.clear(this.#size(), this.#modes.set({}), false);
    return () => {
      if (--this.#suspensions > 0) return;
      this.#region.forget();
      this.draw();
    };
  }

  protected paint(isLast: boolean): void {
    const isClosing = isLast || this.roster.owners.size === 0;
    if (this.#isWriting || (this.#suspensions > 0 && !isLast) || (this.#region.isBlocked && !isClosing)) {
      this.isStale = true;
      return;
    }
    const size = this.#size();
    const space = { ...size, rows: this.#region.room(size), holdsBack: this.#region.isLineOpen && !isClosing };
    const { final, rows } = composeFrame(this.roster, space, isLast);
    this.#latest = { rows, size };
    this.#region.paint(final, rows, size, this.#modes.set(isClosing ? {} : this.#wishes()), isClosing);
  }

  protected configure(): void {
    const owners = [...this.roster.owners];
    if (owners.length === 0 && this.#suspensions === 0 && !this.#isWriting) this.#region.forget();
    if (!this.#isStandard || !this.#output.isTerminal) return;
    this.#unhook = hold(this.#unhook, owners.length > 0, () => {
      ownWrites().interceptor = this.#around;
      // After Ctrl-Z the shell has written under the bars, and they are no longer where we left them.
      const unlisten = runtime().onSignal("SIGCONT", () => this.#region.forget());
      return () => {
        ownWrites().interceptor = undefined;
        unlisten();
      };
    });
    const captures = owners.some((owner) => owner.captureConsole);
    this.#uncapture = hold(this.#uncapture, captures, () => runtime().intercept(this.#around));
  }

  protected exit(moment: ExitMoment): void {
    if (moment === "afterError") return this.#write(this.#modes.set({}));
    this.draw(true);
    if (moment !== "beforeError" || !this.#isStandard) return;
    this.#region.forget();
    this.loop.hold();
  }

  protected override mustWait(): boolean {
    return this.#isStandard && this.loop.mustWait();
  }

  readonly #around: Interceptor = (write, data) => {
    if (this.#isWriting || this.#suspensions > 0 || this.roster.owners.size === 0) return write();
    // Bars that were popped before this write belong above it.
    if (this.roster.leaving.length > 0) this.draw();
    const size = this.#size();
    this.#region.clear(size, "", true);
    this.#isWriting = true;
    try {
      return write();
    } finally {
      this.#isWriting = false;
      this.#region.follow(data, size);
      this.#putBack(size);
    }
  };

  #putBack(size: Size): void {
    if (this.#region.isBlocked) return;
    const latest = this.#latest;
    const fits = latest?.size.columns === size.columns && latest.rows.length <= this.#region.room(size);
    const isCurrent = fits && !this.isStale && !this.isDue() && this.roster.leaving.length === 0;
    if (isCurrent || this.isDrawing) this.#region.paint([], fits ? latest.rows : [], size, "");
    else this.draw();
  }

  #wishes(): Wishes {
    // The listeners that restore these modes would keep Ctrl-C from ending a loop that never yields.
    if (this.#isStandard && this.loop.isBlocked) return {};
    const owners = [...this.roster.owners];
    return {
      hideCursor: owners.some((owner) => owner.hideCursor),
      muteInput: this.#isStandard && owners.some((owner) => owner.muteInput),
      taskbar: owners.map((owner) => owner.taskbar()).find(Boolean),
    };
  }

  #size(): Size {
    return usableSize(this.attempt(() => this.#output.size()));
  }

  #write(bytes: string): void {
    if (bytes === "") return;
    const wasWriting = this.#isWriting;
    this.#isWriting = true;
    this.attempt(() => this.#output.write(bytes));
    this.#isWriting = wasWriting;
  }
}

/** Starts or undoes a hook, so that it is in place exactly while it is needed. */
function hold(undo: Undo | undefined, isNeeded: boolean, start: () => Undo): Undo | undefined {
  return isNeeded ? undo ?? start() : void undo?.();
}

/** The one board of the terminal that `output` writes to. */
export function liveBoardOf(output: Output): LiveBoard {
  const destination = destinationOf(output);
  const stream = streamNameOf(destination);
  // Standard output and error, where both are terminals, are taken to be the same one.
  if (stream) return processWide(`${destination.isTerminal ? "terminal" : stream}@1`, () => new LiveBoard(destination));
  const boards = processWide("boards@1", () => new WeakMap<Output, LiveBoard>());
  if (!boards.has(destination)) boards.set(destination, new LiveBoard(destination));
  return boards.get(destination)!;
}
