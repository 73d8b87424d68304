import { checkFunction } from "../../internal/check.ts";

/** Works out a bar's speed. Each bar has one of its own. */
export interface Estimator {
  /**
   * Takes the work done and the seconds spent so far, and returns units per second, or `undefined` if it is too early.
   * Neither number ever falls: resumed work, pauses and steps backward are left out. It is called for each snapshot, and
   * up to 20 times a second while the bar advances.
   */
  sample(work: number, seconds: number): number | undefined;
}

/** Seconds between samples, below which a speed is mostly noise. */
export const SHORTEST_SPAN = 0.05;
/** The time constant for steady work, in seconds. Two stages of it are within 0.5% of a new speed after 30 s. */
const MEMORY = 4;
/** Seconds of steady work after which a rhythm of bursts is forgotten. */
const RHYTHM_MEMORY = 15;
const MEDIAN_WINDOWS = 15;

/** Two exponential averages in a row, which smooth bursts far better than one that is as quick. */
type Stages = readonly [first: number, second: number];

/** The stages after `input` has held for `span` time constants. */
function decay([first, second]: Stages, input: number, span: number): Stages {
  const left = Math.exp(-span);
  return [input + (first - input) * left, input + (second - input + (first - input) * span) * left];
}

class Ewma implements Estimator {
  #rate: Stages = [0, 0];
  /** The same average of a constant 1. Dividing by it removes the pull toward the 0 that the stages start from. */
  #weight: Stages = [0, 0];
  #work = 0;
  #movedAt = 0;
  #samples = 0;
  #meanGap = 0;
  #longGap = Infinity;
  #longGapAt = -Infinity;
  /** A long gap that has come twice, and so is this work's rhythm and no stall. */
  #rhythm = 0;

  sample(work: number, seconds: number): number | undefined {
    if (work > this.#work && seconds - this.#movedAt >= SHORTEST_SPAN) this.#record(work, seconds);
    if (this.#samples === 0) return undefined;
    const stalled = Math.max(0, seconds - this.#movedAt - 2 * Math.max(this.#rhythm, this.#meanGap));
    // By the memory of early in the stall, or a burst at the start would outweigh a far longer silence.
    const span = stalled / this.#memory(this.#movedAt + stalled / 3);
    return decay(this.#rate, 0, span)[1] / decay(this.#weight, 1, span)[1];
  }

  #memory(seconds: number): number {
    // Short at first, or a slow start, such as the wait for a connection, would weigh on for seconds.
    return Math.max(Math.min(MEMORY, seconds / 3), 1.5 * this.#rhythm, 3 * this.#meanGap);
  }

  #record(work: number, seconds: number): void {
    const gap = seconds - this.#movedAt;
    if (gap >= this.#longGap / 2 || seconds - this.#longGapAt > Math.min(2 * this.#longGap, RHYTHM_MEMORY)) {
      this.#rhythm = this.#samples === 0 ? 0 : Math.min(gap, this.#longGap);
      this.#longGap = gap;
      this.#longGapAt = seconds;
    }
    const span = gap / this.#memory(seconds);
    this.#rate = decay(this.#rate, (work - this.#work) / gap, span);
    this.#weight = decay(this.#weight, 1, span);
    this.#meanGap += (gap - this.#meanGap) / Math.min(++this.#samples, 10);
    this.#work = work;
    this.#movedAt = seconds;
  }
}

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
    return (rates[(rates.length - 1) >> 1] + rates[rates.length >> 1]) / 2;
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
