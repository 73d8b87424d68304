// Tells a lasting change of pace from a burst or a lull. An average would take many samples to follow a large change.

/** Samples in a row that are all far faster, or all far slower, than the speed before them. */
export interface Streak {
  readonly isFast: boolean;
  /** The speed before it. */
  readonly usualRate: number;
  /** The work that was done in one cycle of steps and pauses before it. */
  readonly usualWork: number;
  work: number;
  seconds: number;
  samples: number;
}

/** How many times faster or slower than usual a sample of a streak is. */
const FAR = 8;
const SAMPLES = 3;
/** Seconds from which on a phase is no part of a rhythm. */
const LONGEST_PHASE = 5;

export class PaceWatch {
  #streak: Streak | undefined;
  /** The streak that was last taken for a new pace. It goes on counting while that pace lasts. */
  #phase: Streak | undefined;
  /** The work of the last fast phase, and the seconds of the last slow one, that did not last. */
  #burst = 0;
  #lull = 0;

  /** Takes a sample, and returns the streak if that is now known to be a new pace. */
  add(work: number, seconds: number, usual: { rate: number; cycle: number }): Streak | undefined {
    const ratio = work / seconds / (this.#streak?.usualRate ?? usual.rate);
    const isFast = ratio > 1;
    const isFar = ratio > FAR || ratio < 1 / FAR;
    if (this.#streak && (!isFar || isFast !== this.#streak.isFast)) {
      this.#remember(this.#streak);
      this.#streak = undefined;
    } else if (isFar) {
      this.#streak ??= {
        isFast,
        usualRate: usual.rate,
        usualWork: usual.rate * usual.cycle,
        work: 0,
        seconds: 0,
        samples: 0,
      };
    }
    const streak = this.#streak ?? this.#phase;
    if (!streak) return undefined;
    streak.work += work;
    streak.seconds += seconds;
    if (streak === this.#phase || ++streak.samples < SAMPLES) return undefined;
    if (isFast ? !this.#outdoesBursts(streak.work, streak.usualWork) : streak.seconds < 2 * this.#lull) {
      return undefined;
    }
    if (this.#phase) this.#remember(this.#phase);
    this.#streak = undefined;
    return this.#phase = streak;
  }

  /** The speed of a fast streak that is too young to have three samples, with the work since the last sample. */
  earlyRate(work: number, seconds: number, usual: { rate: number; cycle: number }): number | undefined {
    const streak = this.#streak?.isFast ? this.#streak : undefined;
    work += streak?.work ?? 0;
    const rate = work / (seconds + (streak?.seconds ?? 0));
    const isFar = Number.isFinite(rate) && rate > FAR * (streak?.usualRate ?? usual.rate);
    return isFar && this.#outdoesBursts(work, streak?.usualWork ?? usual.rate * usual.cycle) ? rate : undefined;
  }

  #outdoesBursts(work: number, usualWork: number): boolean {
    return work > 3 * Math.max(usualWork, this.#burst);
  }

  #remember({ isFast, work, seconds }: Streak): void {
    if (isFast) this.#burst = seconds < LONGEST_PHASE ? work : 0;
    else this.#lull = seconds < LONGEST_PHASE ? seconds : 0;
  }
}
