// The note beside a partial file that says which version it holds. Users keep these across releases, so a change to the
// format needs a new number, and the old numbers have to be read for good. docs/download.md describes it.

import { isValidator, type Version } from "./version.ts";

const FORMAT = 1;

export function formatRecord(url: string, { validator, size }: Version): string {
  return `${JSON.stringify({ version: FORMAT, url, validator: validator ?? null, size: size ?? null })}\n`;
}

/** A record that is damaged, of another format or about another address tells nothing. */
export function parseRecord(text: string, address: string): Version {
  try {
    const { version, url, validator, size } = JSON.parse(text);
    if (version !== FORMAT || url !== address) return {};
    return {
      validator: typeof validator === "string" && isValidator(validator) ? validator : undefined,
      size: Number.isSafeInteger(size) && size >= 0 ? size : undefined,
    };
  } catch {
    return {};
  }
}
