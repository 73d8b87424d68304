// What the built-in columns need beyond a snapshot. It is looked up by snapshot, so that a user's column can call a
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

const contexts = new WeakMap<Snapshot, Context>();

export function setContext(snapshot: Snapshot, context: Context): void {
  contexts.set(snapshot, context);
}

export function contextOf(snapshot: Snapshot): Context {
  return contexts.get(snapshot) ??
    { skin: skinsOf().unicode, units: unitsOf(), unicode: true, time: Date.now(), resumed: 0, reached: 0 };
}
