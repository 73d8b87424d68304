// The part of a site that a walk keeps to.

import { hidesDots, pathOf, shown } from "../lib/address.ts";
import { cannot } from "../lib/failure.ts";
import { type Listing, readListing } from "./listing.ts";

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

/** The first listing. It may have moved anywhere but up, which is how some sites say that a folder is gone. */
export async function readBase(base: URL): Promise<Listing> {
  const folder = folderOf(base);
  const mayFollow = (url: URL): boolean =>
    isWithin(folder, url) || url.pathname === base.pathname || !isWithin(folderOf(url), folder);
  const fail = cannot(`list ${shown(base)}`);
  const listing = await readListing(base, mayFollow).catch(fail);
  if (isFolder(listing.url) || PAGE.test(listing.url.pathname)) return listing;
  // The server has not added the slash, without which relative links would point beside the folder.
  return await readListing(folderOf(listing.url), mayFollow).catch(() => listing);
}
