// A count in shared memory, to which other threads add.

import { checkFinite, reject } from "../../internal/check.ts";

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

export function createHandle(): BarHandle {
  return { buffer: new SharedArrayBuffer(BigInt64Array.BYTES_PER_ELEMENT) };
}

/** The steps that other threads have added since the last call. */
export function takeCount({ buffer }: BarHandle): number {
  return Number(Atomics.exchange(new BigInt64Array(buffer), 0, 0n));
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
