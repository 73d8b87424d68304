// Which URL gets which path in the output folder. Nothing that a URL says can lead out of it.

import { lstat } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import { escapeControls, hidesDots, pathOf } from "../lib/address.ts";

/** What `download` calls its unfinished files and its lock. */
const PARTIAL = /\.konsoru-(part|part\.json|lock)$/i;
/** Windows reads these as separators, streams or devices, or drops them. */
const NOT_ON_WINDOWS = /[<>:"\\|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const IGNORES_CASE = process.platform === "win32" || process.platform === "darwin";

/** The folders on the way to the URL's file, and last the file. It throws if the URL can have none. */
export function routeTo(root: string, url: URL): string[] {
  const path = pathOf(url);
  if (path.endsWith("/")) throw new Error("it names a folder, not a file");
  if (hidesDots(url)) throw new Error('its path has an escaped "." or ".." in it');
  if (path.includes("\0")) throw new Error("its path has a NUL in it");
  // Control characters stay escaped, so that a path is one line and is safe to print.
  const names = escapeControls(path).split("/").slice(1);
  for (const name of names) {
    if (PARTIAL.test(name)) throw new Error(`the name "${name}" is kept for unfinished downloads`);
    if (process.platform === "win32" && NOT_ON_WINDOWS.test(name)) throw new Error(`Windows allows no "${name}"`);
  }
  let place = root;
  return names.map((name) => place = join(place, name));
}

interface Claim {
  readonly line: number;
  readonly isFolder: boolean;
}

export class Claims {
  readonly #claims = new Map<string, Claim>();

  /** Keeps a route for one line of the list. It throws if an earlier line is in the way. */
  add(route: readonly string[], line: number): void {
    const keys = route.map((path) => IGNORES_CASE ? path.normalize().toLowerCase() : path);
    const isFolder = (index: number): boolean => index < route.length - 1;
    for (const [index, key] of keys.entries()) {
      const other = this.#claims.get(key);
      if (!other || (other.isFolder && isFolder(index))) continue;
      throw new Error(`the URL on line ${other.line} has ${route[index]} as its ${other.isFolder ? "folder" : "file"}`);
    }
    for (const [index, key] of keys.entries()) {
      if (!this.#claims.has(key)) this.#claims.set(key, { line, isFolder: isFolder(index) });
    }
  }
}

/** Even a link that stays inside the folder would give two URLs one file. */
export async function refuseLinks(route: readonly string[]): Promise<void> {
  for (const path of route) {
    // `download` reports whatever else is wrong with the path.
    const info = await lstat(path).catch(() => undefined);
    if (info?.isSymbolicLink()) throw new Error(`${path} is a symbolic link`);
  }
}
