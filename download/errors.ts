// Why a transfer fails, and when it is tried again.

import { plainText } from "../ansi/sanitize.ts";
import { onAbort } from "../internal/hooks.ts";
import { errorCode } from "../runtime/builtins.ts";
import { fileErrorCode } from "../runtime/files.ts";
import { humanTime } from "../text/human.ts";

/**
 * Why a download failed. It holds no query and no credentials, so it is safe to log.
 *
 * ```ts no-run
 * import { download, DownloadError } from "@konsoru/core/download";
 * await download("https://example.com/notes.txt", "notes.txt").catch((error) => {
 *   if (!(error instanceof DownloadError && error.status === 404)) throw error;
 * });
 * ```
 */
export class DownloadError extends Error {
  /** Always `"DownloadError"`. */
  override readonly name = "DownloadError";
  /** The HTTP status, where the server's answer was the cause. */
  readonly status: number | undefined;
  /** The system's name for the cause, where it gave one: `"ENOSPC"`, `"EACCES"`, `"ETIMEDOUT"`. Or `"ECHECKSUM"`. */
  readonly code: string | undefined;

  /** Only `download` has need of this. */
  constructor(message: string, details: { status?: number; code?: string } = {}) {
    super(message);
    this.status = details.status;
    this.code = details.code;
  }
}

interface ErrorDetails {
  readonly status?: number | undefined;
  readonly code?: string | undefined;
  /** Whether another try may succeed. */
  readonly isTemporary?: boolean;
  /** Milliseconds that the server asks us to wait. */
  readonly wait?: number | undefined;
}

/** Why one try failed. Any other error is the disk's or the caller's, and is final. */
export class TransferError extends Error {
  readonly details: ErrorDetails;

  constructor(reason: string, details: ErrorDetails = {}) {
    super(reason);
    this.details = details;
  }
}

/** An address, valid or not, without the parts that may be secret. */
export function withoutSecrets(address: string): string {
  return address.replace(/^([^/]*\/\/)?[^/]*@/, "$1").replace(/[?#].*/s, "");
}

const PERMANENT =
  /redirect|certificate|cert_|self.signed|bad port|port \d+ are blocked|scheme|protocol\b.*(http|url)|to a Response/i;
const HEADER_OVERFLOW = /headers?.overflow|head is too large|headers?.?too.?large/i;

/** The runtimes put whole addresses in their errors and in the causes of those, so only cleaned words are kept. */
export function networkError(error: unknown): TransferError {
  let root = error as Error;
  while (root?.cause instanceof Error) root = root.cause;
  const code = typeof errorCode(root) === "string" ? errorCode(root) : undefined;
  const words = String(root?.message || code || root)
    .replace(/^error sending request .*?\): (client error \(\w+\): )?/, "")
    .replace(/\.? For more information, pass .*/s, "")
    .replace(/[a-z][\w+.-]*:\/\/\S+/gi, withoutSecrets);
  const clues = `${code} ${words.replace(/\S+:\/\/\S+/g, "")}`;
  if (HEADER_OVERFLOW.test(clues)) return new TransferError("the response's headers are too large", { code });
  return new TransferError(words, { code, isTemporary: root?.name !== "NotCapable" && !PERMANENT.test(clues) });
}

export function reasonOf(error: unknown): string {
  return plainText(error instanceof Error ? error.message : String(error));
}

export function toDownloadError(action: string, address: string, error: unknown): DownloadError {
  const { status, code }: ErrorDetails = error instanceof TransferError
    ? error.details
    : { code: fileErrorCode(error) };
  const details = { ...(status === undefined ? {} : { status }), ...(code === undefined ? {} : { code }) };
  return new DownloadError(`Cannot ${action} ${address}: ${reasonOf(error)}`, details);
}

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
  /** Called with the reason before a wait, and with none after it. */
  onWait?(reason?: string): void;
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
  const { retries = 5, signal, onWait } = options;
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
    onWait?.(message);
    await sleep(Math.max(wait, backoff(failures)), signal);
    onWait?.();
  }
}
