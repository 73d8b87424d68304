import type { Meter } from "./meter.ts";
import { isByteUnit, knownTotal } from "./options.ts";
import { hasEnded, type Outcome } from "./snapshot.ts";

interface Child {
  readonly meter: Meter;
  readonly outcome: Outcome | undefined;
  readonly options: { readonly unit?: unknown };
  sync(): void;
}

export interface Sum {
  current: number;
  /** `NaN` while one part is unknown. */
  total: number;
  excludedFromRate: number;
  /** The part of the total that ended children have left undone. */
  abandoned: number;
  /** Whether any child has a total or a count. */
  hasAmounts: boolean;
  /** Whether any child is known to count bytes, and whether any is known to count something else. */
  hasBytes: boolean;
  hasItems: boolean;
  /** Numbers of children. */
  added: number;
  ended: number;
  failed: number;
  stopped: number;
}

function add(sum: Sum, { meter, outcome, options: { unit } }: Child): void {
  const { current, total, state } = meter;
  sum.current += current;
  sum.total += total ?? (hasEnded(state) ? current : NaN);
  sum.excludedFromRate += meter.excludedFromRate - meter.impliedWork;
  sum.abandoned += hasEnded(state) ? Math.max(0, (total ?? 0) - current) : meter.abandoned;
  sum.hasAmounts ||= total !== undefined || current > 0;
  if (isByteUnit(unit)) sum.hasBytes = true;
  // A function may format bytes.
  else if (unit !== undefined && typeof unit !== "function") sum.hasItems = true;
  sum.added++;
  if (outcome) sum.ended++;
  if (outcome === "failure") sum.failed++;
  if (outcome === "stopped") sum.stopped++;
}

/** Bars that are added up. Those that have ended are kept only as a sum, so that they can be freed. */
export class Children<Model extends Child> {
  readonly unended: Set<Model> = new Set();
  /** Whether the parent has taken its unit from one of them. */
  hasGivenUnit = false;
  #wasCounted: boolean | undefined;
  readonly #ended: Sum = {
    current: 0,
    total: 0,
    excludedFromRate: 0,
    abandoned: 0,
    hasAmounts: false,
    hasBytes: false,
    hasItems: false,
    added: 0,
    ended: 0,
    failed: 0,
    stopped: 0,
  };

  /** Takes in a child that has ended. One that was removed does not count. */
  noteEnded(child: Model, counts: boolean): void {
    if (this.unended.delete(child) && counts) add(this.#ended, child);
  }

  sum(): Sum {
    const sum = { ...this.#ended };
    for (const child of this.unended) {
      child.sync();
      add(sum, child);
    }
    return sum;
  }

  /**
   * Sets a parent's numbers. If there are no amounts to add up, they say how many children have run to their end.
   * Returns the unit that they are in.
   */
  sumInto(meter: Meter, unit: unknown): unknown {
    const { current, total, excludedFromRate, abandoned, hasAmounts, hasBytes, hasItems, added, ended, stopped } = this
      .sum();
    const isMixed = hasBytes && hasItems && (unit === undefined || this.hasGivenUnit);
    // A number of children must not be shown in the unit of their work.
    const isCounted = isMixed || (!hasAmounts && !this.hasGivenUnit && !isByteUnit(unit) && typeof unit !== "function");
    if (isCounted) {
      Object.assign(meter, { current: ended - stopped, total: added, excludedFromRate: 0, abandoned: stopped });
    } else Object.assign(meter, { current, total: knownTotal(total), excludedFromRate, abandoned });
    if (isCounted !== (this.#wasCounted ?? isCounted)) meter.restartRate();
    this.#wasCounted = isCounted;
    return isMixed ? undefined : unit;
  }

  /** How a parent ends that ends with them. */
  outcome(): Outcome {
    return this.#ended.failed > 0 ? "failure" : this.#ended.stopped > 0 ? "stopped" : "success";
  }
}
