// Turns modes off, and finds out when the terminal has obeyed. Until then it may go on sending their reports, which
// would reach the shell. A terminal answers in order, so they have all come once it has answered a later request.

import { DA } from "../ansi/device.ts";
import { csi, requestMode, resetMode, setMode } from "../ansi/sequences.ts";
import { restorePosition, savePosition } from "../cursor.ts";
import type { ModeChange } from "./applied_modes.ts";
import type { InputEvent } from "./events.ts";
import { disableKittyKeyboard } from "./modes.ts";

/** The milliseconds to wait for a terminal that does not answer. */
export const DRAIN_TIMEOUT = 500;

const ALTERNATE_SCREEN = 1049;
/** The mode that switches screens and clears neither. */
const BARE_ALTERNATE_SCREEN = 47;

function popOnOtherScreen(isOnAlternate: boolean): string {
  const [enter, leave] = [setMode(BARE_ALTERNATE_SCREEN), resetMode(BARE_ALTERNATE_SCREEN)];
  const [there, back] = isOnAlternate ? [leave, enter] : [enter, leave];
  return savePosition() + there + disableKittyKeyboard() + back + restorePosition();
}

export class Drain {
  readonly #write: (bytes: string) => void;
  readonly #popsKitty: boolean;
  #unanswered = 0;

  constructor({ bytes, turnedOff }: ModeChange, write: (bytes: string) => void) {
    this.#write = write;
    this.#popsKitty = turnedOff.some((mode) => mode.isKitty);
    this.#send((this.#popsKitty ? csi([], "u", { prefix: "?" }) : "") + bytes);
  }

  get isDone(): boolean {
    return this.#unanswered === 0;
  }

  /** Returns true for an answer to one of its requests. */
  claim(event: InputEvent): boolean {
    if (event.type === "attributes" && event.kind === "primary" && !this.isDone) {
      this.#unanswered--;
    } else if (this.#popsKitty && event.type === "attributes" && event.kind === "keyboard") {
      // Our flags are not on this screen, so a writer that we cannot hear, such as a child, has switched.
      if (event.values[0] === 0) this.#send(requestMode(ALTERNATE_SCREEN));
    } else if (this.#popsKitty && event.type === "mode" && event.mode === ALTERNATE_SCREEN) {
      this.#send(popOnOtherScreen(event.state === "set"));
    } else {
      return false;
    }
    return true;
  }

  #send(bytes: string): void {
    this.#unanswered++;
    this.#write(bytes + DA());
  }
}
