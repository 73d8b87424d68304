// Any number of listeners behind one, since Node warns of a leak from the eleventh on.

import { runtime } from "./current.ts";
import type { ExitMoment, Undo } from "./runtime.ts";

type Subscribe<Value> = (listener: (value: Value) => void) => Undo;

function fanOut<Value>(subscribe: Subscribe<Value>): Subscribe<Value> {
  const listeners = new Set<(value: Value) => void>();
  let unsubscribe: Undo;
  return (listener) => {
    if (listeners.size === 0) unsubscribe = subscribe((value) => [...listeners].forEach((each) => each(value)));
    listeners.add(listener);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) unsubscribe();
    };
  };
}

/** See `Runtime.onExit`. */
export const onExit: Subscribe<ExitMoment> = fanOut((listener) => runtime().onExit(listener));

const bySignal = new WeakMap<AbortSignal, Subscribe<unknown>>();

/** Calls `listener` with the reason when a signal that has not yet aborted does. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: unknown) => void): Undo {
  if (!signal) return () => {};
  if (!bySignal.has(signal)) {
    bySignal.set(
      signal,
      fanOut((notify) => {
        const forward = () => notify(signal.reason);
        signal.addEventListener("abort", forward);
        return () => signal.removeEventListener("abort", forward);
      }),
    );
  }
  return bySignal.get(signal)!(listener);
}
