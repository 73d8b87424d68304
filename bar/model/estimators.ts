import { checkFunction } from "../../internal/check.ts";
import { Ewma } from "./ewma.ts";

/** Works out a bar's speed. Each bar has one of its own. */
export interface Estimator {
  /**
   * Takes the work done and the seconds spent so far, and returns units per second, or `undefined` if it is too early.
   * Neither number ever falls: resumed work, pauses and steps backward are left out. It is called for each snapshot,
   * and up to 20 times a second while the bar advances.
   */
  sample(work: number, seconds: number): number | undefined;
}

const MEDIAN_WINDOWS = 15;

/** The median speed of the latest windows, each at least a second long and ended by a step. */
class Median implements Estimator {
  #rates: number[] = [];
  #work = 0;
  #start = 0;
  #span = 1;

  sample(work: number, seconds: number): number | undefined {
    const span = seconds - this.#start;
    if (work > this.#work && span >= 1) {
      this.#rates = [...this.#rates.slice(1 - MEDIAN_WINDOWS), (work - this.#work) / span];
      [this.#work, this.#start, this.#span] = [work, seconds, span];
    }
    if (this.#rates.length === 0) return average(work, seconds);
    const missed = Math.min(MEDIAN_WINDOWS, Math.max(0, Math.floor((seconds - this.#start) / this.#span) - 1));
    const rates = [...this.#rates, ...Array<number>(missed).fill(0)].slice(-MEDIAN_WINDOWS).sort((a, b) => a - b);
    return (rates[(rates.length - 1) >> 1]! + rates[rates.length >> 1]!) / 2;
  }
}

export function average(work: number, seconds: number): number | undefined {
  return work > 0 && seconds > 0 ? work / seconds : undefined;
}

export const ESTIMATORS: Readonly<Record<"ewma" | "average" | "median", () => Estimator>> = {
  ewma: () => new Ewma(),
  average: () => ({ sample: average }),
  median: () => new Median(),
};

/** Makes an estimator. What the user's own throws goes to `report`. */
export function createEstimator(
  choice: keyof typeof ESTIMATORS | (() => Estimator),
  report: (error: unknown, origin: object) => void,
): Estimator {
  if (typeof choice === "string") return ESTIMATORS[choice]();
  const own = choice();
  checkFunction("create estimator", "its sample", own?.sample);
  return {
    sample(work, seconds) {
      try {
        return own.sample(work, seconds);
      } catch (error) {
        report(error, choice);
      }
    },
  };
}
