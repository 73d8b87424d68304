import type { Undo } from "../internal/hooks.ts";
import { runtime } from "./current.ts";
import type { Ticker } from "./runtime.ts";

export type { Ticker };

/** A longer delay overflows, and fires at once. */
export const LONGEST_DELAY = 2_147_483_647;

/**
 * Milliseconds for a signal to take effect. On Deno it goes through another thread, which a busy machine keeps waiting.
 */
export const SIGNAL_DELAY = 150;

/**
 * A test that runs its fake timers until none is left would never end, so there a ticker stops after this many ticks.
 */
const MOST_FAKE_TICKS = 1000;

/** By the marks that Vitest, Jest, Sinon and Bun leave. */
function hasFakeTimers(): boolean {
  return "clock" in setTimeout || "_isMockFunction" in setTimeout;
}

export function startTicker(milliseconds: number, tick: () => void): Ticker {
  const delay = Math.min(milliseconds, LONGEST_DELAY);
  return runtime().startTicker?.(delay, tick) ?? startInterval(delay, tick);
}

function startInterval(milliseconds: number, tick: () => void): Ticker {
  // A test may swap fake timers and real ones before this one stops.
  const clear = clearInterval;
  let ticksLeft = hasFakeTimers() ? MOST_FAKE_TICKS : Infinity;
  const timer = setInterval(() => {
    if (--ticksLeft === 0) clear(timer);
    tick();
  }, milliseconds);
  const handle = timer as unknown as number | Partial<Record<"ref" | "unref", () => void>> | undefined;
  function setRef(keepsAlive: boolean): void {
    if (typeof handle === "number") runtime().setTimerRef?.(handle, keepsAlive);
    else handle?.[keepsAlive ? "ref" : "unref"]?.();
  }
  setRef(false);
  return { stop: () => clear(timer), keepAlive: () => setRef(true) };
}

/** With 0 milliseconds, it waits only for the next turn of the event loop, where the runtime has a way to. */
export function later(milliseconds: number, call: () => void): Undo {
  const { setImmediate, clearImmediate } = Object(globalThis);
  if (milliseconds === 0 && setImmediate) return clearImmediate.bind(null, setImmediate(call));
  return clearTimeout.bind(null, setTimeout(call, milliseconds));
}
