// A file's size, without its body.

import { type Answer, ask } from "./client.ts";

export interface Measure {
  /** Where the redirects have led. */
  readonly url: URL;
  readonly size?: number;
}

const UNCOMPRESSED = { "accept-encoding": "identity" };

function sizeIn({ response: { status, headers } }: Answer): number | undefined {
  // Then the length is not that of the file.
  if (!/^(identity)?$/i.test(headers.get("content-encoding") ?? "")) return undefined;
  const whole = status === 200 ? headers.get("content-length") : undefined;
  const digits = status === 206 || status === 416 ? headers.get("content-range")?.split("/")[1] : whole;
  return /^\d{1,15}$/.test(digits ?? "") ? Number(digits) : undefined;
}

/** By HEAD, or else by a GET of one byte. It never rejects. */
export async function measure(url: URL, mayFollow: (url: URL) => boolean): Promise<Measure> {
  const head = await ask(url, { method: "HEAD", headers: UNCOMPRESSED, retries: 0, mayFollow }).catch(() => undefined);
  const size = head && sizeIn(head);
  // Some servers answer every HEAD with a length of 0.
  if (head && (size || head.next)) return { url: head.url, size };
  const headers = { ...UNCOMPRESSED, range: "bytes=0-0" };
  const get = await ask(url, { method: "GET", headers, retries: 1, mayFollow }).catch(() => undefined);
  if (!get) return { url };
  // An empty file has no first byte to send.
  return { url: get.url, size: sizeIn(get) ?? (get.response.status === 416 ? size : undefined) };
}
