// Tells one version of a file from another (RFC 9110, 8.8).

import { isEncoded } from "../internal/headers.ts";
import { sizeOf } from "./source.ts";

/** What is known of the version that some bytes belong to. */
export interface Version {
  /** An `ETag` or a `Last-Modified` date, as the server sent it. */
  readonly validator?: string;
  readonly size?: number;
}

const STRONG_TAG = /^"[!#-~]*"$/;
const ANY_TAG = /^(W\/)?"[!#-~]*"$/;
const DATE = /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/;

export function isValidator(text: string): boolean {
  return ANY_TAG.test(text) || DATE.test(text);
}

/** A weak tag can show that a file has changed, but not that it has stayed the same. */
export function isStrong(validator: string | undefined): validator is string {
  return validator !== undefined && !validator.startsWith("W/");
}

function validatorOf({ headers }: Response): string | undefined {
  const [tag, modified, date] = ["etag", "last-modified", "date"].map((name) => headers.get(name) ?? "");
  if (STRONG_TAG.test(tag)) return tag;
  // A file can change twice within the second that its date names.
  if (DATE.test(modified) && Date.parse(date) - Date.parse(modified) >= 1000) return modified;
  return ANY_TAG.test(tag) ? tag : undefined;
}

export function versionOf(response: Response): Version {
  // The validator of a compressed body is not that of the bytes that we save.
  return isEncoded(response) ? {} : { validator: validatorOf(response), size: sizeOf(response) };
}

/** Whether a response is of a known version. Servers ignore `If-Range`, so their status does not settle it. */
export function compare(known: Version, response: Response): "same" | "other" | "unsure" {
  const { validator, size } = known;
  if (size !== undefined && size !== sizeOf(response)) return "other";
  const sent = validator && response.headers.get(DATE.test(validator) ? "last-modified" : "etag");
  if (!sent) return "unsure";
  return sent !== validator ? "other" : isStrong(validator) ? "same" : "unsure";
}
