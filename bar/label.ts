// The label of a download. It comes from a stranger, so it is plain text.

import { plainText } from "../ansi/sanitize.ts";
import { decodePercent, offeredName, type ResponseInfo } from "../internal/headers.ts";

/** The last segment of an address, or its host; never its query or credentials. */
export function labelOfAddress(url: string): string {
  if (!URL.canParse(url)) return "";
  const { pathname, host } = new URL(url);
  // The "path" of a data: or blob: address is no name.
  const segment = pathname.startsWith("/") && pathname.split("/").findLast(Boolean);
  return plainText(segment ? decodePercent(segment) : host).trim();
}

export function labelOfResponse(response: ResponseInfo): string {
  return plainText(offeredName(response)).trim() || labelOfAddress(response.url);
}
