// A folder that links to itself on the server's disk appears under ever longer addresses. A real folder may also hold
// the same names as its parent, many times over. Only the end of such a chain tells them apart: a loop has none, or
// breaks off where the system will follow no more links.

import { ask } from "./client.ts";
import { type Listing, readListing } from "./listing.ts";
import { childrenOf, folderOf, MAX_DEPTH } from "./scope.ts";

/** One folder of the stretch that repeats. */
interface Step {
  readonly contents: string | undefined;
  /** The folder in it that comes next, as it is spelled. */
  readonly next: string;
}

function contentsOf(listing: Listing): string {
  return childrenOf(listing).sort().join("\n");
}

/** Whether a chain that goes on from `start` by these steps, round and round, is a loop. */
async function isLoop(start: URL, steps: readonly Step[]): Promise<boolean> {
  const stepAt = (depth: number): Step => steps[depth % steps.length]!;
  const folderAt = (depth: number): URL =>
    new URL(`./${Array.from({ length: depth }, (_, index) => `${stepAt(index).next}/`).join("")}`, start);

  // A binary search for the first folder that breaks the pattern. It tries the deepest first.
  let [alike, unlike] = [0, MAX_DEPTH + 1];
  let end: Listing | undefined;
  for (let depth = MAX_DEPTH; unlike - alike > 1; depth = (alike + unlike) >> 1) {
    const listing = await readListing(folderAt(depth), () => false, 1).catch(() => undefined);
    if (listing && contentsOf(listing) === stepAt(depth).contents) alike = depth;
    else [unlike, end] = [depth, listing];
  }
  if (!end) return true;

  // A link that cannot be followed is listed as a file that cannot be had, or is left out but still refused.
  const last = new URL(`./${stepAt(unlike).next}`, folderAt(unlike));
  const isListed = end.links.some(({ pathname }) => pathname === last.pathname);
  if (end.links.some(({ pathname }) => pathname === `${last.pathname}/`)) return false;
  const { failure, status } = await ask(last, {
    retries: 1,
    mayFollow: ({ href }) => href.startsWith(last.origin + last.pathname),
  });
  return failure !== undefined && (isListed || status === 403 || status === 500);
}

/**
 * Whether a listing is one of the folders above it over again. It is added to `seen`, which tells what each folder holds,
 * by its path as it is spelled.
 */
export async function repeatsAncestor(listing: Listing, seen: Map<string, string>): Promise<boolean> {
  const folder = folderOf(listing.url);
  const contents = contentsOf(listing);
  seen.set(folder.pathname, contents);
  const names = folder.pathname.split("/").slice(0, -1);
  const steps = names.slice(1).map((next, index) => ({
    contents: seen.get(`${names.slice(0, index + 1).join("/")}/`),
    next,
  }));
  // Only the nearest, since a longer stretch would be the same one several times.
  const first = steps.findLastIndex((step) => step.contents === contents);
  return first >= 0 && await isLoop(folder, steps.slice(first));
}
