import { checkOptions } from "../internal/check.ts";
import type { Bar, BarOptions } from "../bar/bar.ts";
import { mergeOptions } from "../bar/options.ts";
import { byteUnitOf, startBar } from "../bar/progress.ts";
import { labelOfAddress } from "../bar/label.ts";
import { processWide } from "../runtime/current.ts";
import { Fault, reasonOf, toDownloadError } from "./error.ts";
import {
  ACTION,
  checkHeaders,
  checkPath,
  checkUrl,
  DOWNLOAD_CHECKS,
  type DownloadOptions,
  type DownloadResult,
} from "./options.ts";
import { persist } from "./retry.ts";
import { Source } from "./source.ts";
import { Store } from "./store.ts";
import { Transfer } from "./transfer.ts";

/**
 * Saves an address as a file, with a bar. It skips a file that is there at the right size, goes on from a partial one,
 * and retries a transfer that breaks or stalls. The file at `path` is only ever replaced by a whole one.
 *
 * A wrong argument throws. A failure rejects with a {@linkcode DownloadError}, and an abort with the signal's reason.
 *
 * ```ts no-run
 * import { download } from "@konsoru/core/download";
 * const { status, bytes, size } = await download("https://example.com/big.iso", "images/big.iso", { retries: 10 });
 * ```
 */
export function download(
  url: string | URL,
  path: string | URL,
  options: DownloadOptions = {},
): Promise<DownloadResult> {
  checkOptions(ACTION, options, DOWNLOAD_CHECKS);
  const { headers, retries = 5, timeout = 15_000, progress, ...own } = options;
  const source = new Source(checkUrl(url), { headers: checkHeaders(headers), signal: own.signal, timeout });
  const target = checkPath(path);
  const look = mergeOptions<BarOptions>({ label: labelOfAddress(source.address), unit: byteUnitOf(progress) }, own);
  // The last byte is not the end: the file has yet to be put in place.
  const bar = startBar({ ...look, current: 0, autoFinish: false, progress });

  return run(source, target, bar, retries).then((result) => {
    bar.finish(result.status === "skipped" && !bar.snapshot().message ? "skipped" : undefined);
    return result;
  }, (error: unknown) => {
    bar.abort(reasonOf(error));
    source.signal?.throwIfAborted();
    throw toDownloadError(source.address, error);
  });
}

async function run(source: Source, target: string, bar: Bar, retries: number): Promise<DownloadResult> {
  const { signal, address } = source;
  const { message } = bar.snapshot();
  const onWait = (reason?: string) => bar.update({ message: reason ? `retrying: ${reason}` : message });
  const busy = processWide("downloads@1", () => new Set<string>());
  if (busy.has(target)) throw new Fault(`another download is writing ${target}`, { code: "EBUSY" });
  busy.add(target);
  try {
    const store = await Store.at(target, address);
    const result = await persist(new Transfer(source, store, bar), { retries, signal, onWait })
      .finally(() => store.close());
    // A total that the caller gave was only a guess.
    if (bar.total !== undefined) bar.update({ total: result.size });
    return result;
  } finally {
    busy.delete(target);
  }
}
