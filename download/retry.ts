// Tries again for as long as that gets somewhere.

import { onAbort } from "../runtime/listeners.ts";
import { humanTime } from "../text/human.ts";
import { Fault } from "./error.ts";
import type { DownloadResult } from "./options.ts";
import type { Transfer } from "./transfer.ts";

const FIRST_WAIT = 200;
const LONGEST_BACK_OFF = 30_000;
/** A server that asks for more is better tried another time. */
const LONGEST_WAIT = 600_000;
const MOST_DETOURS = 8;

interface Policy {
  readonly retries: number;
  readonly signal: AbortSignal | undefined;
  /** Told why we wait, and then told nothing when the wait is over. */
  onWait(reason?: string): void;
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

export async function persist(transfer: Transfer, { retries, signal, onWait }: Policy): Promise<DownloadResult> {
  for (let failures = 0, detours = 0;;) {
    const { reached } = transfer;
    const outcome = await transfer.attempt().catch((error: unknown) => {
      if (error instanceof Fault && error.details.isPassing) return error;
      throw error;
    });
    if ("status" in outcome) return outcome;
    // Bytes that had been received before are no progress, or a server that cannot resume would be tried for ever.
    if (transfer.reached > reached) failures = detours = 0;
    if ("detour" in outcome) {
      if (++detours > MOST_DETOURS) throw new Fault(outcome.detour);
      continue;
    }
    const { message, details } = outcome;
    const { wait = 0 } = details;
    if (++failures > retries) throw failures > 1 ? new Fault(`${message} (tried ${failures} times)`, details) : outcome;
    if (wait > LONGEST_WAIT) throw new Fault(`${message}, and asks for a wait of ${humanTime(wait / 1000)}`, details);
    onWait(message);
    await sleep(Math.max(wait, backOff(failures)), signal);
    onWait();
  }
}
