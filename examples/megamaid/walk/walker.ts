import { bytesOf, pathOf, shown } from "../lib/address.ts";
import { formatEntry } from "../lib/entry.ts";
import { reasonOf } from "../lib/failure.ts";
import { Pool } from "../lib/pool.ts";
import { print, warn } from "../lib/tool.ts";
import { ask, Stray } from "./client.ts";
import { type Listing, readListing } from "./listing.ts";
import { Loops } from "./loops.ts";
import { isOwnPage } from "./own_page.ts";
import { DEEPEST, folderOf, isFolder, isNameWithDots, isWithin } from "./scope.ts";

interface Settings {
  readonly requests: number;
  readonly measures: boolean;
}

/** Prints the files under one listing. */
export class Walker {
  readonly #first: Listing;
  readonly #base: URL;
  readonly #measures: boolean;
  readonly #pool: Pool;
  readonly #loops = new Loops();
  readonly #seen = new Set<string>();
  readonly #isInScope = (url: URL): boolean => isWithin(this.#base, url);
  #isComplete = true;

  constructor(first: Listing, { requests, measures }: Settings) {
    this.#first = first;
    this.#base = folderOf(first.url);
    this.#measures = measures;
    this.#pool = new Pool(requests);
  }

  /** Resolves to whether every listing could be read. */
  async run(): Promise<boolean> {
    this.#seen.add(bytesOf(this.#base));
    await this.#follow(this.#first);
    await this.#pool.idle();
    return this.#isComplete;
  }

  async #follow(listing: Listing): Promise<void> {
    if (await this.#loops.closes(listing)) return warn(`Skipped ${shown(listing.url)}: it is a folder above it again`);
    for (const link of listing.links) {
      if (isNameWithDots(this.#base, link, listing)) {
        warn(`Skipped ${shown(link)}: its path has an escaped "." or ".." in it`);
      } else this.#meet(link);
    }
  }

  #meet(url: URL): void {
    const path = bytesOf(url);
    if (!this.#isInScope(url) || this.#seen.has(path)) return;
    this.#seen.add(path);
    this.#pool.add(() => isFolder(url) ? this.#visitFolder(url) : this.#visitFile(url));
  }

  async #visitFolder(url: URL): Promise<void> {
    try {
      const depth = pathOf(url).split("/").length - pathOf(this.#base).split("/").length;
      if (depth > DEEPEST) throw new Error(`it is more than ${DEEPEST} folders deep`);
      const listing = await readListing(url, this.#isInScope);
      if (await isOwnPage(listing)) {
        warn(`${shown(url)} serves its own page, such as index.html, and no listing; files may be missing`);
      }
      await this.#follow(listing);
    } catch (error) {
      warn(`${error instanceof Stray ? "Skipped" : "Cannot list"} ${shown(url)}: ${reasonOf(error)}`);
      this.#isComplete &&= error instanceof Stray;
    }
  }

  async #visitFile(url: URL): Promise<void> {
    const answer = this.#measures ? await ask(url, { retries: 1, mayFollow: this.#isInScope }) : undefined;
    if (!answer || !isFolder(answer.url)) {
      return await print(`${formatEntry({ url: url.href, size: answer?.found?.size })}\n`);
    }
    // Some listings leave the slash off a folder, and the server redirects to it.
    if (pathOf(answer.url) !== `${pathOf(url)}/`) {
      warn(`Skipped ${shown(url)}: it redirects to the folder ${shown(answer.url)}`);
    }
    this.#meet(folderOf(answer.url));
  }
}
