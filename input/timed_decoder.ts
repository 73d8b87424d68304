import { type Check, checkInteger } from "../internal/check.ts";
import type { Undo } from "../runtime/runtime.ts";
import { LONGEST_DELAY, startInputTimeout } from "../runtime/timers.ts";
import { Decoder } from "./decoder.ts";

export const DEFAULT_ESCAPE_TIMEOUT = 50;

export const checkTimeout: Check = (action, name, value) => checkInteger(action, name, value, 0, LONGEST_DELAY);

/** A decoder that takes a pause in the bytes as the end of a key. */
export class TimedDecoder extends Decoder {
  timeout: number = DEFAULT_ESCAPE_TIMEOUT;
  #cancelTimeout: Undo | undefined;

  /** `onSilence` is called once the timer has settled what was waiting. */
  waitForSilence(onSilence?: () => void): void {
    this.cancel();
    if (!this.awaitsSilence) return;
    this.#cancelTimeout = startInputTimeout(this.timeout, () => {
      this.settle("silence");
      onSilence?.();
    });
  }

  cancel(): void {
    this.#cancelTimeout?.();
  }
}
