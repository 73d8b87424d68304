// Simulated work, and how far each estimator's speed and time left are from the truth.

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

/** When each item of a job is done, in seconds, and when its speed changes for good, if it does. */
export interface Job {
  times: number[];
  changesAt?: number;
}

/** Gives numbers from 0 to 1. */
type Random = () => number;

const exponential = (random: Random) => -Math.log(1 - random());

/** Items that are done one after the other. The speed changes with the item at the index `change`. */
function inTurn(count: number, cost: (index: number) => number, change = 0): Job {
  let time = 0;
  const times = Array.from({ length: count }, (_, index) => time += cost(index));
  return { times, changesAt: times[change - 1] ?? 0 };
}

function inPool(count: number, workers: number, cost: () => number): Job {
  const times = Array.from({ length: workers }, () => inTurn(count / workers, cost).times);
  return { times: times.flat().sort((a, b) => a - b) };
}

export const JOBS: Record<string, (random: Random) => Job> = {
  "steady": (random) => inTurn(2000, () => 0.25 + 0.1 * random()),
  "bursts under a rate limit": () => inTurn(3000, (index) => index > 0 && index % 60 === 0 ? 54.1 : 0.1),
  "a pool whose jobs end in clumps": (random) => inPool(640, 16, () => 20 + random()),
  "exponential costs": (random) => inTurn(2000, () => 2 * exponential(random)),
  "heavy-tailed costs": (random) => inTurn(3000, () => 0.3 / (1 - random()) ** (1 / 1.7)),
  "rare long stalls": (random) => inTurn(6000, () => random() < 1 / 600 ? 30 : 0.2),
  "slows to a third": (random) => inTurn(2000, (index) => (0.5 + random()) * (index < 1000 ? 0.2 : 0.6), 1000),
  "speeds up threefold": (random) => inTurn(2000, (index) => (0.5 + random()) * (index < 1000 ? 0.6 : 0.2), 1000),
  "a cached start": (random) => inTurn(2000, (index) => index < 1000 ? 0.001 : 0.5 * exponential(random)),
  "a slow first item": (random) => inTurn(1000, (index) => index === 0 ? 60 : 0.2 * exponential(random)),
};

/** Is told of each item, and gives the seconds that are left. */
interface Forecaster {
  step(): void;
  secondsLeft(): number | undefined;
}

type Rule = (total: number, now: () => number) => Forecaster;

function ours(estimator: typeof ESTIMATORS[number]): Rule {
  return (total, now) => {
    const bar = new Bar({ total, estimator, now: () => now() * 1000 });
    return { step: () => bar.advance(), secondsLeft: () => bar.snapshot().remaining };
  };
}

const RULES: Record<string, Rule> = {
  ...Object.fromEntries(ESTIMATORS.map((estimator) => [estimator, ours(estimator)])),
  // The steps of the last 30 s, and at most 1,000 of them.
  rich(total, now) {
    const times: number[] = [];
    return {
      step() {
        while (times[0]! < now() - 30 || times.length > 1000) times.shift();
        times.push(now());
        total--;
      },
      secondsLeft: () => total * (times.at(-1)! - times[0]!) / (times.length - 1),
    };
  },
  // Moving averages of the items and the seconds between updates, which are at least 0.1 s apart.
  tqdm(total, now) {
    let [items, seconds, pending, updatedAt] = [0, 0, 0, 0];
    return {
      step() {
        total--;
        pending++;
        if (now() - updatedAt < 0.1) return;
        items += 0.3 * (pending - items);
        seconds += 0.3 * (now() - updatedAt - seconds);
        [pending, updatedAt] = [0, now()];
      },
      secondsLeft: () => total * seconds / items,
    };
  },
};

const [SEEDS, LOOKS] = [8, 400];

/** The mean of the logarithm of the factor by which the time left is off, over the looks at which there is one. */
function logError({ times, changesAt = 0 }: Job, rule: Rule): number {
  const end = times.at(-1)!;
  const first = Math.max(end / 10, changesAt);
  let [second, done] = [0, 0];
  const forecaster = rule(times.length, () => second);
  const errors: number[] = [];
  for (let look = 0; look <= LOOKS; look++) {
    const time = first + (end * 0.9 - first) * look / LOOKS;
    for (; times[done]! <= time; forecaster.step()) second = times[done++]!;
    second = time;
    const left = forecaster.secondsLeft();
    if (left) errors.push(Math.abs(Math.log(left / (end - time))));
  }
  return errors.reduce((sum, error) => sum + error, 0) / errors.length;
}

/**
 * How far each rule's time left is off: the geometric mean of its ratio to the truth, the larger over the smaller, less
 * 1. That is from a tenth of the run to nine tenths, and after a lasting change only from that change.
 */
export function timeLeftErrors(createJob: (random: Random) => Job): Record<string, number> {
  const jobs = Array.from({ length: SEEDS }, (_, seed) => {
    // The generator of Park and Miller.
    let state = 1 + seed * 7919;
    return createJob(() => (state = state * 48271 % 0x7fffffff) / 0x7fffffff);
  });
  const errorOf = (rule: Rule) => Math.exp(jobs.reduce((sum, job) => sum + logError(job, rule), 0) / SEEDS) - 1;
  return Object.fromEntries(Object.entries(RULES).map(([name, rule]) => [name, errorOf(rule)]));
}
