import {
  type Check,
  checkBoolean,
  checkChoice,
  checkFinite,
  checkFunction,
  checkLimit,
  type Checks,
  checkSignal,
} from "../../internal/check.ts";
import type { Snapshot } from "../model/types.ts";
import { MODES, type ProgressMode } from "./mode.ts";

/**
 * The options of `ProgressOptions`, but for the two whose types are known only to the public classes.
 *
 * @ignore
 */
export interface GroupOptions {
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
  /** Aborts every bar, and any that is added later. */
  signal?: AbortSignal;
  /** The clock, in milliseconds. */
  now?: () => number;
  /** Takes the first error of each column, callback or output of yours. Without it, they are printed above the bars. */
  onError?: (error: unknown) => void;
}

const checkTime: Check = (action, name, value) => value === Infinity || checkFinite(action, name, value, 0);

export const GROUP_CHECKS: Checks<GroupOptions> = {
  mode: (action, name, mode) => checkChoice(action, name, mode, MODES),
  interval: checkTime,
  delay: checkTime,
  captureConsole: checkBoolean,
  hideCursor: checkBoolean,
  muteInput: checkBoolean,
  taskbar: checkBoolean,
  concurrency: (action, name, most) => checkLimit(action, name, most, 1),
  sort: checkFunction,
  signal: checkSignal,
  now: checkFunction,
  onError: checkFunction,
};
