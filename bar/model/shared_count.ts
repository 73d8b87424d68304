// A count that other threads add to through shared memory.

import { checkFinite, reject } from "../../internal/check.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";

/** What `bar.share()` gives. Post it to a worker, and pass it to `Bar.attach` there. */
export interface BarHandle {
  /** Holds the steps that the bar has not yet taken in. */
  readonly buffer: SharedArrayBuffer;
}

/** A bar as another thread sees it. */
export interface AttachedBar {
  /** Adds to the bar. Fractions are carried until they make a whole. */
  advance(n?: number): void;
}

/** Milliseconds between looks at what other threads have counted. */
const POLL_INTERVAL = 25;

export class SharedCount {
  readonly handle: BarHandle = { buffer: new SharedArrayBuffer(BigInt64Array.BYTES_PER_ELEMENT) };
  readonly #cell = new BigInt64Array(this.handle.buffer);
  readonly ticker: Ticker;

  /** Other threads cannot call us, so `poll` is called until the ticker is stopped. */
  constructor(poll: () => void) {
    this.ticker = startTicker(POLL_INTERVAL, poll);
  }

  /** The steps since the last call. */
  take(): number {
    return Number(Atomics.exchange(this.#cell, 0, 0n));
  }
}

export function attach(handle: BarHandle): AttachedBar {
  if (!(handle?.buffer instanceof SharedArrayBuffer) || handle.buffer.byteLength !== BigInt64Array.BYTES_PER_ELEMENT) {
    reject("attach to bar", "handle", "what bar.share() returned", handle);
  }
  const cell = new BigInt64Array(handle.buffer);
  let fraction = 0;
  return {
    advance(n = 1) {
      const sum = fraction + checkFinite("advance bar", "n", n);
      const whole = Math.trunc(sum);
      fraction = sum - whole;
      Atomics.add(cell, 0, BigInt(whole));
    },
  };
}
