// A folder with an index.html serves that page in place of its listing, which hides the files that it does not link to.

import { type Listing, readListing } from "./listing.ts";
import { childrenOf } from "./scope.ts";

const INDEX_NAMES = ["index.html", "index.htm", "index.php"];

export async function isOwnPage(listing: Listing): Promise<boolean> {
  const { url, title, hasProse, isStatic, html } = listing;
  // Servers title a listing with these words, or with the folder's path.
  if (/^(index of|directory listing|listing directory)\b|(^|\s)\/\S/i.test(title)) return false;
  if (!hasProse && !isStatic) return false;
  if (hasProse && childrenOf(listing).length === 0) return true;
  for (const name of INDEX_NAMES) {
    const index = await readListing(new URL(name, url), (next) => next.pathname === url.pathname, 0).catch(() => {});
    if (index?.html === html) return true;
  }
  return false;
}
