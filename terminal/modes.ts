// The changes to a terminal that outlast a write, in one list.

import { hide, show } from "../cursor.ts";
import { runtime } from "../runtime/current.ts";
import { setProgress } from "../screen.ts";
import { taskbarSequence } from "./detect.ts";

export interface Mode {
  /** The sequence that turns it on. */
  readonly on: string;
  readonly off: string;
  /** Under it the terminal sends what nobody has typed, such as a release, which a shell would show as noise. */
  readonly reports?: true;
}

export interface ModeChange {
  readonly bytes: string;
  readonly turnedOff: readonly Mode[];
}

export function hiddenCursor(): Mode {
  return { on: hide(), off: show() };
}

/**
 * The process's own terminal gets a taskbar sequence only if it is known to take it, because others show each one as a
 * desktop notification.
 */
export function taskbarMode(sequence: string, isOwnTerminal: boolean): Mode | undefined {
  const [on, off] = [sequence, setProgress("none")]
    .map((each) => isOwnTerminal ? taskbarSequence(runtime(), each) : each);
  return on && off ? { on, off } : undefined;
}

/** The bytes that turn these modes off, the newest first. */
export function undoModes(modes: readonly Mode[]): string {
  return [...new Set(modes.map(({ off }) => off))].reverse().join("");
}

export class ModeList {
  /** The oldest first. Two users may hold the same mode, which then stays on until both have let go. */
  #entries: (Mode & { user: object })[] = [];

  get all(): readonly Mode[] {
    return this.#entries;
  }

  /** Replaces the modes of one user. The caller writes the bytes. With `repeats`, they set all of its modes again. */
  set(user: object, wanted: readonly Mode[], repeats = false): ModeChange {
    const before = this.#entries;
    const kept = before.filter((entry) => entry.user !== user || wanted.some(({ on }) => on === entry.on));
    const added = wanted.filter(({ on }) => !kept.some((entry) => entry.user === user && entry.on === on));
    const after = this.#entries = [...kept, ...added.map((mode) => ({ ...mode, user }))];
    const turnedOff = before.filter(({ off }) => !after.some((entry) => entry.off === off));
    const turnedOn = repeats ? wanted : added.filter(({ on }) => !before.some((entry) => entry.on === on));
    return { bytes: undoModes(turnedOff) + turnedOn.map(({ on }) => on).join(""), turnedOff };
  }
}
