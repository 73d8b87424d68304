import { checkOptions } from "../internal/check.ts";
import type { BarOptions } from "../bar/bar.ts";
import { mergeOptions } from "../bar/model/options.ts";
import { byteUnitOf, startBar } from "../bar/progress.ts";
import { labelOfAddress } from "../bar/response.ts";
import { processWide } from "../runtime/current.ts";
import { followLinks } from "../runtime/files.ts";
import { onAbort } from "../runtime/listeners.ts";
import type { Undo } from "../runtime/runtime.ts";
import { publicPartOf } from "./address.ts";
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
 * Saves an address as a file, with a bar. It skips a file that is there and up to date, goes on from a partial one,
 * and retries a transfer that breaks or stalls. The file at `path` is only ever replaced by a whole one.
 *
 * A wrong argument throws. A failure rejects with a {@linkcode DownloadError}, and an abort of the signal or
 * of the bar with its reason.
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
  const { headers: given, retries, timeout, fetch, checksum, force = false, progress, ...own } = options;
  const [parsed, headers, target] = [checkUrl(ACTION, url), checkHeaders(ACTION, given), checkPath(path)];
  const address = publicPartOf(parsed);
  const look = mergeOptions<BarOptions>({ label: labelOfAddress(address), unit: byteUnitOf(progress) }, own);
  // The last byte is not the end: the file has yet to be put in place.
  const bar = startBar({ ...look, current: 0, autoFinish: false, ...(progress && { progress }) });
  // A bar that its parent has finished no longer hears the caller's signal.
  const { signal, unlisten } = anyOf([own.signal, bar.signal]);
  const { message } = bar.snapshot();
  const onWait = (reason?: string) => bar.update({ message: reason ? `retrying: ${reason}` : message });

  async function save(file: string): Promise<DownloadResult> {
    const source = new Source(parsed, { headers, signal, timeout, fetch, name: target });
    const store = await Store.at(file, { address, signal });
    const transfer = new Transfer(source, store, bar, { checksum: checksum?.toLowerCase(), force });
    return await persist(transfer, { retries, signal, onWait }).finally(() => store.close());
  }

  return exclusively(target, async () => {
    const file = await followLinks(target);
    return await (file === target ? save(file) : exclusively(file, () => save(file)));
  }).then((result) => {
    // A total that the caller gave was only a guess.
    if (bar.total !== undefined) bar.update({ total: result.size });
    if (result.status === "skipped") bar.finish(bar.snapshot().message || "skipped", { outcome: "skipped" });
    else bar.finish();
    return result;
  }, (error: unknown) => {
    signal.throwIfAborted();
    bar.abort(reasonOf(error));
    throw toDownloadError(ACTION, address, error);
  }).finally(unlisten);
}

/** `AbortSignal.any` would leave a trace of every download on a signal that lives long. */
function anyOf(signals: readonly (AbortSignal | undefined)[]): { signal: AbortSignal; unlisten: Undo } {
  const controller = new AbortController();
  const undos = signals.map((signal) => {
    if (signal?.aborted) controller.abort(signal.reason);
    return onAbort(signal, (reason) => controller.abort(reason));
  });
  return { signal: controller.signal, unlisten: () => undos.forEach((undo) => undo()) };
}

async function exclusively<T>(path: string, write: () => Promise<T>): Promise<T> {
  const busy = processWide("downloads@1", () => new Set<string>());
  if (busy.has(path)) throw new Fault(`another download is writing ${path}`, { code: "EBUSY" });
  busy.add(path);
  return await write().finally(() => busy.delete(path));
}
