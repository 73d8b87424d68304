// Simulated work, and how far each estimator's speed is from the true one.

import { Bar } from "../mod.ts";

export interface Trace {
  /** The true units per second. */
  speed(second: number): number;
  /** The seconds for which work is held back, before it arrives all at once. `chance` is from 0 to 1. */
  gap(chance: number): number;
}

export const TRACES: Record<string, Trace> = {
  "steady": { speed: () => 1e6, gap: () => 0.1 },
  "a burst each 2 s": { speed: () => 1e6, gap: () => 2 },
  "bursts up to 5 s apart": { speed: () => 1e6, gap: (chance) => 5 * chance },
  "slows to a quarter": { speed: (second) => second < 120 ? 4e6 : 1e6, gap: () => 0.1 },
  "speeds up fourfold": { speed: (second) => second < 120 ? 1e6 : 4e6, gap: () => 0.1 },
  "slows a thousandfold": { speed: (second) => second <= 120 ? 1e9 : 1e6, gap: () => 0.1 },
  "speeds up a thousandfold": { speed: (second) => second <= 120 ? 1e6 : 1e9, gap: () => 0.1 },
};

const ESTIMATORS = ["ewma", "median", "average"] as const;
/** The most that one look counts for. Without it, the instant after a large change would outweigh all the rest. */
const WORST = 10;
const [FIRST_SECOND, LAST_SECOND, LOOKS_IN_A_SECOND] = [10, 300, 10];

function meanError({ speed, gap }: Trace, estimator: typeof ESTIMATORS[number]): number {
  let [second, held, releases, sum] = [0, 0, 0, 0];
  // Multiples of the golden ratio spread evenly over 0 to 1, and are the same in every run.
  const nextGap = () => gap(++releases * 0.618034 % 1);
  let due = nextGap();
  const bar = new Bar({ estimator, now: () => second * 1000 });
  for (let look = 1; look <= LAST_SECOND * LOOKS_IN_A_SECOND; look++) {
    second = look / LOOKS_IN_A_SECOND;
    held += speed(second) / LOOKS_IN_A_SECOND;
    if (second >= due - 1e-9) {
      bar.advance(held);
      [held, due] = [0, second + nextGap()];
    }
    const { rate = 0 } = bar.snapshot();
    if (second > FIRST_SECOND) sum += Math.min(WORST, Math.abs(rate / speed(second) - 1));
  }
  return sum / ((LAST_SECOND - FIRST_SECOND) * LOOKS_IN_A_SECOND);
}

/** Each estimator's mean error, as a share of the true speed. */
export function estimateErrors(trace: Trace): Record<string, number> {
  return Object.fromEntries(ESTIMATORS.map((estimator) => [estimator, meanError(trace, estimator)]));
}
