/**
 * Progress bars for streams, loops and tasks.
 *
 * ```ts no-run
 * import { ProgressStream } from "@konsoru/core/bar";
 * const response = await fetch("https://example.com/file.zip");
 * await response.body!.pipeThrough(new ProgressStream({ response })).pipeTo(new WritableStream());
 * ```
 *
 * @module
 */

export { Bar } from "./bar/bar.ts";
export type { ProgressMode, ProgressOptions } from "./bar/display/options.ts";
export type { Column, ColumnLike, ColumnOptions } from "./bar/look/column.ts";
/** Each template field as a function that takes its options, and the wrappers `when`, `onDone` and `onAbort`. */
export * as columns from "./bar/look/columns.ts";
export type { Show } from "./bar/look/default_template.ts";
export { type Spinner, type SpinnerName, spinners } from "./bar/look/spinners.ts";
export type { Template } from "./bar/look/template.ts";
export { type Theme, type ThemeColors, type ThemeName, themes } from "./bar/look/themes.ts";
export type { Unit } from "./bar/look/units.ts";
export type { BarOptions, Ending } from "./bar/options.ts";
export { Progress, type TrackOptions } from "./bar/progress.ts";
export type { BarState, Snapshot } from "./bar/snapshot.ts";
export type { Estimator } from "./bar/state/estimators.ts";
export type { AttachedBar, BarHandle } from "./bar/state/shared.ts";
export { ProgressStream, type ProgressStreamOptions } from "./bar/stream.ts";
export { track } from "./bar/track.ts";
