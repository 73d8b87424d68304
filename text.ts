/**
 * Measures, cuts, wraps and formats text that may hold escape sequences. Widths are terminal cells per grapheme
 * cluster, by Unicode 17.0.
 *
 * ```ts
 * import { truncate, visibleLength } from "@konsoru/core/text";
 * visibleLength(truncate("\x1b[1m日本語のテキスト\x1b[22m", 7)); // 7
 * ```
 *
 * @module
 */

export { sanitize, stripAnsi } from "./ansi/sanitize.ts";
export { humanSize, humanTime, type TimeStyle } from "./text/human.ts";
export { type Alignment, pad, sliceAnsi, truncate, type TruncateOptions } from "./text/slice.ts";
export { visibleLength } from "./text/width.ts";
export { wrapAnsi, type WrapOptions } from "./text/wrap.ts";
