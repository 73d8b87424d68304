// Decides which fields a line keeps, and how many cells each gets. Numbers only.

import { PRIORITY } from "./column.ts";

export interface Claim {
  readonly kind: "fixed" | "flexible" | "label" | "message";
  readonly priority: number;
  /** The cells that it would like; `Infinity` for all that are left. */
  readonly wanted: number;
  /** The cells down to which it shrinks before any field is dropped, where that differs from the rule for its kind. */
  readonly shrinksTo: number | undefined;
  /** The user's `minWidth`. */
  readonly least: number;
  readonly gap: number;
  /** The cells of the text around it. */
  readonly frame: number;
}

/** One step in giving way: the least that each kind may shrink to, and the priority below which fields are dropped. */
interface Stage {
  readonly flexible: number;
  readonly label: number;
  readonly message: number;
  readonly dropsBelow: number;
}

/** A flexible field's cells where the line has no limit. */
const UNLIMITED_FLEXIBLE = 20;
const STAGES: readonly Stage[] = [
  { flexible: 8, label: Infinity, message: 16, dropsBelow: PRIORITY.bar },
  { flexible: 5, label: 12, message: 8, dropsBelow: PRIORITY.label },
  { flexible: 1, label: 2, message: 2, dropsBelow: Infinity },
];

function floorOf(claim: Claim, stage: Stage): number {
  const isFirst = stage === STAGES[0];
  if (isFirst && claim.shrinksTo !== undefined) return Math.min(claim.wanted, claim.shrinksTo);
  if (claim.kind === "fixed" || (isFirst && claim.kind === "flexible" && claim.wanted < Infinity)) return claim.wanted;
  const least = isFirst || claim.kind === "flexible" ? claim.least : 0;
  return Math.min(claim.wanted, Math.max(least, stage[claim.kind]));
}

function spareCells(kept: readonly Claim[], stage: Stage, width: number): number {
  return kept.reduce(
    (spare, claim, index) => spare - floorOf(claim, stage) - claim.frame - (index && claim.gap),
    width,
  );
}

/** Drops fields from `kept` until the rest fit, and returns the stage at which they do. */
function giveWay(kept: Claim[], width: number): Stage {
  for (const stage of STAGES) {
    while (spareCells(kept, stage, width) < 0 && kept.length > 1) {
      const lowest = kept.reduce((lowest, claim) => claim.priority <= lowest.priority ? claim : lowest);
      if (lowest.priority >= stage.dropsBelow) break;
      kept.splice(kept.indexOf(lowest), 1);
    }
    if (spareCells(kept, stage, width) >= 0) return stage;
  }
  return STAGES.at(-1)!;
}

/** The cells of each claim that is kept. The sum can pass `width` only without `trim`, or for a single field. */
export function shareWidth<T extends Claim>(claims: readonly T[], width: number, trim: boolean): Map<T, number> {
  const kept = [...claims];
  const stage = trim ? giveWay(kept, width) : { ...STAGES[0]!, message: Infinity };
  const cells = new Map(kept.map((claim) => [claim, floorOf(claim, stage)]));
  let spare = Math.max(0, spareCells(kept, stage, width));
  for (const kind of ["label", "message", "flexible"]) {
    // The modest ones first, so that what they do not take is shared among the others.
    const growing = kept.filter((claim) => claim.kind === kind).sort((a, b) => a.wanted - b.wanted || 0);
    growing.forEach((claim, index) => {
      const wanted = claim.wanted === Infinity && width === Infinity ? UNLIMITED_FLEXIBLE : claim.wanted;
      const more = Math.max(0, Math.min(wanted - cells.get(claim)!, Math.ceil(spare / (growing.length - index))));
      cells.set(claim, cells.get(claim)! + more);
      spare -= more;
    });
  }
  return cells;
}
