import { type BarState, hasEnded, type Snapshot } from "./snapshot.ts";
import { runningClock } from "./clock.ts";
import { average, type Estimator } from "./estimators.ts";
import { SHORTEST_SPAN } from "./ewma.ts";

/** The most steps between two glances at the clock, each of which costs as much as 30 steps do. */
const LONGEST_STRIDE = 32;
/** Glances in a row that lengthen the stride by one, so that a short burst earns none. */
const QUICK_GLANCES = 32;
/** Milliseconds between two looks, from which on the steps are slow. */
const SLOW = 2;
const START = { work: 0, seconds: 0 };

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
  /** What finishing has added to the count. A parent takes it as work, done in the time that this bar ran. */
  impliedWork = 0;
  /** The part of the total that will never be done. */
  abandoned = 0;
  readonly now: () => number;
  #createEstimator: () => Estimator;
  /** Where the estimator's work and time count from. */
  #origin = START;
  #lastSample = START;
  #estimator: Estimator;
  #banked = 0;
  #since = 0;
  #sampledAt = 0;
  #lookedAt = 0;
  /** What `Date.now` gave at the last look. It is the cheapest clock there is. */
  #millisecond = NaN;
  #glances = 0;
  #countdown = 0;

  constructor(now: () => number, createEstimator: () => Estimator) {
    this.now = now;
    this.#createEstimator = createEstimator;
    this.#estimator = createEstimator();
  }

  get work(): number {
    return this.current - this.excludedFromRate;
  }

  elapsed(time: number): number {
    // The clock steps back after a stop, perhaps to before a bar that has just started.
    this.#since = Math.min(this.#since, time);
    return (this.#banked + (this.state === "running" ? time - this.#since : 0)) / 1000;
  }

  rate(time: number): number | undefined {
    const seconds = this.elapsed(time);
    const rate = hasEnded(this.state) ? average(this.work, seconds) : this.#sample(this.work, seconds);
    return Number.isFinite(rate) && rate! >= 0 ? rate : undefined;
  }

  #sample(work: number, seconds: number): number | undefined {
    // A child has left the sum, or the process turns out to have been stopped. The margin is for rounding.
    if (work < this.#lastSample.work * (1 - 1e-9) || seconds < this.#lastSample.seconds - 0.1) this.restartRate();
    else this.#lastSample = { work, seconds };
    return this.#estimator.sample(work - this.#origin.work, Math.max(0, seconds - this.#origin.seconds));
  }

  /** The numbers of a snapshot. With `overflow`, the ratio may pass 1. */
  read(overflow: boolean): Omit<Snapshot, "label" | "message" | "outcome" | "data"> {
    const { state, current, total } = this;
    const time = this.now();
    const share = total === undefined ? (state === "done" ? 1 : undefined) : total === 0 ? 1 : current / total;
    const ratio = share === undefined || overflow ? share : Math.min(1, share);
    const rate = this.rate(time);
    const seconds = state === "aborted" || total === undefined
      ? NaN
      : Math.max(0, total - current - this.abandoned) / (rate ?? NaN);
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
    if (this.now === runningClock) this.#millisecond = Date.now();
    if (time - this.#lookedAt >= SLOW) this.#glances = 0;
    this.#lookedAt = time;
    if (Math.abs(time - this.#sampledAt) < SHORTEST_SPAN * 1000) return;
    this.#sampledAt = time;
    this.rate(time);
  }

  /** Takes the count up to the total. With `isLikelyWork`, see {@linkcode impliedWork}. */
  fill(isLikelyWork: boolean): void {
    const rest = Math.max(0, (this.total ?? 0) - this.current);
    // A bar that has counted only a small part has more likely ended early.
    if (isLikelyWork && this.state === "running" && (this.work === 0 || rest <= this.work)) this.impliedWork = rest;
    this.moveTo(this.current + rest, false);
  }

  useEstimator(createEstimator: () => Estimator): void {
    this.#estimator = createEstimator();
    this.#createEstimator = createEstimator;
  }

  /** Forgets the speed so far. */
  restartRate(): void {
    this.#estimator = this.#createEstimator();
    this.#origin = this.#lastSample = { work: this.work, seconds: this.elapsed(this.now()) };
  }

  /** Starts again from nothing. */
  retry(): void {
    this.reached = Math.max(this.reached, this.current);
    this.current =
      this.excludedFromRate =
      this.resumed =
      this.#banked =
        0;
    this.#since = this.now();
    this.restartRate();
    this.#origin = this.#lastSample = START;
  }
}
