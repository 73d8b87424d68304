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

export { Bar, type BarOptions } from "./bar/bar.ts";
export type { ProgressMode } from "./bar/render/mode.ts";
export type { RenderOptions } from "./bar/render/preview.ts";
export type { Column, ColumnLike, ColumnOptions } from "./bar/format/column.ts";
/** Each template field as a function that takes its options, and the wrappers `when`, `onDone` and `onAbort`. */
export * as columns from "./bar/format/columns.ts";
export type { Show } from "./bar/format/default_template.ts";
export {
  type Spinner,
  type SpinnerName,
  spinners,
  type Theme,
  type ThemeColors,
  type ThemeName,
  themes,
} from "./bar/format/themes.ts";
export type { Template } from "./bar/format/template.ts";
export type { Unit } from "./bar/format/units.ts";
export type { Ending } from "./bar/format/options.ts";
export { Progress, type ProgressOptions, type TrackOptions } from "./bar/progress.ts";
export type { BarState, Outcome, Snapshot } from "./bar/model/types.ts";
export type { Estimator } from "./bar/model/estimators.ts";
export type { AttachedBar, BarHandle } from "./bar/model/threads.ts";
export { ProgressStream, type ProgressStreamOptions, trackResponse } from "./bar/stream.ts";
export { track } from "./bar/track.ts";
export type { Step, StepsOptions } from "./bar/steps.ts";
export type { LiveText } from "./bar/live_text.ts";
export type { MapContext, MapOptions } from "./bar/map.ts";
