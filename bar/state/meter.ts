import { type BarState, hasEnded } from "../snapshot.ts";
import { average, type Estimator, SHORTEST_SPAN } from "./estimators.ts";

/** Milliseconds since 1970, from a source that never runs backward. */
export function steadyClock(): number {
  return ORIGIN + performance.now();
}

const ORIGIN = performance.timeOrigin;
/** The most steps between two looks at the clock, which costs as much as 30 steps do. */
const LONGEST_STRIDE = 24;
/** Quick looks in a row that lengthen the stride by one, so that a short burst earns none. */
const QUICK_LOOKS = 32;

/** A bar's numbers: how far it is, for how long it has run, and how fast it goes. */
export class Meter {
  current = 0;
  total: number | undefined;
  state: BarState = "waiting";
  /** A step may be simply added while it stays below `limit` and `countdown` has not run out. */
  limit = -Infinity;
  countdown = 0;
  /** Work done before this bar began. */
  resumed = 0;
  /** How far the attempts before a retry came. */
  reached = 0;
  /** The part of `current` that says nothing about speed. */
  unearned = 0;
  readonly now: () => number;
  #estimator: Estimator;
  #banked = 0;
  #since = 0;
  #sampledAt = 0;
  #lookedAt = 0;
  #quickLooks = 0;

  constructor(now: () => number, estimator: Estimator) {
    this.now = now;
    this.#estimator = estimator;
  }

  get work(): number {
    return this.current - this.unearned;
  }

  elapsed(time: number): number {
    return (this.#banked + (this.state === "running" ? Math.max(0, time - this.#since) : 0)) / 1000;
  }

  rate(time: number): number | undefined {
    const seconds = this.elapsed(time);
    const rate = hasEnded(this.state) ? average(this.work, seconds) : this.#estimator.sample(this.work, seconds);
    return Number.isFinite(rate) && rate! >= 0 ? rate : undefined;
  }

  enter(state: BarState): void {
    const time = this.now();
    this.#banked = this.elapsed(time) * 1000;
    this.#since = time;
    this.state = state;
  }

  /** Goes to `value`. The distance counts toward the speed only if `isWork`, and forward, and the clock runs. */
  moveTo(value: number, isWork: boolean): void {
    if (!isWork || value < this.current || this.state !== "running") this.unearned += value - this.current;
    this.current = value;
  }

  /** Reads the clock, samples the speed, and sets how many steps may pass before the next look. */
  look(): void {
    const time = this.now();
    // The user's clock may stand still and then jump, so it is read at every step.
    const isQuick = time - this.#lookedAt < 1 && this.now === steadyClock;
    this.#quickLooks = isQuick ? Math.min(this.#quickLooks + 1, QUICK_LOOKS * LONGEST_STRIDE) : 0;
    this.countdown = (this.#quickLooks / QUICK_LOOKS) | 0;
    this.#lookedAt = time;
    if (time - this.#sampledAt < SHORTEST_SPAN * 1000) return;
    this.#sampledAt = time;
    this.rate(time);
  }

  /** When {@linkcode look} last read the clock. */
  get lookedAt(): number {
    return this.#lookedAt;
  }

  useEstimator(estimator: Estimator): void {
    this.#estimator = estimator;
  }

  /** Starts again from nothing. */
  retry(estimator: Estimator): void {
    this.reached = Math.max(this.reached, this.current);
    this.current =
      this.unearned =
      this.resumed =
      this.#banked =
        0;
    this.#since = this.now();
    this.#estimator = estimator;
  }
}
