// Turns the lines of a list into downloads.

import { download, DownloadError, probe } from "@konsoru/core/download";
import { shown, withoutSecrets } from "../lib/address.ts";
import type { Entry } from "../lib/entry.ts";
import { reasonOf } from "../lib/failure.ts";
import type { Line } from "../lib/input.ts";
import { ListReader } from "../lib/list.ts";
import type { Pool } from "../lib/pool.ts";
import { warn } from "../lib/tool.ts";
import { Claims, refuseLinks, routeTo } from "./folder.ts";
import type { Reporter } from "./reporter.ts";

interface Settings {
  readonly root: string;
  readonly pool: Pool;
  readonly reporter: Reporter;
  readonly signal: AbortSignal;
  readonly isQuiet: boolean;
}

export class Mirror {
  /** The files listed so far. A URL that is listed twice is one file. */
  count = 0;
  readonly #settings: Settings;
  readonly #claims = new Claims();
  readonly #reader = new ListReader();
  readonly #listed = new Map<string, Entry>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  add({ number, text }: Line): void {
    try {
      const row = this.#reader.read(text);
      if (row) this.#addEntry(row, number);
    } catch (error) {
      const name = withoutSecrets(text.trim());
      this.count++;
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
    this.count++;
    this.#queue(this.#plan(row, line));
  }

  /** Keeps the entry's path for it at once, so that the order of the list decides who gets one. */
  #plan(entry: Entry, line: number): () => Promise<void> {
    const url = new URL(entry.url);
    let route: string[] = [];
    try {
      route = routeTo(this.#settings.root, url);
      this.#claims.add(route, line);
      return () => this.#save(entry, route, line);
    } catch (error) {
      const message = `Cannot download ${shown(url)} (line ${line}): ${reasonOf(error)}`;
      return () => this.#fail(route.at(-1) ?? shown(url), message);
    }
  }

  #queue(job: () => Promise<void>): void {
    const { pool, signal } = this.#settings;
    pool.add(() => signal.aborted ? Promise.resolve() : job());
  }

  async #save(entry: Entry, route: readonly string[], line: number): Promise<void> {
    const [url, path] = [new URL(entry.url), route.at(-1)!];
    const { reporter, signal } = this.#settings;
    try {
      await refuseLinks(route);
      // The listed size may be stale, so it only starts the bar off.
      const options = { progress: reporter.progress, signal, total: entry.size ?? null };
      const { bytes, status } = await download(url, path, options);
      await reporter.outcome({ path, bytes, status });
    } catch (error) {
      if (signal.aborted) return;
      const { literal } = entry;
      const isLiteral = literal && isMissing(error) &&
        await probe(literal.url, { signal }).then(() => true, () => false);
      if (isLiteral) await this.#plan(literal, line)();
      else await this.#fail(path, explain(error, url, literal ? undefined : entry.size));
    }
  }

  #fail(path: string, message: string, isQuiet = this.#settings.isQuiet): Promise<void> {
    if (!isQuiet) warn(message);
    return this.#settings.reporter.outcome({ path, bytes: 0, status: "error" });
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
