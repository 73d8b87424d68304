import { bytesOf, pathOf, shown } from "../lib/address.ts";
import { formatEntry } from "../lib/entry.ts";
import { reasonOf } from "../lib/failure.ts";
import { Pool } from "../lib/pool.ts";
import { print, warn } from "../lib/tool.ts";
import { ask, RefusedRedirect } from "./client.ts";
import { type Listing, readListing } from "./listing.ts";
import { repeatsAncestor } from "./loops.ts";
import { isOwnPage } from "./own_page.ts";
import { folderOf, isFolder, isNameWithDots, isWithin, MAX_DEPTH } from "./scope.ts";

interface Settings {
  readonly requests: number;
  readonly measures: boolean;
}

/** Prints the files under one listing. Resolves to whether every listing could be read. */
export async function walk(first: Listing, { requests, measures }: Settings): Promise<boolean> {
  const base = folderOf(first.url);
  const pool = new Pool(requests);
  const contents = new Map<string, string>();
  const seen = new Set([bytesOf(base)]);
  const isInScope = (url: URL): boolean => isWithin(base, url);
  let isComplete = true;

  async function follow(listing: Listing): Promise<void> {
    if (await repeatsAncestor(listing, contents)) {
      return warn(`Skipped ${shown(listing.url)}: it is a folder above it again`);
    }
    for (const link of listing.links) {
      if (isNameWithDots(base, link, listing)) {
        warn(`Skipped ${shown(link)}: its path has an escaped "." or ".." in it`);
      } else enqueue(link);
    }
  }

  function enqueue(url: URL): void {
    const path = bytesOf(url);
    if (!isInScope(url) || seen.has(path)) return;
    seen.add(path);
    pool.add(() => isFolder(url) ? visitFolder(url) : visitFile(url));
  }

  async function visitFolder(url: URL): Promise<void> {
    try {
      const depth = pathOf(url).split("/").length - pathOf(base).split("/").length;
      if (depth > MAX_DEPTH) throw new Error(`it is more than ${MAX_DEPTH} folders deep`);
      const listing = await readListing(url, isInScope);
      if (await isOwnPage(listing)) {
        warn(`${shown(url)} serves its own page, such as index.html, and no listing; files may be missing`);
      }
      await follow(listing);
    } catch (error) {
      warn(`${error instanceof RefusedRedirect ? "Skipped" : "Cannot list"} ${shown(url)}: ${reasonOf(error)}`);
      isComplete &&= error instanceof RefusedRedirect;
    }
  }

  async function visitFile(url: URL): Promise<void> {
    const answer = measures ? await ask(url, { retries: 1, mayFollow: isInScope }) : undefined;
    if (!answer || !isFolder(answer.url)) {
      return await print(`${formatEntry({ url: url.href, size: answer?.found?.size })}\n`);
    }
    // Some listings leave the slash off a folder, and the server redirects to it.
    if (pathOf(answer.url) !== `${pathOf(url)}/`) {
      warn(`Skipped ${shown(url)}: it redirects to the folder ${shown(answer.url)}`);
    }
    enqueue(folderOf(answer.url));
  }

  await follow(first);
  await pool.idle();
  return isComplete;
}
