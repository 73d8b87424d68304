import {
  type Check,
  checkBoolean,
  checkChoice,
  checkFinite,
  checkFunction,
  checkLimit,
  checkOptions,
  type Checks,
  checkSignal,
} from "../internal/check.ts";
import { type NodeWritable, toOutput } from "../terminal/adapt.ts";
import { checkOutput, type Output } from "../terminal/output.ts";
import { stderr } from "../terminal/standard.ts";
import { BAR_CHECKS, type BarOptions } from "./bar.ts";
import type { Snapshot } from "./model/snapshot.ts";
import { MODES, type ProgressMode } from "./render/mode.ts";

/** Where and how a group of bars is shown. */
export interface ProgressOptions {
  /** An output or a Node writable stream. The default is `stderr`. With `null`, nothing at all is written. */
  output?: Output | NodeWritable | null;
  /** The default is `"auto"`, which the variable `KONSORU_PROGRESS` decides where it is set. */
  mode?: ProgressMode;
  /** Milliseconds between frames; 80 by default. With `Infinity`, only `refresh`, `log` and the end draw. */
  interval?: number;
  /** Milliseconds before a bar appears. One that ends sooner shows nothing. */
  delay?: number;
  /** Keep what `console`, the standard streams, children and workers write clear of the bars. True by default. */
  captureConsole?: boolean;
  /** Hide the cursor while bars are live. */
  hideCursor?: boolean;
  /** Discard what is typed while bars are live, so that Enter cannot shift them. Ctrl-C and Ctrl-Z still work. */
  muteInput?: boolean;
  /** Show overall progress on the tab or in the taskbar. */
  taskbar?: boolean;
  /** The most tasks that run at once, and the default for each `map`. */
  concurrency?: number;
  /** Orders bars of equal priority, as for `Array.prototype.sort`. It costs a snapshot of every bar in each frame. */
  sort?: (a: Snapshot, b: Snapshot) => number;
  /** Options for each bar. */
  defaults?: BarOptions;
  /** Aborts every bar, and any that is added later. */
  signal?: AbortSignal;
  /** The clock, in milliseconds. */
  now?: () => number;
  /** Takes the first error of each column, callback or output of yours. Without it, they are printed above the bars. */
  onError?: (error: unknown) => void;
}

function isNodeWritable(value: unknown): value is NodeWritable {
  const { write, size, colorLevel } = Object(value);
  return typeof write === "function" && size === undefined && colorLevel === undefined;
}

/** One output for each stream, so that two groups on it share their rows. */
const outputs = new WeakMap<NodeWritable, Output>();

export function outputOf(given: ProgressOptions["output"]): Output | null {
  if (given === undefined) return stderr;
  if (!isNodeWritable(given)) return given;
  if (!outputs.has(given)) outputs.set(given, toOutput(given));
  return outputs.get(given)!;
}

const checkTime: Check = (action, name, value) => value === Infinity || checkFinite(action, name, value, 0);

export const PROGRESS_CHECKS: Checks<ProgressOptions> = {
  output: (action, name, output) => output === null || isNodeWritable(output) || checkOutput(action, name, output),
  mode: (action, name, mode) => checkChoice(action, name, mode, MODES),
  interval: checkTime,
  delay: checkTime,
  captureConsole: checkBoolean,
  hideCursor: checkBoolean,
  muteInput: checkBoolean,
  taskbar: checkBoolean,
  concurrency: (action, name, most) => checkLimit(action, name, most, 1),
  sort: checkFunction,
  defaults: (action, name, defaults) => checkOptions(action, defaults, BAR_CHECKS, name),
  signal: checkSignal,
  now: checkFunction,
  onError: checkFunction,
};
