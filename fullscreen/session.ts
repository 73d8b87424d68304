// Takes a terminal for a full screen, holds back other output, and gives the terminal back.

import { resetMode, setMode } from "../ansi/sequences.ts";
import { resetAll } from "../color.ts";
import type { InputEvent } from "../input/events.ts";
import { type Client, Keyboard, keyboard } from "../input/keyboard.ts";
import { modesFor, type ReadInputOptions } from "../input/read.ts";
import { renewHooks, type Undo, undoAll, withoutHooks } from "../internal/hooks.ts";
import { processWide, runtime } from "../runtime/current.ts";
import type { Size, StreamName } from "../runtime/runtime.ts";
import { ttySource } from "../runtime/tty.ts";
import { endSynchronizedUpdate, resetScrollRegion, useAlternateBuffer, useMainBuffer } from "../screen.ts";
import { destinationOf } from "../terminal/adapt.ts";
import { hiddenCursor, type Mode } from "../terminal/modes.ts";
import { isSameSize, type Output, usableSize } from "../terminal/output.ts";
import { ownerOf, type TerminalOwner } from "../terminal/owner.ts";
import { type Restorable, signals } from "../terminal/signals.ts";
import { streamNameOf } from "../terminal/standard.ts";
import { passOn } from "./handled_signals.ts";
import { HeldOutput } from "./held_output.ts";

/** What a session tells its screen. */
export interface SessionListener {
  /** The screen has appeared, or what it shows has been spoilt. */
  onBlank(): void;
  /** Sees each event as it arrives. */
  onEvent(event: InputEvent): void;
  /** There may be events to take, or no more to come. */
  onInput(): void;
  /** The runtime is about to print an error, and will then run more of the program. */
  onCrash(): void;
}

const AUTOWRAP = 7;
/** Whom the guard is for. The keyboard restores all else. */
const GUARDED: Restorable = { restore() {}, reapply() {} };

function screenModes(): Record<string, Mode> {
  return {
    screen: { on: useAlternateBuffer(), off: useMainBuffer() },
    cursor: hiddenCursor(),
    noWrap: { on: resetMode(AUTOWRAP), off: setMode(AUTOWRAP) },
  };
}

function keyboardFor(stream: StreamName | undefined): Keyboard {
  if (!stream || runtime().isTerminal("stdin")) return keyboard();
  return processWide("ttyKeyboard@1", () => new Keyboard(ttySource(stream)));
}

/**
 * On the process's own terminal, the keyboard sets the screen's modes with those of input, and so undoes them on every
 * path. On an output of the program's own, the session does that, and reads stdin only once an event is asked for.
 */
export class Session {
  isShown = false;
  readonly #output: Output;
  readonly #stream: StreamName | undefined;
  readonly #owner: TerminalOwner;
  readonly #keyboard: Keyboard;
  readonly #modeSetter: Restorable;
  readonly #held: HeldOutput;
  readonly #listener: SessionListener;
  readonly #client: Client & { isPassive: boolean };
  /** Set between `enter` and `leave`. */
  #unhookTerminal: Undo | undefined;
  #unhookOutput: Undo | undefined;
  /** The size when the screen last came or went. */
  #size: Size | undefined;

  constructor(output: Output, options: ReadInputOptions, listener: SessionListener) {
    this.#output = destinationOf(output);
    this.#stream = streamNameOf(this.#output);
    this.#owner = ownerOf(this.#output);
    this.#keyboard = keyboardFor(this.#stream);
    const modes = { ...screenModes(), ...modesFor(options) };
    this.#modeSetter = this.#stream
      ? this.#keyboard
      : { restore: () => this.#setModes([]), reapply: () => this.#setModes(Object.values(modes)) };
    this.#held = new HeldOutput(output.colorLevel > 0);
    this.#listener = listener;
    this.#client = {
      signals: options.signals ?? true,
      escapeTimeout: options.escapeTimeout,
      isPassive: true,
      claim: (event) => (listener.onEvent(event), false),
      notify: () => listener.onInput(),
      ...this.#stream && {
        modes,
        onModes: (areOn) => this.#setShown(areOn),
        onRestore: (cause) => cause === "beforeError" && listener.onCrash(),
        passOn,
      },
    };
  }

  get hasInputEnded(): boolean {
    return this.#unhookTerminal !== undefined && this.#keyboard.hasEnded;
  }

  get #readsKeys(): boolean {
    return this.#stream !== undefined || !this.#client.isPassive;
  }

  /** Bars stay away from now until `close`, so that they do not draw over an editor either. */
  open(): void {
    const owner = this.#owner;
    const resumeBars = owner.suspend();
    this.#unhookOutput = resumeBars;
    this.enter();
    const unwrap = this.#stream ? owner.wrapWriters() : () => {};
    renewHooks();
    const unlisten = owner.listen({
      divert: (output) => {
        const isHeld = this.isShown && this.#held.add(output);
        if (this.#held.isFull) this.#stepAside(() => {});
        return isHeld;
      },
      aroundWrite: (write, data) => data === "" ? write() : this.#stepAside(write),
      aroundChild: (run, inherits) => inherits ? this.#stepAside(run) : run(),
    });
    this.#unhookOutput = undoAll([unlisten, unwrap, resumeBars]);
  }

  enter(): void {
    const stream = this.#stream;
    this.#unhookTerminal = stream
      ? runtime().onResize(stream, () => this.#listener.onBlank())
      : signals().add(this.#modeSetter);
    if (this.#readsKeys) this.#keyboard.join(this.#client);
    if (!stream) this.#modeSetter.reapply();
  }

  /** With `mayWait`, the terminal may send reports until the promise, if there is one, has resolved. */
  leave(mayWait: boolean): Promise<void> | undefined {
    const unhook = this.#unhookTerminal;
    if (!unhook) return undefined;
    this.#unhookTerminal = undefined;
    const drained = this.#readsKeys ? this.#keyboard.leave(this.#client, mayWait) : undefined;
    unhook();
    if (!this.#stream) this.#modeSetter.restore();
    return drained;
  }

  close(mayWait: boolean): Promise<void> | undefined {
    try {
      return this.leave(mayWait);
    } finally {
      this.#unhookOutput?.();
    }
  }

  /** From the first call on, the wait for keys keeps the process alive. */
  take(): InputEvent | undefined {
    if (!this.#unhookTerminal) return undefined;
    if (this.#client.isPassive) {
      this.#client.isPassive = false;
      this.#keyboard.join(this.#client);
    }
    return this.#keyboard.take();
  }

  /** Goes around the wrappers, which would hold it back. */
  write(bytes: string): void {
    if (bytes === "") return;
    if (this.#stream) runtime().write(this.#stream, bytes);
    else this.#output.write(bytes);
  }

  #setModes(modes: readonly Mode[]): void {
    this.write(this.#owner.modes.set(this, modes).bytes);
    this.#setShown(modes.length > 0);
  }

  #setShown(isShown: boolean): void {
    if (isShown === this.isShown) return;
    this.isShown = isShown;
    // SIGKILL may cut a frame short.
    const undo = isShown ? resetAll() + resetScrollRegion() + endSynchronizedUpdate() : "";
    withoutHooks(() => this.#owner.cleanup.protect(GUARDED, { undo, hasOwnListeners: true }));
    const [before, size] = [this.#size, this.#size = usableSize(this.#output.size())];
    if (!isShown) return this.#held.print((text) => this.write(text));
    this.#listener.onBlank();
    // No signal tells of a resize while the process is stopped, or has left the keys to another.
    if (this.#stream && before && !isSameSize(size, before)) queueMicrotask(() => this.#keyboard.reportSize());
  }

  /** Shows the normal screen for as long as `run` takes. */
  #stepAside<T>(run: () => T): T {
    if (!this.isShown) return run();
    this.#modeSetter.restore();
    try {
      return run();
    } finally {
      this.#modeSetter.reapply();
    }
  }
}
