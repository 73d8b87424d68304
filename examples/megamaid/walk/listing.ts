// The links of one HTML page.

import { Buffer } from "node:buffer";
import { Parser } from "htmlparser2";
import { parseAddress } from "../lib/address.ts";
import { ask, withCredentials } from "./client.ts";

export interface Listing {
  /** Where it was found, after any redirect. */
  readonly url: URL;
  /** Without queries and fragments. */
  readonly links: readonly URL[];
  readonly html: string;
  /** Its title and main heading. */
  readonly title: string;
  /** Whether it has words outside its links. */
  readonly hasProse: boolean;
  /** Whether its headers are those of a stored file. */
  readonly isStatic: boolean;
}

const CHARSET = /charset\s*=\s*["']?([\w:.-]+)/i;

function isPage(headers: Headers): boolean {
  return /html/i.test(headers.get("content-type") ?? "html");
}

function decodePage(body: Uint8Array, type: string): string {
  const meta = /<meta[^>]*charset[^>]*>/i.exec(Buffer.from(body.subarray(0, 1024)).toString("latin1"))?.[0] ?? "";
  try {
    return new TextDecoder(CHARSET.exec(`${type} ${meta}`)?.[1]).decode(body);
  } catch {
    return new TextDecoder().decode(body);
  }
}

function parsePage(html: string, page: URL): Pick<Listing, "links" | "title" | "hasProse"> {
  const targets: string[] = [];
  const open: string[] = [];
  let base: string | undefined;
  let title = "";
  let hasProse = false;
  new Parser({
    onopentag(name: string, { href }: Record<string, string | undefined>): void {
      open.push(name);
      if (name === "base") base ??= href;
      else if ((name === "a" || name === "area") && href !== undefined) targets.push(href);
    },
    onclosetag: () => void open.pop(),
    ontext(text: string): void {
      if (open.at(-1) === "title" || open.at(-1) === "h1") title += `${text} `;
      hasProse ||= /\p{L}/u.test(text) && !open.includes("a");
    },
  }).end(html);
  const start = parseAddress(base ?? "", page) ?? page;
  const links = targets.flatMap((target) => {
    // `URL` would take the backslashes in the name `a\..\b` for slashes, and make `b` of it.
    const url = parseAddress(/\\\.\.?(\\|$)/.test(target) ? target.replaceAll("\\", "%5C") : target, start);
    return url ? [Object.assign(withCredentials(url, page), { search: "", hash: "" })] : [];
  });
  return { links, title: title.trim(), hasProse };
}

export async function readListing(start: URL, mayFollow: (url: URL) => boolean, retries = 3): Promise<Listing> {
  const { url, found, failure } = await ask(start, { retries, read: isPage, mayFollow });
  if (!found) throw failure;
  const { headers, body } = found;
  const type = headers.get("content-type") ?? "";
  if (!body) throw new Error(`it is ${type}, not an HTML listing`);
  const html = decodePage(body, type);
  return { url, html, isStatic: headers.has("etag") || headers.has("last-modified"), ...parsePage(html, url) };
}
