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

export { download } from "./download/download.ts";
export { DownloadError } from "./download/error.ts";
export type { DownloadOptions, DownloadResult } from "./download/options.ts";
export { probe, type ProbeOptions, type ProbeResult } from "./download/probe.ts";
