// The bar of a download or an upload.

import type { Bar, BarOptions } from "../bar/bar.ts";
import { hasEnded, mergeOptions } from "../bar/model/types.ts";
import { byteUnitOf, startBar, type TrackOptions } from "../bar/progress.ts";
import { onAbort, undoAll } from "../internal/hooks.ts";
import { reasonOf } from "./errors.ts";

/**
 * Runs `transfer` with a bar, and a signal that aborts with that bar or with the caller's signal. A failure ends the
 * bar, and rejects with what `toError` makes of it.
 */
export function withBar<Result>(
  label: string,
  { progress, ...given }: TrackOptions,
  transfer: (bar: Bar, signal: AbortSignal) => Promise<Result>,
  toError: (error: unknown) => unknown,
): Promise<Result> {
  const options = mergeOptions<BarOptions>({ unit: byteUnitOf(progress), label }, given);
  // The last byte is not the end: a file has yet to be put in place, or the server has yet to answer.
  const bar = startBar({ ...options, current: 0, autoFinish: false, ...(progress && { progress }) });
  // A bar that its parent has finished no longer hears the caller's signal. `AbortSignal.any` would leave a trace of
  // every transfer on a signal that lives long.
  const controller = new AbortController();
  const undos = [given.signal, bar.signal].map((signal) => {
    if (signal?.aborted) controller.abort(signal.reason);
    return onAbort(signal, (reason) => controller.abort(reason));
  });
  return transfer(bar, controller.signal).catch((error: unknown) => {
    controller.signal.throwIfAborted();
    bar.abort(reasonOf(error));
    throw toError(error);
  }).finally(undoAll(undos));
}

/** Sets the count without adding to the speed. */
export function moveBarTo(bar: Bar, current: number): void {
  // A reset would reopen a bar that someone else has ended.
  if (hasEnded(bar.state)) return;
  if (current < bar.current) bar.reset();
  if (current !== bar.current) bar.update({ current });
}
