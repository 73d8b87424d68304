// A finished file has no record beside it, so its modification time is made to carry a trace of its version.
//
// The time is set a few seconds back, and its milliseconds come from a hash of the version. That gap to the file's
// status time, which the system sets in the same moment, shows that the time is a stamp. Writing, copying or moving the
// file takes the stamp away, and leaves an ordinary time. Deno can read no finer than milliseconds, and the
// status time only in seconds.

import { type FileInfo, files } from "../runtime/files.ts";
import { createHash } from "../runtime/hash.ts";
import type { Answer } from "./answer.ts";
import { parseDate, serverTime } from "./dates.ts";
import { versionOf, withoutWeakMark } from "./version.ts";

/** Seconds, or one more if the clock ticks meanwhile. It keeps clear of the round numbers that people choose. */
const GAP = 6;
/** Milliseconds by which the system's clock for files may lag behind ours. */
const LAG = 50;

function millisecondsOf(answer: Answer): number {
  const { route, etag, modified } = versionOf(answer);
  // With no tag, what looks like a signature could be all that tells two files apart.
  const parts = [route, withoutWeakMark(etag) ?? (answer.isSigned ? answer.url : undefined), modified];
  const hash = createHash("sha256").update(JSON.stringify(parts)).digest("hex");
  return parseInt(hash.slice(0, 8), 16) % 1000;
}

/** A file that changes again within the second of its date keeps that date, and on nginx its tag too. */
function mayChangeUnseen({ headers }: Answer): boolean {
  return Math.abs(serverTime(headers) - (parseDate(headers.get("last-modified")) ?? Infinity)) < 1000;
}

export async function stamp(path: string, answer: Answer): Promise<void> {
  // A stamp that does not match makes the next download compare the bytes.
  const milliseconds = (millisecondsOf(answer) + (mayChangeUnseen(answer) ? 1 : 0)) % 1000;
  const now = Date.now();
  const second = Math.floor((now - LAG) / 1000) - GAP;
  // Half a millisecond guards against rounding. Not every file lets its time be set.
  await files().utimes(path, now / 1000, second + (milliseconds + 0.5) / 1000).catch(() => {});
}

export function isStamped({ mtimeMs, ctimeMs }: FileInfo): boolean {
  return [GAP, GAP + 1].includes(Math.floor(ctimeMs / 1000) - Math.floor(mtimeMs / 1000));
}

/**
 * A file that was moved or given another mode keeps the half millisecond of its stamp. One ordinary time in 500 has
 * that too, so this is a reason for doubt and no more.
 */
export function mayHaveBeenStamped({ mtimeMs }: FileInfo): boolean {
  return mtimeMs % 1 > 0.4985 && mtimeMs % 1 < 0.5005;
}

export function hasStampOf({ mtimeMs }: FileInfo, answer: Answer): boolean {
  return Math.floor(mtimeMs) % 1000 === millisecondsOf(answer);
}
