import { type Check, checkInteger } from "../ansi/check.ts";
import { LONGEST_DELAY } from "../runtime/timers.ts";
import { Decoder } from "./decoder.ts";

export const DEFAULT_ESCAPE_TIMEOUT = 50;

export const checkTimeout: Check = (action, name, value) => checkInteger(action, name, value, 0, LONGEST_DELAY);

/** A decoder that takes a pause in the bytes as the end of a key. */
export class TimedDecoder extends Decoder {
  timeout: number = DEFAULT_ESCAPE_TIMEOUT;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `onSilence` is called once the timer has settled what was waiting. */
  waitForSilence(onSilence?: () => void): void {
    this.cancel();
    if (!this.awaitsSilence) return;
    // After the event loop was blocked, the rest of a sequence may be ready but unread. A second timer lets it in.
    this.#timer = setTimeout(() => {
      this.#timer = setTimeout(() => {
        this.settle("silence");
        onSilence?.();
      });
    }, this.timeout);
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }
}
