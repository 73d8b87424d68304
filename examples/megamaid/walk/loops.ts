// A folder that links to itself on the server's disk appears under ever longer addresses.

import { pathOf } from "../lib/address.ts";
import { type Listing, readListing } from "./listing.ts";
import { folderOf, isWithin } from "./scope.ts";

/** Deeper than a real tree repeats itself, and within the 32 links that a system follows in one path. */
const ROUNDS = 15;

function contentsOf({ url, links }: Listing): string {
  const folder = folderOf(url);
  const start = pathOf(folder).length;
  return links.filter((link) => isWithin(folder, link)).map((link) => pathOf(link).slice(start)).sort().join("\n");
}

export class Loops {
  /** What each folder holds, by its path as it is spelled. */
  readonly #contents = new Map<string, string>();

  /** Takes note of a listing, and tells whether it is one of the folders above it over again. */
  async closes(listing: Listing): Promise<boolean> {
    const folder = folderOf(listing.url);
    const path = folder.pathname;
    const contents = contentsOf(listing);
    this.#contents.set(path, contents);
    for (const { index } of path.slice(0, -1).matchAll(/\//g)) {
      if (this.#contents.get(path.slice(0, index + 1)) !== contents) continue;
      // A real folder may hold the same names as its parent, but only a loop goes on doing so.
      const far = Object.assign(new URL(folder), { pathname: path + path.slice(index + 1).repeat(ROUNDS) });
      if (await readListing(far, () => false).then((each) => contentsOf(each) === contents, () => false)) return true;
    }
    return false;
  }
}
