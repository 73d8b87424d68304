const ORIGIN = performance.timeOrigin;
/** Milliseconds between two readings, from which on the process may have been stopped. */
const LONG_GAP = 400;

let stoppedTime = 0;
let lastReading = Infinity;
let lastGap = { length: 0, end: 0 };

/** Milliseconds since 1970, from a source that never runs backward. */
export function steadyClock(): number {
  return ORIGIN + performance.now();
}

/** The steady clock, less the time for which the process is known to have been stopped. */
export function runningClock(): number {
  const time = steadyClock();
  if (time - lastReading > LONG_GAP) lastGap = { length: time - lastReading, end: time };
  lastReading = time;
  return time - stoppedTime;
}

/**
 * The process goes on after a stop, which was the gap that has just ended. Overdue timers run before this news arrives,
 * so the running clock may have been read since, and then steps back.
 */
export function noteContinued(): void {
  runningClock();
  if (lastReading - lastGap.end < LONG_GAP) stoppedTime += lastGap.length;
  lastGap = { length: 0, end: 0 };
}
