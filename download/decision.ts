// What to do with the bytes on disk, given what the server says of its file. Nothing here reads a disk, a network or a
// clock. docs/download.md shows `decide` as a table.

import { algorithmOf, sha256 } from "./checksum.ts";
import { parseDate } from "./request.ts";

/**
 * - `skip`: the file is up to date.
 * - `resume`: ask only for the rest.
 * - `spot-check`: fetch some of the bytes again. If they are equal, skip or resume.
 * - `compare`: the same, with all of the bytes.
 * - `restart`: fetch the whole file.
 */
export type Decision = "skip" | "resume" | "spot-check" | "compare" | "restart";

/** What tells one version of a file from another (RFC 9110, 8.8). */
export interface Version {
  /** See {@linkcode Route}. A validator says nothing about the file at another address. */
  readonly route?: string | undefined;
  /** These two are as the server sent them. However weak or malformed, they can show a change. */
  readonly etag?: string | undefined;
  readonly modified?: string | undefined;
  /** The one of them that can also show that nothing has changed. */
  readonly validator?: string | undefined;
  readonly size?: number | undefined;
  readonly digest?: string | undefined;
}

/** Where a request has been led. */
export interface Route {
  /** The final address. */
  readonly url: string;
  /** A hash of the first and the final address, without their signatures. */
  readonly route: string;
  /** What `route` is if there is no redirect. */
  readonly directRoute: string;
  /** Whether either address has a signature. */
  readonly isSigned: boolean;
  /** Whether the first address has a query other than a signature. */
  readonly hasQuery: boolean;
}

export interface ServerFile extends Route, Omit<Version, "route"> {
  /** When the server answered, by its own clock. */
  readonly time: number;
  /** Milliseconds by which that was behind our clock. */
  readonly clockLag: number;
}

export interface PartialFile {
  readonly kind: "partial";
  readonly size: number;
  /** What its record says. */
  readonly version: Version;
  /** Whether this call has already written to it, so that it is known to be of this address. */
  readonly isFromThisCall: boolean;
  /** Whether the caller's checksum will test the finished file. */
  readonly hasChecksum: boolean;
}

export interface ExistingFile {
  readonly kind: "existing";
  readonly size: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;
  /** Whether it has the caller's checksum or the server's digest, if there is one. */
  readonly matchesChecksum: boolean | undefined;
  /** Whether another tool has marked it as unfinished. */
  readonly isUnfinished: boolean;
}

/** `disk` is `undefined` if there is nothing to keep. */
export function decide(disk: ExistingFile | PartialFile | undefined, server: ServerFile): Decision {
  if (!disk || server.size === undefined || server.size < disk.size) return "restart";
  return disk.kind === "partial" ? decideForPartial(disk, server) : decideForExisting(disk, server);
}

/** Bytes that cost next to nothing to fetch again. */
const SMALL_PARTIAL = 262_144;

function decideForPartial({ size, version, isFromThisCall, hasChecksum }: PartialFile, server: ServerFile): Decision {
  if (version.route && version.route !== server.route) {
    // A record does not tell a change of query from a change of redirect.
    const isSameAddress = isFromThisCall ||
      (!server.hasQuery && ![version.route, server.route].includes(server.directRoute));
    if ((isSameAddress && isMirror(version, server)) || (hasChecksum && version.size === server.size)) {
      return "spot-check";
    }
  }
  const decision = compareVersions(version, server);
  if (decision === "restart" || decision === "compare") return decision;
  // What looks like a signature could be all that tells two files apart. The link may work only once, so both ends of
  // the file cannot be asked for.
  if (server.isSigned && !isFromThisCall) {
    return size > SMALL_PARTIAL && (strongTagOf(version) || hasChecksum) ? "spot-check" : "compare";
  }
  // No range starts at the end of a file.
  return size < (version.size ?? 0) ? decision : "spot-check";
}

function decideForExisting(file: ExistingFile, server: ServerFile): Decision {
  const hasSameSize = file.size === server.size;
  if (hasSameSize && file.matchesChecksum !== undefined) return file.matchesChecksum ? "skip" : "restart";
  if (file.size === 0) return hasSameSize ? "skip" : "restart";
  const modified = parseDate(server.modified);
  const hasValidator = (server.etag ?? server.modified) !== undefined;
  if (isStamped(file)) {
    // It was whole when it was stamped, so another size means another version.
    if (!hasSameSize || (modified !== undefined && ageOf(modified, server, file.ctimeMs) === "newer")) return "restart";
    if (!hasStampOf(file, server)) return "compare";
    return hasValidator ? "skip" : "spot-check";
  }
  // wget and `curl -R` give a file the server's date.
  const age = modified === undefined || modified === file.mtimeMs ? undefined : ageOf(modified, server, file.mtimeMs);
  if (age === "newer") return "restart";
  // A server with no date may still have a way to show a change, which we have nothing to compare with.
  const hasOnlyTag = modified === undefined && hasValidator;
  const isOtherDownload = mayHaveBeenStamped(file) && !(hasSameSize && hasStampOf(file, server));
  return age === "unclear" || hasOnlyTag || isOtherDownload || file.isUnfinished ? "compare" : "spot-check";
}

/** Milliseconds by which `Date` is late even on a right clock: it is rounded down, may be cached, and has to travel. */
const DATE_LAG = 2000;

/** How the server's file, `modified` by its clock, compares with `time` on ours. */
function ageOf(modified: number, { clockLag }: ServerFile, time: number): "older" | "unclear" | "newer" {
  const [least, most] = clockLag >= 0 && clockLag < DATE_LAG ? [0, 0] : [clockLag - DATE_LAG, clockLag];
  if (modified + least > time) return "newer";
  // The change may have come at any moment of the second that the date names.
  return modified + most + 1000 <= time ? "older" : "unclear";
}

/** Apache marks a tag as weak only while the file is new. */
function withoutWeakMark(etag: string | undefined): string | undefined {
  return etag?.replace(/^W\//, "");
}

function differ<T>(one: T | undefined, other: T | undefined): boolean {
  return one !== undefined && other !== undefined && one !== other;
}

export function contradicts(known: Version, sent: Version): boolean {
  const canCompareDigests = algorithmOf(known.digest ?? "") === algorithmOf(sent.digest ?? "");
  return differ(withoutWeakMark(known.etag), withoutWeakMark(sent.etag)) || differ(known.modified, sent.modified) ||
    differ(known.size, sent.size) || (canCompareDigests && differ(known.digest, sent.digest));
}

/** The validator, if it is a strong `ETag`. A date can be the same for two different files. */
function strongTagOf({ validator, etag }: Version): string | undefined {
  return validator === etag ? etag : undefined;
}

/** Whether another address has the same strong `ETag`. Mirrors that agree on that may not agree on a date. */
function isMirror(known: Version, sent: Version): boolean {
  const tag = strongTagOf(known);
  return tag !== undefined && tag === strongTagOf(sent) && !contradicts({ ...known, modified: undefined }, sent);
}

/** Servers ignore `If-Range`, so their status does not settle it. */
function compareVersions(known: Version, sent: Version): Decision {
  if (!known.route || known.route !== sent.route) return "compare";
  if (contradicts(known, sent)) return "restart";
  const { validator } = known;
  // RFC 9110 lets a part come without the date, but not without the tag.
  if (validator && validator === sent.etag) return "resume";
  if ((known.etag && !sent.etag) || (known.modified && !sent.modified)) return "compare";
  if (validator && validator === sent.modified) return "resume";
  return (sent.etag && !known.etag) || (sent.modified && !known.modified) ? "compare" : "spot-check";
}

/** Whether nothing hints at a change between the two. */
export function seemsSameVersion(known: Version, sent: Version): boolean {
  return isMirror(known, sent) || ["resume", "spot-check"].includes(compareVersions(known, sent));
}

// A finished file has no record beside it, so its modification time is made to carry a trace of its version: a stamp.
//
// The time is set a few seconds back, and its milliseconds come from a hash of the version. That gap to the file's
// status time, which the system sets in the same moment, shows that the time is a stamp. Writing, copying or moving the
// file takes the stamp away, and leaves an ordinary time. Deno can read no finer than milliseconds, and the status time
// only in seconds. Users keep stamps across releases, so none of this may change.

/** Seconds, or one more if the clock ticks meanwhile. It keeps clear of the round numbers that people choose. */
const STAMP_GAP = 6;
/** Milliseconds by which the system's clock for files may lag behind ours. */
const FILE_CLOCK_LAG = 50;

function stampOf({ route, etag, modified, isSigned, url }: ServerFile): number {
  // With no tag, what looks like a signature could be all that tells two files apart.
  const parts = [route, withoutWeakMark(etag) ?? (isSigned ? url : undefined), modified];
  return parseInt(sha256(JSON.stringify(parts)).slice(0, 8), 16) % 1000;
}

/** The modification time for a file that is finished `now`. Both are in milliseconds. */
export function stampTime(server: ServerFile, now: number): number {
  // A file that changes again within the second of its date keeps that date, and on nginx its tag too. It gets a stamp
  // that does not match, so that the next download compares the bytes.
  const mayChangeUnseen = Math.abs(server.time - (parseDate(server.modified) ?? Infinity)) < 1000;
  const milliseconds = (stampOf(server) + (mayChangeUnseen ? 1 : 0)) % 1000;
  // Half a millisecond guards against rounding.
  return (Math.floor((now - FILE_CLOCK_LAG) / 1000) - STAMP_GAP) * 1000 + milliseconds + 0.5;
}

function isStamped({ mtimeMs, ctimeMs }: ExistingFile): boolean {
  return [STAMP_GAP, STAMP_GAP + 1].includes(Math.floor(ctimeMs / 1000) - Math.floor(mtimeMs / 1000));
}

/**
 * A file that was moved or given another mode keeps the half millisecond of its stamp. One ordinary time in 500 has
 * that too, so this is only a reason to compare.
 */
function mayHaveBeenStamped({ mtimeMs }: ExistingFile): boolean {
  return mtimeMs % 1 > 0.4985 && mtimeMs % 1 < 0.5005;
}

function hasStampOf({ mtimeMs }: ExistingFile, server: ServerFile): boolean {
  return Math.floor(mtimeMs) % 1000 === stampOf(server);
}
