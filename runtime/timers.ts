import type { Undo } from "./runtime.ts";

/** A repeating timer. It does not keep the process alive unless it is told to. */
export interface Ticker {
  stop(): void;
  keepAlive(): void;
}

/** A longer delay overflows, and fires at once. */
export const LONGEST_DELAY = 2 ** 31 - 1;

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
  let ticksLeft = hasFakeTimers() ? MOST_FAKE_TICKS : Infinity;
  const timer = setInterval(() => {
    if (--ticksLeft === 0) clearInterval(timer);
    tick();
  }, Math.min(milliseconds, LONGEST_DELAY));
  const handle = timer as unknown as number | Record<"ref" | "unref", () => void>;
  function call(method: "ref" | "unref"): void {
    // In a browser and in older Deno, a timer is a number.
    if (typeof handle === "number") Reflect.get(globalThis, "Deno")?.[`${method}Timer`]?.(handle);
    else handle[method]();
  }
  call("unref");
  return { stop: () => clearInterval(timer), keepAlive: () => call("ref") };
}

/**
 * A timeout for input. After the event loop was blocked, that input may be ready but unread: a second timer lets it in.
 */
export function startInputTimeout(milliseconds: number, expire: () => void): Undo {
  let timer = setTimeout(() => timer = setTimeout(expire), milliseconds);
  return () => clearTimeout(timer);
}
