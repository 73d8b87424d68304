import { stopsUntil } from "../../runtime/stops.ts";

let origin: number | undefined;

/** Milliseconds since 1970, from a source that never runs backward. */
export function steadyClock(time: number = performance.now()): number {
  return (origin ??= performance.timeOrigin) + time;
}

/** The steady clock, less the time for which the process is known to have been stopped, as by Ctrl-Z. */
export function runningClock(): number {
  const time = performance.now();
  return steadyClock(time) - stopsUntil(time).time;
}
