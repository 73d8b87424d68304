// Tries again for as long as that gets somewhere.

import { onAbort } from "../runtime/listeners.ts";
import { humanTime } from "../text/human.ts";
import { Fault } from "./error.ts";

const FIRST_WAIT = 200;
const LONGEST_BACK_OFF = 30_000;
/** A server that asks for more is better tried another time. */
const LONGEST_WAIT = 600_000;
const MOST_DETOURS = 8;

/** Nothing is broken, but it takes another request. The text says why, should that go on and on. */
export interface Detour {
  readonly detour: string;
}

interface Job<Result> {
  /** Grows when a try gets further than those before it. */
  readonly reached: number;
  attempt(): Promise<Result | Detour>;
}

interface Policy {
  readonly retries: number | undefined;
  readonly signal: AbortSignal | undefined;
  /** Told why we wait, and then told nothing when the wait is over. */
  onWait?(reason?: string): void;
}

function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, signal?.aborted ? 0 : milliseconds);
    const unlisten = onAbort(signal, wake);
    function wake(): void {
      clearTimeout(timer);
      unlisten();
      resolve();
    }
  });
}

/** The jitter keeps downloads that failed together from coming back together. */
function backOff(failures: number): number {
  return Math.min(FIRST_WAIT * 2 ** (failures - 1), LONGEST_BACK_OFF) * (1 - Math.random() / 4);
}

export async function persist<Result extends object>(job: Job<Result>, policy: Policy): Promise<Result> {
  const { retries = 5, signal, onWait } = policy;
  for (let failures = 0, detours = 0;;) {
    const { reached } = job;
    const outcome = await job.attempt().catch((error: unknown) => {
      signal?.throwIfAborted();
      if (error instanceof Fault && error.details.isPassing) return error;
      throw error;
    });
    // Bytes that had been received before are no progress, or a server that cannot resume would be tried for ever.
    if (job.reached > reached) failures = detours = 0;
    if ("detour" in outcome) {
      if (++detours > MOST_DETOURS) throw new Fault(outcome.detour);
      continue;
    }
    if (!(outcome instanceof Fault)) return outcome;
    const { message, details } = outcome;
    const { wait = 0 } = details;
    if (++failures > retries) throw failures > 1 ? new Fault(`${message} (tried ${failures} times)`, details) : outcome;
    if (wait > LONGEST_WAIT) throw new Fault(`${message}, and asks for a wait of ${humanTime(wait / 1000)}`, details);
    detours = 0;
    onWait?.(message);
    await sleep(Math.max(wait, backOff(failures)), signal);
    onWait?.();
  }
}
