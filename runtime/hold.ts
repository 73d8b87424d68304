import type { Undo } from "./runtime.ts";

/** Starts or undoes a hook, so that it is in place exactly while it is needed. */
export function hold(undo: Undo | undefined, isNeeded: boolean, start: () => Undo): Undo | undefined {
  return isNeeded ? undo ?? start() : void undo?.();
}
