// What the built-in columns need beyond a snapshot. It travels on the snapshot, so that a user's column can call a
// built-in one with the snapshot alone.

import type { Snapshot } from "../model/snapshot.ts";
import { type ResolvedTheme, resolveTheme } from "./resolved_theme.ts";
import { type Units, unitsOf } from "./units.ts";

/** All that a line depends on, other than the snapshot and the template. */
export interface Context {
  readonly theme: ResolvedTheme;
  readonly units: Units;
  readonly unicode: boolean;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly deadline?: number;
  /** Work done before the bar began. */
  readonly resumed: number;
  /** How far the attempts before a retry came. */
  readonly reached: number;
}

const CONTEXT = Symbol("context");

type Carrier = Snapshot & { [CONTEXT]?: Context };

export function setContext(snapshot: Carrier, context: Context): void {
  snapshot[CONTEXT] = context;
}

export function contextOf(snapshot: Carrier): Context {
  return snapshot[CONTEXT] ??
    { theme: resolveTheme().unicode, units: unitsOf(), unicode: true, time: Date.now(), resumed: 0, reached: 0 };
}
