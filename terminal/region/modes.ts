// The changes to the terminal that outlast a frame, which a user has to ask for.

import { ControlCode } from "../../ansi/control_code.ts";
import { hide, show } from "../../cursor.ts";
import { runtime } from "../../runtime/current.ts";
import { leaseStdin, type StdinLease } from "../../runtime/stdin.ts";
import { setProgress } from "../../screen.ts";
import { signalFromKeyboard } from "../restore.ts";

export interface TerminalModes {
  readonly hideCursor?: boolean;
  readonly muteInput?: boolean;
  /** The sequence that sets the taskbar. */
  readonly taskbar?: string | undefined;
}

/** The bytes that turn these modes off. */
export function undoModes({ hideCursor, taskbar }: TerminalModes): string {
  return (hideCursor ? show() : "") + (taskbar ? setProgress("none") : "");
}

export class ModeSwitch {
  #applied: TerminalModes = {};
  #stdin: StdinLease | undefined;

  /** Returns the bytes to write. With `repeats`, they include the modes that should be on already. */
  set(wanted: TerminalModes, repeats = false): string {
    const { hideCursor, taskbar } = this.#applied;
    this.#applied = wanted;
    if (wanted.muteInput && runtime().isTerminal("stdin")) {
      this.#stdin ??= leaseStdin({ onData: (bytes) => this.#discard(bytes), onEnd() {}, keepsAlive: false });
    } else {
      this.#stdin?.release();
      this.#stdin = undefined;
    }
    return undoModes({
      hideCursor: !!hideCursor && !wanted.hideCursor,
      taskbar: wanted.taskbar ? undefined : taskbar,
    }) +
      (wanted.hideCursor && (repeats || !hideCursor) ? hide() : "") +
      (wanted.taskbar && (repeats || wanted.taskbar !== taskbar) ? wanted.taskbar : "");
  }

  #discard(bytes: Uint8Array): void {
    if (this.#stdin?.isShared()) return;
    if (bytes.includes(ControlCode.ETX)) signalFromKeyboard("SIGINT");
    else if (bytes.includes(ControlCode.SUB)) signalFromKeyboard("SIGTSTP");
  }
}
