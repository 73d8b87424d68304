/** Where a bar is in its life. */
export type BarState = "waiting" | "running" | "paused" | "done" | "aborted";

/**
 * How a bar has ended. The first three are the state `"done"`, and the others `"aborted"`. `"stopped"` is an abort that
 * is not the bar's own failure, such as by a signal, its parent or its group, or by a loop that was left early.
 */
export type Outcome = "success" | "warning" | "skipped" | "failure" | "stopped";

/** A bar at one moment. What is not known is `undefined`. */
export interface Snapshot {
  /** The label, as it was given. */
  readonly label: string;
  /** The message, or the reason for an abort. */
  readonly message: string;
  /** Where the bar is in its life. */
  readonly state: BarState;
  /** How the bar has ended; `undefined` until it has. */
  readonly outcome?: Outcome | undefined;
  /** The work done. */
  readonly current: number;
  /** The work in all. */
  readonly total: number | undefined;
  /** From 0 to 1, and past 1 only with `overflow`. */
  readonly ratio: number | undefined;
  /** Seconds spent running. */
  readonly elapsed: number;
  /** Units per second; once the bar has ended, the average. */
  readonly rate: number | undefined;
  /** Seconds to go. */
  readonly remaining: number | undefined;
  /** The user's own fields. */
  readonly data: Readonly<Record<string, unknown>>;
}

export function hasEnded(state: BarState): boolean {
  return state === "done" || state === "aborted";
}
