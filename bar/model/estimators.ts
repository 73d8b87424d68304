// Works out a bar's speed from one history of samples.

import { checkFunction } from "../../internal/check.ts";

/** Works out a bar's speed. Each bar has one of its own. */
export interface Estimator {
  /**
   * Takes the work done and the seconds spent so far, and returns units per second, or `undefined` if it is too early.
   * Neither number ever falls: resumed work, pauses and steps backward are left out. It is called for each snapshot,
   * and up to 20 times a second while the bar advances.
   */
  sample(work: number, seconds: number): number | undefined;
}

/** Units per second. */
export interface Speeds {
  /** The speed to show. */
  readonly rate?: number | undefined;
  /** The speed that gives the time left, if that is another. */
  readonly longTermRate?: number;
}

interface Sample {
  work: number;
  readonly seconds: number;
  /** The longest wait for a step since the sample before. */
  wait: number;
}

/** The work between an earlier sample and the latest. */
interface Window {
  readonly work: number;
  readonly span: number;
  readonly longestWait: number;
  /** The time from which a lack of steps is a stall. */
  readonly stallsAt: number;
}

/** The sample that is farthest from the straight line between two others, and how far: as work, and as seconds. */
type Bend = Readonly<Record<"index" | "work" | "span", number>>;

/** Seconds below which a speed is mostly noise. */
export const SHORTEST_SPAN = 0.05;
/** A window has at least this many seconds and samples, unless the speed has changed since. */
const RECENT_SECONDS = 5;
const RECENT_SAMPLES = 8;
/** A new speed needs this many samples, and has to stand out from the noise by this factor. */
const CHANGE_SAMPLES = 3;
const CHANGE_FACTOR = 2.5;
/** Seconds. A smaller bend is an error of rounding. */
const ROUNDING = 1e-4;
const MEDIAN_WINDOWS = 15;

/** Samples of the work done. Older ones are thinned out, so that a year of steps leaves only a few hundred. */
export class History {
  #samples: Sample[] = [{ work: 0, seconds: 0, wait: 0 }];
  #thinsAt = 64;
  #longestWait = 0;
  /** The second longest wait. One that has come twice is a part of the work's rhythm, such as a rate limit. */
  #usualWait = 0;
  /** The windows for the speed to show and for the time left, until the next sample. */
  #windows: Record<"short" | "long", Window> | undefined;

  get size(): number {
    return this.#samples.length;
  }

  add(work: number, seconds: number): void {
    const samples = this.#samples;
    const last = samples.at(-1)!;
    if (work <= last.work) return;
    this.#windows = undefined;
    if (seconds <= last.seconds && last.work > 0) last.work = work;
    else this.#push({ work, seconds, wait: seconds - last.seconds });
    if (samples.length >= this.#thinsAt) this.#thin(seconds);
  }

  #push(sample: Sample): void {
    this.#samples.push(sample);
    this.#usualWait = Math.max(this.#usualWait, Math.min(sample.wait, this.#longestWait));
    this.#longestWait = Math.max(this.#longestWait, sample.wait);
  }

  /** Drops each sample whose neighbours are closer to each other than an eighth of their age. */
  #thin(now: number): void {
    const samples = this.#samples;
    const kept: Sample[] = this.#samples = [];
    this.#longestWait = this.#usualWait = 0;
    samples.forEach((sample, index) => {
      const next = samples[index + 1];
      const isNeeded = index === 0 || !next || next.seconds - kept.at(-1)!.seconds >= (now - next.seconds) / 8;
      if (isNeeded) this.#push(sample);
      else next.wait = Math.max(next.wait, sample.wait);
    });
    this.#thinsAt = kept.length + 32;
  }

  /** The speeds of the last few seconds, and of the last third of the run. Neither looks past a change of speed. */
  recent(seconds: number): Speeds {
    if (this.size < 2 || seconds < SHORTEST_SPAN) return {};
    const { short, long } = this.#windows ??= this.#chooseWindows();
    // The speed that is shown has to fall to nothing in a stall, while the time left should only grow with it.
    const fade = Math.exp(-Math.max(0, seconds - short.stallsAt) / Math.max(RECENT_SECONDS, short.span));
    return { rate: speedOf(short, seconds) * fade, longTermRate: speedOf(long, seconds) };
  }

  /** The median speed of the latest windows, each of a second or more, and long enough to even out bursts. */
  median(seconds: number): number | undefined {
    const samples = this.#samples;
    const least = Math.max(1, 4 * this.#usualWait);
    let end = samples.at(-1)!;
    if (end.seconds < least) return average(end.work, seconds);
    const stalled = Math.floor((seconds - end.seconds) / Math.max(least, end.wait)) - 1;
    const speeds = Array<number>(Math.max(0, Math.min(MEDIAN_WINDOWS, stalled))).fill(0);
    for (let index = samples.length - 2; index >= 0 && speeds.length < MEDIAN_WINDOWS; index--) {
      const start = samples[index]!;
      if (end.seconds - start.seconds < least) continue;
      speeds.push((end.work - start.work) / (end.seconds - start.seconds));
      end = start;
    }
    speeds.sort((a, b) => a - b);
    return (speeds[(speeds.length - 1) >> 1]! + speeds[speeds.length >> 1]!) / 2;
  }

  #chooseWindows(): Record<"short" | "long", Window> {
    const samples = this.#samples;
    const last = samples.length - 1;
    let start = this.#startOf(Math.max(RECENT_SECONDS, samples[last]!.seconds / 3, 20 * this.#usualWait));
    // The speed has changed at a bend that is far sharper than any bend on either side of it.
    for (let bend = this.#bend(start, last); last - bend.index >= CHANGE_SAMPLES;) {
      const isFarSharperThan = ({ work, span }: Bend) =>
        work * CHANGE_FACTOR < bend.work && span * CHANGE_FACTOR < bend.span;
      if (bend.span < ROUNDING || !isFarSharperThan(this.#bend(start, bend.index))) break;
      const after = this.#bend(bend.index, last);
      if (!isFarSharperThan(after)) break;
      start = bend.index;
      bend = after;
    }
    const recent = Math.max(start, this.#startOf(RECENT_SECONDS));
    const long = this.#windowFrom(start);
    // A window that is little more than one outage says nothing about the speed to come.
    const isOutage = long.longestWait > long.span / 2;
    return { short: this.#windowFrom(recent), long: isOutage ? this.#windowFrom(this.#startOf(2 * long.span)) : long };
  }

  /** The index of the sample that starts a window of at least `span` seconds. */
  #startOf(span: number): number {
    const samples = this.#samples;
    const latest = samples.at(-1)!.seconds - span;
    let index = Math.max(0, samples.length - 1 - RECENT_SAMPLES);
    while (index > 0 && samples[index]!.seconds > latest) index--;
    return index;
  }

  #bend(from: number, to: number): Bend {
    const samples = this.#samples;
    const first = samples[from]!;
    const speed = (samples[to]!.work - first.work) / (samples[to]!.seconds - first.seconds);
    let index = to;
    let work = 0;
    for (let each = from + 1; each < to; each++) {
      const distance = Math.abs(samples[each]!.work - first.work - speed * (samples[each]!.seconds - first.seconds));
      if (!(distance > work)) continue;
      index = each;
      work = distance;
    }
    return { index, work, span: work && work / speed };
  }

  #windowFrom(start: number): Window {
    const samples = this.#samples;
    const first = samples[start]!;
    const last = samples[samples.length - 1]!;
    let wait = 0;
    for (let at = start + 1; at < samples.length; at++) if (samples[at]!.wait > wait) wait = samples[at]!.wait;
    return {
      work: last.work - first.work,
      span: last.seconds - first.seconds,
      longestWait: wait,
      stallsAt: last.seconds + 1.5 * wait,
    };
  }
}

function speedOf({ work, span, stallsAt }: Window, seconds: number): number {
  return work / (span + Math.max(0, seconds - stallsAt));
}

export function average(work: number, seconds: number): number | undefined {
  return work > 0 && seconds > 0 ? work / seconds : undefined;
}

/** What an estimator's name, or the user's function, stands for. */
export type Rule = (history: History, work: number, seconds: number) => Speeds;

export const RULES: Readonly<Record<"ewma" | "average" | "median", Rule>> = {
  ewma: (history, _, seconds) => history.recent(seconds),
  average: (_, work, seconds) => ({ rate: average(work, seconds) }),
  median: (history, _, seconds) => ({ rate: history.median(seconds) }),
};

/** The rule for an estimator of the user's own. What that throws goes to `report`. */
export function ruleOf(create: () => Estimator, report: (error: unknown, origin: object) => void): Rule {
  const estimator = create();
  checkFunction("create estimator", "its sample", estimator?.sample);
  return (_, work, seconds) => {
    try {
      return { rate: estimator.sample(work, seconds) };
    } catch (error) {
      report(error, create);
      return {};
    }
  };
}
