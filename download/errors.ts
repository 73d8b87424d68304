// Why a transfer fails, in words that are safe to log.

import { plainText } from "../ansi/sanitize.ts";
import { withoutSecrets } from "../internal/address.ts";
import { errorCode } from "../runtime/builtins.ts";
import { fileErrorCode } from "../runtime/files.ts";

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
  constructor(message: string, details: { status?: number | undefined; code?: string | undefined } = {}) {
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
    .replace(/\S*[@?#;]\S+/g, withoutSecrets);
  const clues = `${code} ${words.replace(/\S+:\/\/\S+/g, "")}`;
  if (HEADER_OVERFLOW.test(clues)) return new TransferError("the response's headers are too large", { code });
  return new TransferError(words, { code, isTemporary: root?.name !== "NotCapable" && !PERMANENT.test(clues) });
}

export function reasonOf(error: unknown): string {
  return plainText(error instanceof Error ? error.message : String(error));
}

export function toDownloadError(action: string, url: URL, error: unknown): DownloadError {
  const details = error instanceof TransferError ? error.details : { code: fileErrorCode(error) };
  return new DownloadError(`Cannot ${action} ${withoutSecrets(url.href)}: ${reasonOf(error)}`, details);
}
