// Which of the terminal's input modes we have turned on.

import type { Undo } from "../runtime/runtime.ts";
import { watchScreenSwitches } from "./screen_watch.ts";

export interface Mode {
  /** The sequence that turns it on. */
  readonly on: string;
  readonly off: string;
  /** Under it the terminal sends what nobody has typed, such as a release, which a shell would show as noise. */
  readonly reports?: true;
  /** The kitty protocol, whose flags the main and the alternate screen each keep for themselves. */
  readonly isKitty?: true;
}

export interface ModeChange {
  readonly bytes: string;
  readonly turnedOff: readonly Mode[];
}

export class AppliedModes {
  readonly #write: (bytes: string) => void;
  #wanted: readonly Mode[] = [];
  #applied: readonly Mode[] = [];
  #isSwitching = false;
  #unwatch: Undo | undefined;

  constructor(write: (bytes: string) => void) {
    this.#write = write;
  }

  get hasKitty(): boolean {
    return this.#unwatch !== undefined;
  }

  /** The caller writes the bytes. Of two modes that are turned off alike, the first wins. */
  change(modes: readonly Mode[]): ModeChange {
    this.#wanted = modes.filter((mode) => mode === modes.find(({ off }) => off === mode.off));
    if (this.#wanted.some((mode) => mode.isKitty)) {
      // The flags are popped before the program switches screens, and pushed again on the new one.
      this.#unwatch ??= watchScreenSwitches((isSwitching) => {
        this.#isSwitching = isSwitching;
        this.#write(this.#apply().bytes);
      });
    } else {
      this.#unwatch?.();
      this.#unwatch = undefined;
      this.#isSwitching = false;
    }
    return this.#apply();
  }

  #apply(): ModeChange {
    const wanted = this.#wanted.filter((mode) => !(mode.isKitty && this.#isSwitching));
    const lacks = (modes: readonly Mode[], { on }: Mode) => !modes.some((mode) => mode.on === on);
    const turnedOff = this.#applied.filter((mode) => lacks(wanted, mode)).reverse();
    const turnedOn = wanted.filter((mode) => lacks(this.#applied, mode));
    this.#applied = wanted;
    return { bytes: [...turnedOff.map(({ off }) => off), ...turnedOn.map(({ on }) => on)].join(""), turnedOff };
  }
}
