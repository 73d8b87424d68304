// Turns the lines of a list into downloads.

import { download, DownloadError, probe } from "@konsoru/core/download";
import { shown, withoutSecrets } from "../lib/address.ts";
import type { Entry } from "../lib/entry.ts";
import { reasonOf } from "../lib/failure.ts";
import type { Line } from "../lib/input.ts";
import { ListReader } from "../lib/list.ts";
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
  readonly #reader = new ListReader();
  readonly #listed = new Map<string, Entry>();
  readonly #stopper = new AbortController();
  #count = 0;

  constructor(reporter: Reporter, { root, workers, isQuiet }: Settings) {
    this.#reporter = reporter;
    this.#folder = new Folder(root);
    this.#pool = new Pool(workers);
    this.#isQuiet = isQuiet;
  }

  /** The files listed so far. A URL that is listed twice is one file. */
  get count(): number {
    return this.#count;
  }

  add({ number, text }: Line): void {
    try {
      const row = this.#reader.read(text);
      if (row) this.#addEntry(row, number);
    } catch (error) {
      const name = withoutSecrets(text.trim());
      this.#count++;
      // Even under -q, since no other line of the output says where the fault is.
      this.#queue(() => this.#fail(name, `Cannot download ${name} (line ${number}): ${reasonOf(error)}`, false));
    }
  }

  #addEntry(row: Entry, line: number): void {
    const earlier = this.#listed.get(identityOf(row));
    // A list with both `a` and `a;1`, or `a;1` and `a;2`, means them as names.
    if (earlier && row.literal && !isRepeat(row, earlier)) return this.#addEntry(row.literal, line);
    if (earlier) return;
    this.#listed.set(identityOf(row), row);
    this.#count++;
    this.#queue(this.#plan(row, line));
  }

  /** Keeps the entry's path for it at once, so that the order of the list decides who gets one. */
  #plan(entry: Entry, line: number): () => Promise<void> {
    const url = new URL(entry.url);
    let route: string[] = [];
    try {
      route = this.#folder.routeTo(url);
      this.#folder.claim(route, line);
      return () => this.#save(entry, route, line);
    } catch (error) {
      const message = `Cannot download ${shown(url)} (line ${line}): ${reasonOf(error)}`;
      return () => this.#fail(route.at(-1) ?? shown(url), message);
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

  async #save(entry: Entry, route: readonly string[], line: number): Promise<void> {
    const [url, path] = [new URL(entry.url), route.at(-1)!];
    try {
      await refuseLinks(route);
      // The listed size may be stale, so it only starts the bar off.
      const options = { progress: this.#reporter.progress, signal: this.#stopper.signal, total: entry.size ?? null };
      const { bytes, status } = await download(url, path, options);
      await this.#reporter.outcome({ path, bytes, status });
    } catch (error) {
      if (this.#isStopped) return;
      const { literal } = entry;
      if (literal && isMissing(error) && await this.#exists(literal)) await this.#plan(literal, line)();
      else await this.#fail(path, explain(error, url, literal ? undefined : entry.size));
    }
  }

  #exists({ url }: Entry): Promise<boolean> {
    return probe(url, { signal: this.#stopper.signal }).then(() => true, () => false);
  }

  #fail(path: string, message: string, isQuiet = this.#isQuiet): Promise<void> {
    if (!isQuiet) warn(message);
    return this.#reporter.outcome({ path, bytes: 0, status: "error" });
  }
}

function identityOf({ url }: Entry): string {
  return new URL(url).href.replace(/#.*/s, "");
}

function isRepeat(row: Entry, earlier: Entry): boolean {
  return row.literal?.url === earlier.literal?.url || (row.size !== undefined && row.size === earlier.size);
}

/** Some stores answer 403 for a file that they do not have. */
function isMissing(error: unknown): boolean {
  return error instanceof DownloadError && [403, 404, 410].includes(error.status ?? 0);
}

function explain(error: unknown, url: URL, size: number | undefined): string {
  if (!(error instanceof DownloadError)) return `Cannot download ${shown(url)}: ${reasonOf(error)}`;
  const mayBeCut = error.status === 404 && size !== undefined;
  return error.message + (mayBeCut ? ` (if ",${size}" is part of the name, write its comma as %2C)` : "");
}
