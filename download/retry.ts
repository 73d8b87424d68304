// When a transfer that has failed is tried again.

import type { Bar } from "../bar/bar.ts";
import { onAbort } from "../internal/hooks.ts";
import { humanTime } from "../text/human.ts";
import { TransferError } from "./errors.ts";

const FIRST_WAIT = 200;
const MAX_BACKOFF = 30_000;
/** A server that asks for more is better tried another time. */
const MAX_WAIT = 600_000;
const MAX_FOLLOW_UPS = 8;

/** Nothing has failed, but another request is needed. The text becomes the error if that never ends. */
export interface FollowUp {
  readonly followUp: string;
}

interface Job<Result> {
  /** Grows when a try gets further than those before it. */
  readonly progress: number;
  attempt(): Promise<Result | FollowUp>;
}

interface RetryOptions {
  readonly retries: number | undefined;
  readonly signal: AbortSignal | undefined;
  /** Shows the reason during a wait. */
  readonly bar?: Bar;
}

/** An abort ends it early, without an error. */
export function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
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
function backoff(failures: number): number {
  return Math.min(FIRST_WAIT * 2 ** (failures - 1), MAX_BACKOFF) * (1 - Math.random() / 4);
}

/** Tries again for as long as that gets somewhere. */
export async function withRetries<Result extends object>(job: Job<Result>, options: RetryOptions): Promise<Result> {
  const { retries = 5, signal, bar } = options;
  const ownMessage = bar?.snapshot().message ?? "";
  for (let failures = 0, followUps = 0;;) {
    const { progress } = job;
    const outcome = await job.attempt().catch((error: unknown) => {
      signal?.throwIfAborted();
      if (error instanceof TransferError && error.details.isTemporary) return error;
      throw error;
    });
    // Bytes that had been received before are no progress, or a server that cannot resume would be tried for ever.
    if (job.progress > progress) failures = followUps = 0;
    if ("followUp" in outcome) {
      if (++followUps > MAX_FOLLOW_UPS) throw new TransferError(outcome.followUp);
      continue;
    }
    if (!(outcome instanceof TransferError)) return outcome;
    const { message, details } = outcome;
    const { wait = 0 } = details;
    if (++failures > retries) {
      throw failures > 1 ? new TransferError(`${message} (tried ${failures} times)`, details) : outcome;
    }
    if (wait > MAX_WAIT) {
      throw new TransferError(`${message}, and asks for a wait of ${humanTime(wait / 1000)}`, details);
    }
    followUps = 0;
    bar?.update({ message: `retrying: ${message}` });
    await sleep(Math.max(wait, backoff(failures)), signal);
    bar?.update({ message: ownMessage });
  }
}
