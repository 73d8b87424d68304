import type { Output } from "../../terminal/output.ts";
import type { FormatOptions } from "../format/options.ts";
import type { Snapshot } from "../model/snapshot.ts";
import type { ProgressMode } from "./mode.ts";

/** The bar options that a group reads. */
export interface RowOptions extends FormatOptions {
  priority?: number;
}

/** `ProgressOptions` describes each. */
export interface GroupOptions {
  output: Output | null;
  mode?: ProgressMode;
  interval?: number;
  delay?: number;
  captureConsole?: boolean;
  hideCursor?: boolean;
  muteInput?: boolean;
  taskbar?: boolean;
  sort?: (a: Snapshot, b: Snapshot) => number;
  defaults?: RowOptions;
  signal?: AbortSignal;
  now?: () => number;
  onError?: (error: unknown) => void;
}
