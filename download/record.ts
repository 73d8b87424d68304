// The note beside a partial file that says which version it holds. Users keep these across releases, so a change to the
// format needs a new number, and the old numbers have to be read for good. docs/download.md describes it.

import { routeOf } from "./address.ts";
import { isChecksum } from "./checksum.ts";
import { isDate, isValidator, type Version } from "./version.ts";

const FORMAT = 2;

export function formatRecord(url: string, { route, etag, modified, validator, size, digest }: Version): string {
  const record = { version: FORMAT, url, route, etag, modified, validator, size, digest };
  return `${JSON.stringify(record, (_, value) => value ?? null)}\n`;
}

function textOf(value: unknown, isValid: (text: string) => boolean = Boolean): string | undefined {
  return typeof value === "string" && isValid(value) ? value : undefined;
}

/** A record that is damaged, of an unknown format or about another address tells nothing. */
export function parseRecord(text: string, address: string): Version {
  try {
    const record: Record<string, unknown> = JSON.parse(text);
    if (record.url !== address || (record.version !== 1 && record.version !== FORMAT)) return {};
    const validator = textOf(record.validator, isValidator);
    const size = Number.isSafeInteger(record.size) && Number(record.size) >= 0 ? Number(record.size) : undefined;
    if (record.version === FORMAT) {
      const [route, etag, modified] = [record.route, record.etag, record.modified].map((each) => textOf(each));
      return { route, etag, modified, validator, size, digest: textOf(record.digest, isChecksum) };
    }
    // Format 1 knows nothing of queries and redirects, so it speaks only for an address that has neither.
    const route = routeOf(new URL(address), new URL(address));
    const etag = textOf(record.validator, (each) => each.endsWith('"'));
    return { route, etag, modified: textOf(record.validator, isDate), validator, size };
  } catch {
    return {};
  }
}
