/**
 * Standard output and error, what they can show, and outputs that make any text safe for them.
 *
 * ```ts
 * import { stdout } from "@konsoru/core/terminal";
 * stdout.write(`${stdout.size()?.columns ?? "no"} columns, colour level ${stdout.colorLevel}\n`);
 * ```
 *
 * @module
 */

export type { Size } from "./runtime/runtime.ts";
export type { ColorLevel } from "./style/colors.ts";
export { type NodeWritable, passThrough, safeOutput, toOutput } from "./terminal/adapt.ts";
export type { Output, OutputOptions } from "./terminal/output.ts";
export { type StandardOutput, stderr, stdout } from "./terminal/standard.ts";
