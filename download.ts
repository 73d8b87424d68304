/**
 * A resumable download with a bar. On Deno it needs `--allow-net`, `--allow-read` and `--allow-write`.
 *
 * ```ts no-run
 * import { download } from "@konsoru/core/download";
 * const { status, size } = await download("https://example.com/file.zip", "out/file.zip");
 * ```
 *
 * @module
 */

export { download, type DownloadOptions, probe, type ProbeOptions, type ProbeResult } from "./download/download.ts";
export { DownloadError } from "./download/errors.ts";
export type { DownloadResult } from "./download/transfer.ts";
