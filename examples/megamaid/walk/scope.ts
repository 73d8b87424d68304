// The part of a site that a walk keeps to.

import { hidesDots, pathOf } from "../lib/address.ts";
import { type Listing, readListing } from "./listing.ts";

/** Ends a walk of a site that makes up new folders for ever. */
export const MAX_DEPTH = 100;

const PAGE = /\.([sx]?html?|php|aspx?|jsp|cgi)$/i;

export function isFolder(url: URL): boolean {
  return url.pathname.endsWith("/");
}

/** The folder that a listing at `url` is of: `/pub/` for `/pub/`, `/pub` and `/pub/index.html`. */
export function folderOf(url: URL): URL {
  const pathname = PAGE.test(url.pathname) ? url.pathname.replace(/[^/]*$/, "") : url.pathname.replace(/\/?$/, "/");
  return Object.assign(new URL(url), { pathname, search: "", hash: "" });
}

export function isWithin(folder: URL, url: URL): boolean {
  return url.origin === folder.origin && pathOf(url).startsWith(pathOf(folder)) && !hidesDots(url);
}

/**
 * Whether a link that {@linkcode isWithin} refuses for its dots may yet be a file's name, such as `a\..\b`. One that
 * would lead out of the folder is taken for a name only if the page also shows it as one.
 */
export function isNameWithDots(folder: URL, url: URL, { html }: Listing): boolean {
  if (url.origin !== folder.origin || !pathOf(url).startsWith(pathOf(folder)) || !hidesDots(url)) return false;
  const resolved = Object.assign(new URL(url), { pathname: url.pathname.replace(/%2f|%5c/gi, "/") });
  return isWithin(folder, resolved) || html.includes(`>${pathOf(url).split("/").findLast(Boolean)}`);
}

/** The paths that a listing links to under its own folder, from there. */
export function childrenOf({ url, links }: Listing): string[] {
  const folder = folderOf(url);
  const start = pathOf(folder).length;
  return links.filter((link) => isWithin(folder, link)).map((link) => pathOf(link).slice(start)).filter(Boolean);
}

/** The first listing. It may have moved anywhere but up, which is how some sites say that a folder is gone. */
export function readBase(base: URL): Promise<Listing> {
  const folder = folderOf(base);
  const isAbove = (url: URL): boolean => isWithin(folderOf(url), folder) && !isWithin(folder, folderOf(url));
  const read = (url: URL): Promise<Listing> => readListing(url, (next) => !isAbove(next));
  if (PAGE.test(base.pathname)) return read(base);
  // The slash is tried first: without it, relative links would point beside the folder.
  return isFolder(base) ? read(folder) : read(folder).catch(() => read(base));
}
