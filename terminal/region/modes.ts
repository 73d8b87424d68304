// The changes to the terminal that outlast a frame, which a user has to ask for.

import { ControlCode } from "../../ansi/control_code.ts";
import { hide, show } from "../../cursor.ts";
import { runtime } from "../../runtime/current.ts";
import type { Undo } from "../../runtime/runtime.ts";
import { leaseStdin, type StdinLease } from "../../runtime/stdin.ts";
import { setProgress } from "../../screen.ts";
import { restoreOnSignal, signalFromKeyboard } from "../restore.ts";

export interface TerminalModes {
  readonly hideCursor?: boolean;
  readonly muteInput?: boolean;
  /** The sequence that sets the taskbar. */
  readonly taskbar?: string;
}

export class ModeSwitch {
  readonly #write: (bytes: string) => void;
  #wanted: TerminalModes = {};
  #applied: TerminalModes = {};
  #isRestored = false;
  #stdin: StdinLease | undefined;
  #unregister: Undo | undefined;

  constructor(write: (bytes: string) => void) {
    this.#write = write;
  }

  /** Returns the bytes to write. */
  set(wanted: TerminalModes): string {
    this.#wanted = wanted;
    if (wanted.hideCursor || wanted.muteInput || wanted.taskbar) {
      this.#unregister ??= restoreOnSignal(this);
    } else {
      this.#unregister?.();
      this.#unregister = undefined;
      this.#isRestored = false;
    }
    return this.#isRestored ? "" : this.#apply(wanted);
  }

  restore(): void {
    this.#isRestored = true;
    this.#write(this.#apply({}));
  }

  reapply(): void {
    this.#isRestored = false;
    this.#write(this.#apply(this.#wanted));
  }

  #apply(wanted: TerminalModes): string {
    const { hideCursor = false, taskbar } = this.#applied;
    this.#applied = wanted;
    if (wanted.muteInput && runtime().isTerminal("stdin")) {
      this.#stdin ??= leaseStdin({ onData: (bytes) => this.#discard(bytes), onEnd() {}, keepsAlive: false });
    } else {
      this.#stdin?.release();
      this.#stdin = undefined;
    }
    return (hideCursor === (wanted.hideCursor ?? false) ? "" : hideCursor ? show() : hide()) +
      (taskbar === wanted.taskbar ? "" : wanted.taskbar ?? setProgress("none"));
  }

  #discard(bytes: Uint8Array): void {
    if (this.#stdin?.isShared()) return;
    if (bytes.includes(ControlCode.ETX)) signalFromKeyboard("SIGINT");
    else if (bytes.includes(ControlCode.SUB)) signalFromKeyboard("SIGTSTP");
  }
}
