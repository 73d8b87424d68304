// What the built-in columns need beyond a snapshot. It travels on the snapshot, so that a user's column can call a
// built-in one with the snapshot alone.

import type { Styler } from "../../style.ts";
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
  readonly deadline?: number | undefined;
  /** Work done before the bar began. */
  readonly resumed: number;
  /** How far the attempts before a retry came. */
  readonly reached: number;
  /**
   * The style of the column that is being rendered. The bar and the spinner put it inside their own colour, so that it
   * wins.
   */
  tint: Styler | undefined;
}

const CONTEXT = Symbol("context");

type Carrier = Snapshot & { [CONTEXT]?: Context };

export function setContext(snapshot: Carrier, context: Context): void {
  snapshot[CONTEXT] = context;
}

export function contextOf(snapshot: Carrier): Context {
  return snapshot[CONTEXT] ??
    {
      theme: resolveTheme().unicode,
      units: unitsOf(),
      unicode: true,
      time: Date.now(),
      resumed: 0,
      reached: 0,
      tint: undefined,
    };
}

/** What `render` gives while the context has this tint. */
export function tinted(snapshot: Snapshot, tint: Styler | undefined, render: () => string): string {
  const context = contextOf(snapshot);
  const outer = context.tint;
  context.tint = tint ?? outer;
  try {
    return render();
  } finally {
    context.tint = outer;
  }
}
