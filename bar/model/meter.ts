import { type BarState, hasEnded, type Snapshot } from "./snapshot.ts";
import { average, type Estimator, SHORTEST_SPAN } from "./estimators.ts";

/** Milliseconds since 1970, from a source that never runs backward. */
export function steadyClock(): number {
  return ORIGIN + performance.now();
}

const ORIGIN = performance.timeOrigin;
/** The most steps between two glances at the clock, each of which costs as much as 30 steps do. */
const LONGEST_STRIDE = 24;
/** Glances in a row that lengthen the stride by one, so that a short burst earns none. */
const QUICK_GLANCES = 32;
/** Milliseconds between two looks, from which on the steps are slow. */
const SLOW = 2;

/** A bar's numbers: how far it is, for how long it has run, and how fast it goes. */
export class Meter {
  current = 0;
  total: number | undefined;
  state: BarState = "waiting";
  /** A step may be simply added while it stays below `limit` and {@linkcode isQuick} holds. */
  limit = -Infinity;
  /** Work done before this bar began. */
  resumed = 0;
  /** How far the attempts before a retry came. */
  reached = 0;
  /** The part of `current` that says nothing about speed. */
  excludedFromRate = 0;
  readonly now: () => number;
  #estimator: Estimator;
  #banked = 0;
  #since = 0;
  #sampledAt = 0;
  #lookedAt = 0;
  /** What `Date.now` gave at the last look. It is the cheapest clock there is. */
  #millisecond = NaN;
  #glances = 0;
  #countdown = 0;

  constructor(now: () => number, estimator: Estimator) {
    this.now = now;
    this.#estimator = estimator;
  }

  get work(): number {
    return this.current - this.excludedFromRate;
  }

  elapsed(time: number): number {
    return (this.#banked + (this.state === "running" ? Math.max(0, time - this.#since) : 0)) / 1000;
  }

  rate(time: number): number | undefined {
    const seconds = this.elapsed(time);
    const rate = hasEnded(this.state) ? average(this.work, seconds) : this.#estimator.sample(this.work, seconds);
    return Number.isFinite(rate) && rate! >= 0 ? rate : undefined;
  }

  /** The numbers of a snapshot. With `overflow`, the ratio may pass 1. */
  read(overflow: boolean): Omit<Snapshot, "label" | "message" | "data"> {
    const { state, current, total } = this;
    const time = this.now();
    const share = total === undefined ? (state === "done" ? 1 : undefined) : total === 0 ? 1 : current / total;
    const ratio = share === undefined || overflow ? share : Math.min(1, share);
    const rate = this.rate(time);
    const seconds = state === "aborted" || total === undefined ? NaN : Math.max(0, total - current) / (rate ?? NaN);
    const remaining = state === "done" ? 0 : Number.isFinite(seconds) ? seconds : undefined;
    return { state, current, total, ratio, elapsed: this.elapsed(time), rate, remaining };
  }

  enter(state: BarState): void {
    const time = this.now();
    this.#banked = this.elapsed(time) * 1000;
    this.#since = time;
    this.state = state;
  }

  /** Goes to `value`. The distance counts toward the speed only if `isWork`, and forward, and the clock runs. */
  moveTo(value: number, isWork: boolean): void {
    if (!isWork || value < this.current || this.state !== "running") this.excludedFromRate += value - this.current;
    this.current = value;
  }

  /** Whether this step comes so soon after the last look that it needs none. */
  isQuick(): boolean {
    return this.#countdown-- > 0 || this.#glance();
  }

  #glance(): boolean {
    this.#countdown = 0;
    if (Date.now() !== this.#millisecond) return false;
    if (this.#glances < QUICK_GLANCES * LONGEST_STRIDE) this.#glances++;
    this.#countdown = (this.#glances / QUICK_GLANCES) | 0;
    return true;
  }

  /** Reads the clock, and samples the speed. */
  look(): void {
    const time = this.now();
    // The user's clock may stand still and then jump, so it is read at every step.
    if (this.now === steadyClock) this.#millisecond = Date.now();
    if (time - this.#lookedAt >= SLOW) this.#glances = 0;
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
      this.excludedFromRate =
      this.resumed =
      this.#banked =
        0;
    this.#since = this.now();
    this.#estimator = estimator;
  }
}
