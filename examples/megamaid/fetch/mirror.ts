// Turns the lines of a list into downloads.

import { download, DownloadError } from "@konsoru/core/download";
import { parseAddress, shown } from "../lib/address.ts";
import { parseEntry } from "../lib/entry.ts";
import { reasonOf } from "../lib/failure.ts";
import type { Line } from "../lib/input.ts";
import { Pool } from "../lib/pool.ts";
import { warn } from "../lib/tool.ts";
import { Folder, refuseLinks } from "./folder.ts";
import type { Reporter } from "./reporter.ts";

interface Settings {
  readonly root: string;
  readonly workers: number;
  readonly isQuiet: boolean;
}

export class Mirror {
  readonly #reporter: Reporter;
  readonly #folder: Folder;
  readonly #pool: Pool;
  readonly #isQuiet: boolean;
  readonly #listed = new Set<string>();
  readonly #stopper = new AbortController();

  constructor(reporter: Reporter, { root, workers, isQuiet }: Settings) {
    this.#reporter = reporter;
    this.#folder = new Folder(root);
    this.#pool = new Pool(workers);
    this.#isQuiet = isQuiet;
  }

  /** The files listed so far. A URL that is listed twice is one file. */
  get count(): number {
    return this.#listed.size;
  }

  add({ number, text }: Line): void {
    const entry = parseEntry(text);
    const url = parseAddress(entry.url);
    const identity = url?.href.replace(/#.*/s, "") ?? entry.url;
    if (this.#listed.has(identity)) return;
    this.#listed.add(identity);
    const name = url ? shown(url) : entry.url;
    let route: string[] = [];
    try {
      if (!url) throw new Error("it is not an http: or https: address");
      route = this.#folder.routeTo(url);
      this.#folder.claim(route, number);
      this.#queue(() => this.#save(url, route, entry.size));
    } catch (error) {
      const message = `Cannot download ${name} (line ${number}): ${reasonOf(error)}`;
      this.#queue(() => this.#fail(route.at(-1) ?? name, message));
    }
  }

  /** Resolves when every transfer has ended, and its file is closed. */
  idle(): Promise<void> {
    return this.#pool.idle();
  }

  stop(): void {
    this.#stopper.abort();
  }

  get #isStopped(): boolean {
    return this.#stopper.signal.aborted;
  }

  #queue(job: () => Promise<void>): void {
    this.#pool.add(() => this.#isStopped ? Promise.resolve() : job());
  }

  async #save(url: URL, route: readonly string[], size: number | undefined): Promise<void> {
    const path = route.at(-1)!;
    try {
      await refuseLinks(route);
      // The listed size may be stale, so it only starts the bar off.
      const options = { progress: this.#reporter.progress, signal: this.#stopper.signal, total: size };
      const { bytes, status } = await download(url, path, options);
      await this.#reporter.outcome({ path, bytes, status });
    } catch (error) {
      if (!this.#isStopped) await this.#fail(path, explain(error, url, size));
    }
  }

  #fail(path: string, message: string): Promise<void> {
    if (!this.#isQuiet) warn(message);
    return this.#reporter.outcome({ path, bytes: 0, status: "error" });
  }
}

function explain(error: unknown, url: URL, size: number | undefined): string {
  if (!(error instanceof DownloadError)) return `Cannot download ${shown(url)}: ${reasonOf(error)}`;
  const mayBeCut = error.status === 404 && size !== undefined;
  return error.message + (mayBeCut ? ` (if ",${size}" is part of the name, write its comma as %2C)` : "");
}
