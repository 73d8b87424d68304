// The default estimator: an exponentially weighted moving average, which starts again when the pace changes.

import { PaceWatch, type Streak } from "./pace_watch.ts";

/** Seconds between samples, below which a speed is mostly noise. */
export const SHORTEST_SPAN = 0.05;
/** The time constant for steady work, in seconds. Two stages of it are within 0.5% of a new speed after 30 s. */
const MEMORY = 4;
/** Seconds of steady work after which a rhythm of bursts is forgotten. */
const RHYTHM_MEMORY = 15;
/** Samples before which a spurt may just be the first of several jobs that end together. */
const SETTLED = 5;

/** Two exponential averages in a row, which smooth bursts far better than one that is as quick. */
type Stages = readonly [first: number, second: number];

/** The stages after `input` has held for `span` time constants. */
function decay([first, second]: Stages, input: number, span: number): Stages {
  const left = Math.exp(-span);
  return [input + (first - input) * left, input + (second - input + (first - input) * span) * left];
}

export class Ewma {
  #rate: Stages = [0, 0];
  /** The same average of a constant 1. Dividing by it removes the pull toward the 0 that the stages start from. */
  #weight: Stages = [0, 0];
  readonly #pace = new PaceWatch();
  /** When the present pace began. */
  #startedAt = 0;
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
    const early = this.#samples >= SETTLED &&
      this.#pace.earlyRate(work - this.#work, seconds - this.#movedAt, this.#usual());
    if (early) return early;
    const stalled = Math.max(0, seconds - this.#movedAt - 2 * Math.max(this.#rhythm, this.#meanGap));
    // By the memory of early in the stall, or a burst at the start would outweigh a far longer silence.
    const span = stalled / this.#memory(this.#movedAt + stalled / 3);
    return decay(this.#rate, 0, span)[1] / decay(this.#weight, 1, span)[1];
  }

  #usual(): { rate: number; cycle: number } {
    return { rate: this.#rate[1] / this.#weight[1], cycle: Math.max(this.#meanGap, this.#longGap) };
  }

  #memory(seconds: number): number {
    // Short at first, or a slow start, such as the wait for a connection, would weigh on for seconds.
    return Math.max(Math.min(MEMORY, (seconds - this.#startedAt) / 3), 1.5 * this.#rhythm, 3 * this.#meanGap);
  }

  #record(work: number, seconds: number): void {
    const gap = seconds - this.#movedAt;
    const newPace = this.#samples > 0 && this.#pace.add(work - this.#work, gap, this.#usual());
    if (newPace) this.#startAgain(newPace, seconds);
    else this.#average((work - this.#work) / gap, gap, seconds);
    this.#work = work;
    this.#movedAt = seconds;
  }

  #startAgain(streak: Streak, seconds: number): void {
    this.#startedAt = seconds - streak.seconds;
    this.#samples = streak.samples;
    this.#meanGap = this.#longGap = streak.seconds / streak.samples;
    this.#longGapAt = seconds;
    this.#rhythm = 0;
    this.#rate = decay([0, 0], streak.work / streak.seconds, 1);
    this.#weight = decay([0, 0], 1, 1);
  }

  #average(rate: number, gap: number, seconds: number): void {
    if (gap >= this.#longGap / 2 || seconds - this.#longGapAt > Math.min(2 * this.#longGap, RHYTHM_MEMORY)) {
      this.#rhythm = this.#samples === 0 ? 0 : Math.min(gap, this.#longGap);
      this.#longGap = gap;
      this.#longGapAt = seconds;
    }
    const span = gap / this.#memory(seconds);
    this.#rate = decay(this.#rate, rate, span);
    this.#weight = decay(this.#weight, 1, span);
    this.#meanGap += (gap - this.#meanGap) / Math.min(++this.#samples, 10);
  }
}
