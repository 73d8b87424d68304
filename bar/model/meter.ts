// A bar's own numbers.

import { runningClock } from "./clock.ts";
import { average, History, type Rule, ruleOf, RULES, SHORTEST_SPAN, type Speeds } from "./estimators.ts";
import { type BarState, hasEnded, type ModelOptions, type Snapshot } from "./types.ts";

/** The most steps in a row that skip the clock, if they are all of one size. One read costs as much as 50 steps. */
const MOST_SKIPS = 80;
/** After this many reads of the clock in a quick loop, one more step skips it. So a short burst skips none. */
const READS_FOR_A_SKIP = 16;
/** Milliseconds between two steps, from which on the loop is slow and every step reads the clock. */
const SLOW = 2;
/** Reading the clock this many times costs about as much as a frame. */
const READS_FOR_A_FRAME = 2000;

/** How far a bar is, for how long it has run, and how fast it goes. */
export class Meter {
  current = 0;
  total: number | undefined;
  state: BarState = "waiting";
  /** Work done before this bar began. */
  resumed = 0;
  /** How far the attempts before a reset came. */
  reached = 0;
  /** The part of `current` that says nothing about speed. */
  excludedFromRate = 0;
  /** Work that only a parent's speed counts: that of the attempts before a reset, and what finishing has added. */
  extraWork = 0;
  /** The part of the total that will never be done. */
  abandoned = 0;
  readonly #now: () => number;
  readonly #report: (error: unknown, origin: object) => void;
  #estimator: NonNullable<ModelOptions["estimator"]> = "ewma";
  #rule: Rule = RULES.ewma;
  #history = new History();
  /** Where the history's work and time count from, and where they were at the last sample. */
  #startWork = 0;
  #startSeconds = 0;
  #sampledWork = 0;
  #sampledSeconds = 0;
  /** Milliseconds that it ran for before the time `#since`. */
  #earlierTime = 0;
  #since = 0;
  #steppedAt = 0;
  #askedRuleAt = 0;
  /** What `Date.now`, the cheapest clock, gave at the last full step. */
  #millisecond = NaN;
  #quickReads = 0;
  /** The count from which on every step is a full one. */
  #limit = -Infinity;
  /** The count that is 1% ahead of the screen. From there on, no step skips the clock. */
  #lagLimit = -Infinity;
  /** The count at which a step next reads the clock. It is never past the two limits. */
  #nextRead = -Infinity;
  #stepsSinceFrame = 0;

  constructor(now: () => number, report: (error: unknown, origin: object) => void) {
    this.#now = now;
    this.#report = report;
  }

  get work(): number {
    return this.current - this.excludedFromRate;
  }

  /** The numbers of a snapshot. With `overflow`, the ratio may pass 1. */
  read(overflow: boolean): Omit<Snapshot, "label" | "message" | "outcome" | "data"> {
    const { state, current, total } = this;
    const elapsed = this.#elapsed(this.#now());
    const share = total === undefined ? (state === "done" ? 1 : undefined) : total === 0 ? 1 : current / total;
    const ratio = share === undefined || overflow ? share : Math.min(1, share);
    const { rate, longTermRate = rate }: Speeds = hasEnded(state)
      ? { rate: average(this.work, elapsed) }
      : this.#speeds(elapsed);
    const left = Math.max(0, (total ?? NaN) - current - this.abandoned) / (amount(longTermRate) ?? NaN);
    const remaining = state === "done" ? 0 : state === "aborted" ? undefined : amount(left);
    return { state, current, total, ratio, elapsed, rate: amount(rate), remaining };
  }

  #elapsed(time: number): number {
    // The clock steps back after Ctrl-Z, perhaps to before a bar that has just started.
    this.#since = Math.min(this.#since, time);
    return (this.#earlierTime + (this.state === "running" ? time - this.#since : 0)) / 1000;
  }

  #speeds(elapsed: number): Speeds {
    this.sample(elapsed);
    return this.#rule(this.#history, this.work - this.#startWork, Math.max(0, elapsed - this.#startSeconds));
  }

  /** Adds the work done so far to the history. */
  sample(seconds: number = this.#elapsed(this.#now())): void {
    const { work } = this;
    // A child has left the sum, or the process turns out to have been stopped. The margins are for rounding.
    if (work < this.#sampledWork * (1 - 1e-9) || seconds < this.#sampledSeconds - 0.1) {
      return this.restartSpeed(seconds);
    }
    this.#sampledWork = work;
    this.#sampledSeconds = seconds;
    this.#history.add(work - this.#startWork, Math.max(0, seconds - this.#startSeconds));
  }

  useEstimator(estimator: ModelOptions["estimator"] = this.#estimator): void {
    this.#rule = typeof estimator === "string" ? RULES[estimator] : ruleOf(estimator, this.#report);
    this.#estimator = estimator;
  }

  /** Forgets the speed so far. */
  restartSpeed(seconds: number = this.#elapsed(this.#now())): void {
    this.#history = new History();
    this.#startWork = this.#sampledWork = this.work;
    this.#startSeconds = this.#sampledSeconds = seconds;
    this.useEstimator();
  }

  /** A bar that runs again has not really stopped, so the time since its ending counts. */
  enter(state: BarState): void {
    if (!hasEnded(this.state)) {
      const time = this.#now();
      this.#earlierTime = this.#elapsed(time) * 1000;
      this.#since = time;
    }
    this.state = state;
  }

  /** Goes to `value`. The distance counts toward the speed only if `isWork`, and forward, and the clock runs. */
  moveTo(value: number, isWork: boolean): void {
    if (!isWork || value < this.current || this.state !== "running") {
      this.excludedFromRate += value - this.current;
      this.#lagLimit = this.#nextRead = -Infinity;
    }
    this.current = value;
  }

  setTotal(total: number | undefined): void {
    if (total !== this.total) this.#lagLimit = this.#nextRead = -Infinity;
    this.total = total;
  }

  /** Makes every step to `limit` or more a full one. */
  setLimit(limit: number): void {
    this.#limit = limit;
    this.#nextRead = -Infinity;
  }

  /** Whether the step to the count `next` comes so soon after the last full step that it need only be added. */
  isQuick(next: number): boolean {
    return next < this.#nextRead || this.#readClock(next);
  }

  #readClock(next: number): boolean {
    if (!(next < this.#limit) || Date.now() !== this.#millisecond) return false;
    if (next >= this.#lagLimit) return ++this.#stepsSinceFrame < READS_FOR_A_FRAME;
    const skips = Math.min(MOST_SKIPS, ++this.#quickReads / READS_FOR_A_SKIP);
    this.#nextRead = Math.min(this.#limit, this.#lagLimit, next + skips * (next - this.current));
    this.#stepsSinceFrame += skips + 1;
    return true;
  }

  /**
   * Takes a full step: reads the clock, and samples the speed. Returns true if a frame now, which would let the loop
   * skip the clock again, costs less than reading the clock at each step.
   */
  step(value: number): boolean {
    this.moveTo(value, true);
    const time = this.#now();
    // The user's clock may stand still and then jump, so it is read at every step.
    if (this.#now === runningClock) this.#millisecond = Date.now();
    if (time - this.#steppedAt >= SLOW) this.#quickReads = this.#stepsSinceFrame = 0;
    this.#steppedAt = time;
    if (typeof this.#estimator === "function" && Math.abs(time - this.#askedRuleAt) >= SHORTEST_SPAN * 1000) {
      this.#askedRuleAt = time;
      this.#speeds(this.#elapsed(time));
    } else this.sample(this.#elapsed(time));
    const wantsFrame = value >= this.#lagLimit && this.#stepsSinceFrame >= READS_FOR_A_FRAME;
    if (wantsFrame) this.#stepsSinceFrame = 0;
    return wantsFrame;
  }

  /** The screen has the present count. */
  noteShown(): void {
    this.#lagLimit = this.current + (this.total ?? this.current) / 100;
    this.#stepsSinceFrame = 0;
  }

  /** Takes the count up to the total. With `isLikelyWork`, a parent takes the rest as done in the time that it ran. */
  fill(isLikelyWork: boolean): void {
    const rest = Math.max(0, (this.total ?? 0) - this.current);
    // A bar that has counted only a small part has more likely ended early.
    if (isLikelyWork && this.state === "running" && (this.work === 0 || rest <= this.work)) this.extraWork += rest;
    this.moveTo(Math.max(this.current, this.total ?? 0), false);
  }

  /** Starts again from nothing. */
  reset(): void {
    this.reached = Math.max(this.reached, this.current);
    this.extraWork += this.work;
    this.moveTo(0, false);
    this.excludedFromRate = this.resumed = this.abandoned = 0;
    this.#earlierTime = 0;
    this.#since = this.#now();
    this.restartSpeed(0);
  }
}

function amount(value: number | undefined): number | undefined {
  return value! >= 0 && value! < Infinity ? value : undefined;
}
