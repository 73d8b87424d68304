// Tells one version of a file from another (RFC 9110, 8.8).

import { type Answer, sizeOf } from "./answer.ts";
import { algorithmOf, digestIn } from "./checksum.ts";
import { parseDate } from "./dates.ts";

/** What is known of the version that some bytes belong to. */
export interface Version {
  /** See `routeOf`. A validator says nothing about the file at another address. */
  readonly route?: string | undefined;
  /** These two are as the server sent them. However weak or malformed, they can show a change. */
  readonly etag?: string | undefined;
  readonly modified?: string | undefined;
  /** The one of them that can also show that nothing has changed. */
  readonly validator?: string | undefined;
  readonly size?: number | undefined;
  readonly digest?: string | undefined;
}

/** With `"alike"` there is no proof, but no sign of a change either. With `"doubtful"` there is a hint of one. */
export type Likeness = "same" | "alike" | "doubtful" | "other";

const STRONG_TAG = /^"[!#-~]*"$/;
const DATE = /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/;

export function isDate(text: string): boolean {
  return DATE.test(text);
}

/** Whether it has a form that `If-Range` takes. */
export function isValidator(text: string): boolean {
  return STRONG_TAG.test(text) || isDate(text);
}

/** Apache marks a tag as weak only while the file is new. */
export function withoutWeakMark(etag: string | undefined): string | undefined {
  return etag?.replace(/^W\//, "");
}

function validatorOf(headers: Headers): string | undefined {
  const [tag, modified] = [headers.get("etag") ?? "", headers.get("last-modified") ?? ""];
  if (STRONG_TAG.test(tag)) return tag;
  // A file can change twice within the second that its date names.
  return isDate(modified) && (parseDate(headers.get("date")) ?? 0) - Date.parse(modified) >= 1000
    ? modified
    : undefined;
}

export function versionOf(answer: Answer): Version {
  const { headers, route, isAsSent } = answer;
  // The headers would speak of the compressed body, and not of the bytes that we save.
  if (!isAsSent) return {};
  const [etag, modified] = ["etag", "last-modified"].map((name) => headers.get(name) || undefined);
  return { route, etag, modified, validator: validatorOf(headers), size: sizeOf(answer), digest: digestIn(headers) };
}

function differ<T>(one: T | undefined, other: T | undefined): boolean {
  return one !== undefined && other !== undefined && one !== other;
}

export function contradicts(known: Version, sent: Version): boolean {
  const canCompareDigests = algorithmOf(known.digest ?? "") === algorithmOf(sent.digest ?? "");
  return differ(withoutWeakMark(known.etag), withoutWeakMark(sent.etag)) || differ(known.modified, sent.modified) ||
    differ(known.size, sent.size) || (canCompareDigests && differ(known.digest, sent.digest));
}

/** Servers ignore `If-Range`, so their status does not settle it. */
export function compare(known: Version, sent: Version): Likeness {
  if (!known.route || known.route !== sent.route) return "doubtful";
  if (contradicts(known, sent)) return "other";
  const { validator } = known;
  // RFC 9110 lets a part come without the date, but not without the tag.
  if (validator && validator === sent.etag) return "same";
  if ((known.etag && !sent.etag) || (known.modified && !sent.modified)) return "doubtful";
  if (validator && validator === sent.modified) return "same";
  return (sent.etag && !known.etag) || (sent.modified && !known.modified) ? "doubtful" : "alike";
}
