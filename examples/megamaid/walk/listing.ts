// The links of one HTML page.

import { Buffer } from "node:buffer";
import { Parser } from "htmlparser2";
import { parseAddress, shown } from "../lib/address.ts";
import { ask, withCredentials } from "./client.ts";

export interface Listing {
  /** Where it was found, after any redirect. */
  readonly url: URL;
  /** Without queries and fragments. */
  readonly links: readonly URL[];
}

/** A redirect that was not to be followed. */
export class Stray extends Error {}

const CHARSET = /charset\s*=\s*["']?([\w:.-]+)/i;

function isPage({ ok, headers }: Response): boolean {
  return ok && /html/i.test(headers.get("content-type") ?? "html");
}

function decodePage(body: Uint8Array, type: string): string {
  const meta = /<meta[^>]*charset[^>]*>/i.exec(Buffer.from(body.subarray(0, 1024)).toString("latin1"))?.[0] ?? "";
  try {
    return new TextDecoder(CHARSET.exec(`${type} ${meta}`)?.[1]).decode(body);
  } catch {
    return new TextDecoder().decode(body);
  }
}

function linksIn(html: string, page: URL): URL[] {
  const targets: string[] = [];
  let base: string | undefined;
  new Parser({
    onopentag(name: string, { href }: Record<string, string | undefined>): void {
      if (name === "base") base ??= href;
      else if ((name === "a" || name === "area") && href !== undefined) targets.push(href);
    },
  }).end(html);
  const start = parseAddress(base ?? "", page) ?? page;
  return targets.flatMap((target) => {
    const url = parseAddress(target, start);
    return url ? [Object.assign(withCredentials(url, page), { search: "", hash: "" })] : [];
  });
}

export async function readListing(start: URL, mayFollow: (url: URL) => boolean): Promise<Listing> {
  const { url, response, body, next } = await ask(start, { method: "GET", retries: 3, wantsBody: isPage, mayFollow });
  const type = response.headers.get("content-type") ?? "";
  if (next) throw new Stray(`it redirects to ${shown(next)}, outside the base`);
  if (!response.ok) throw new Error(`the server answered ${response.status} ${response.statusText}`.trimEnd());
  if (!body) throw new Error(`it is ${type}, not an HTML listing`);
  return { url, links: linksIn(decodePage(body, type), url) };
}
