import { hasEnded } from "./snapshot.ts";
import type { Meter } from "./meter.ts";

interface Member {
  readonly meter: Meter;
  sync(): void;
}

export interface Sum {
  current: number;
  /** `NaN` while one part is unknown. */
  total: number;
  excludedFromRate: number;
  hasFailure: boolean;
}

function add(sum: Sum, { current, total, excludedFromRate, state }: Meter): void {
  sum.current += current;
  sum.total += total ?? (hasEnded(state) ? current : NaN);
  sum.excludedFromRate += excludedFromRate;
  sum.hasFailure ||= state === "aborted";
}

/** Bars that are added up. Those that have ended are kept only as a sum, so that they can be freed. */
export class Children<Child extends Member> {
  readonly unended: Set<Child> = new Set();
  readonly #ended: Sum = { current: 0, total: 0, excludedFromRate: 0, hasFailure: false };

  /** Takes in a child that has ended. One that was removed does not count. */
  noteEnded(child: Child, counts: boolean): void {
    if (this.unended.delete(child) && counts) add(this.#ended, child.meter);
  }

  sum(): Sum {
    const sum = { ...this.#ended };
    for (const child of this.unended) {
      child.sync();
      add(sum, child.meter);
    }
    return sum;
  }
}
