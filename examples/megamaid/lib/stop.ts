// How a tool is stopped early, and the status that it ends with.

import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";

/** Exit statuses. Those above 128 are what a shell reports for the signal. */
export const EXIT = { ok: 0, failed: 1, usage: 2, SIGINT: 130, SIGPIPE: 141, SIGTERM: 143 } as const;

/** Milliseconds for a signal that has been sent to reach its listener. */
const SIGNAL_DELAY = 150;

let onStop: ((status: number) => void) | undefined;

/** A reader that has had enough is no failure, unless the tool says otherwise. */
export function stop(status: number): void {
  if (onStop) onStop(status);
  else process.exit(status === EXIT.SIGPIPE ? EXIT.ok : status);
}

/** For a tool that has to tidy up: resolves to the exit status on Ctrl-C, SIGTERM, or a closed stdout. */
export function whenStopped(): Promise<number> {
  return new Promise((resolve) => {
    onStop = resolve;
    for (const signal of ["SIGINT", "SIGTERM"] as const) process.once(signal, () => resolve(EXIT[signal]));
  });
}

/**
 * Ctrl-C also ends the tool that feeds this one, and a runtime may report the end of the pipe before the signal. This
 * waits for the signal, so that input which was cut off is not taken for whole.
 */
export async function waitForSignal(): Promise<void> {
  if (!onStop) return;
  await sleep(SIGNAL_DELAY);
  // If the process did not get to run meanwhile, the overdue timer comes before the signal too.
  await sleep(1);
}
