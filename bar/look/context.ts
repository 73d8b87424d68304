// What the built-in columns need beyond a snapshot. It travels on the snapshot, so that a user's column can call a
// built-in one with the snapshot alone.

import type { Snapshot } from "../snapshot.ts";
import { type Skin, skinsOf } from "./skin.ts";
import { type Units, unitsOf } from "./units.ts";

export interface Context {
  readonly skin: Skin;
  readonly units: Units;
  readonly unicode: boolean;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly deadline?: number;
  readonly resumed: number;
  readonly reached: number;
}

const CONTEXT = Symbol("context");

type Carrier = Snapshot & { [CONTEXT]?: Context };

export function setContext(snapshot: Carrier, context: Context): void {
  snapshot[CONTEXT] = context;
}

export function contextOf(snapshot: Carrier): Context {
  return snapshot[CONTEXT] ??
    { skin: skinsOf().unicode, units: unitsOf(), unicode: true, time: Date.now(), resumed: 0, reached: 0 };
}
