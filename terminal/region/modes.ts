// The changes to the terminal that outlast a frame, which a user has to ask for.

import { ControlCode } from "../../ansi/controls.ts";
import { hide, show } from "../../cursor.ts";
import { runtime } from "../../runtime/current.ts";
import { leaseStdin, type StdinLease } from "../../runtime/stdin.ts";
import { setProgress } from "../../screen.ts";
import { taskbarSequence } from "../detect.ts";
import { signalFromKeyboard } from "../restore.ts";

export interface TerminalModes {
  readonly hideCursor?: boolean;
  readonly muteInput?: boolean;
  readonly taskbar?: TaskbarSequences | undefined;
}

interface TaskbarSequences {
  readonly set: string;
  readonly clear: string;
}

/**
 * How to send a taskbar sequence and undo it. The process's own terminal gets one only if it is known to take it,
 * because others show each as a desktop notification.
 */
export function taskbarMode(sequence: string | undefined, isOwnTerminal: boolean): TaskbarSequences | undefined {
  if (!sequence) return undefined;
  const [set, clear] = [sequence, setProgress("none")]
    .map((each) => isOwnTerminal ? taskbarSequence(runtime(), each) : each);
  return set && clear ? { set, clear } : undefined;
}

/** The bytes that turn these modes off. */
export function undoModes({ hideCursor, taskbar }: TerminalModes): string {
  return (hideCursor ? show() : "") + (taskbar?.clear ?? "");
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
      (wanted.taskbar && (repeats || wanted.taskbar.set !== taskbar?.set) ? wanted.taskbar.set : "");
  }

  #discard(bytes: Uint8Array): void {
    if (this.#stdin?.isShared()) return;
    if (bytes.includes(ControlCode.ETX)) signalFromKeyboard("SIGINT");
    else if (bytes.includes(ControlCode.SUB)) signalFromKeyboard("SIGTSTP");
  }
}
