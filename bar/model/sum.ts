// Adds up the numbers of several bars: a parent's children, or a group's bars for the taskbar.

import type { Meter } from "./meter.ts";
import { isByteUnit, type ModelOptions, type Outcome } from "./types.ts";

/** What one bar adds to a sum. From `bars` on, each number counts bars. */
const NOTHING = {
  current: 0,
  total: 0,
  work: 0,
  abandoned: 0,
  bars: 0,
  withoutTotal: 0,
  withAmounts: 0,
  inOneUnit: 0,
  withBytes: 0,
  withItems: 0,
  running: 0,
  paused: 0,
  ended: 0,
  failed: 0,
  stopped: 0,
};

type Share = typeof NOTHING;

/** What a sum reads of a bar. */
interface Part {
  readonly meter: Meter;
  readonly outcome: Outcome | undefined;
  readonly options: Pick<ModelOptions, "unit">;
  /** It was removed before it ended, so only the work that it did still counts, toward the speed. */
  readonly hasLeftSum: boolean;
  readonly sum: Sum | undefined;
}

function shareOf({ meter, outcome, options: { unit }, hasLeftSum, sum }: Part): Share {
  const { current, total, state } = meter;
  const work = meter.work + meter.extraWork;
  if (hasLeftSum) return { ...NOTHING, work };
  return {
    current,
    total: total ?? (outcome ? current : 0),
    work,
    abandoned: outcome ? Math.max(0, (total ?? 0) - current) : meter.abandoned,
    bars: 1,
    withoutTotal: +(total === undefined && !outcome),
    withAmounts: +(total !== undefined || current > 0),
    inOneUnit: +(sum ? sum.hasOneUnit : total !== undefined || current > 0 || isByteUnit(unit)),
    withBytes: +(isByteUnit(unit) || sum?.isMixed === true),
    // A function may format bytes.
    withItems: +(sum?.countsBars || (unit !== undefined && typeof unit !== "function" && !isByteUnit(unit))),
    running: +(state === "running"),
    paused: +(state === "paused"),
    ended: +!!outcome,
    failed: +(outcome === "failure"),
    stopped: +(outcome === "stopped"),
  };
}

/** Bars that are added up. One bar's change costs the same however many there are, and no bar is kept alive. */
export class Sum {
  /** Whether some of the bars count bytes and others items. */
  isMixed = false;
  /** Whether the parent shows a number of bars, since there are no amounts that can be added up. */
  countsBars = false;
  readonly #shares = new WeakMap<Part, { share: Share; unit: unknown }>();
  readonly #totals: Share = { ...NOTHING };
  /** What rounding has lost from each total. Without it, fractions that are added and taken away would drift. */
  readonly #errors: Share = { ...NOTHING };
  /** The units in use, in the order in which they came, and how many bars have each. */
  readonly #units = new Map<unknown, { unit: unknown; bars: number }>();

  has(part: Part): boolean {
    return this.#shares.has(part);
  }

  /** Adds a bar, or takes in its present numbers. */
  set(part: Part): void {
    const old = this.#shares.get(part);
    const next = { share: shareOf(part), unit: part.hasLeftSum ? undefined : part.options.unit };
    this.#shares.set(part, next);
    for (const name of Object.keys(NOTHING) as (keyof Share)[]) {
      const before = old?.share[name] ?? 0;
      if (before === next.share[name]) continue;
      this.#add(name, -before);
      this.#add(name, next.share[name]);
    }
    this.#countUnit(next.unit, 1);
    this.#countUnit(old?.unit, -1);
  }

  #add(name: keyof Share, value: number): void {
    const before = this.#totals[name];
    const after = this.#totals[name] += value;
    this.#errors[name] += Math.abs(before) > Math.abs(value) ? before - after + value : value - after + before;
  }

  #countUnit(unit: unknown, change: number): void {
    if (unit === undefined) return;
    // Each bar may have an object or a function of its own.
    const key = typeof unit === "string" ? unit : typeof unit === "function" || Object(unit).other;
    const entry = this.#units.get(key) ?? { unit, bars: 0 };
    if ((entry.bars += change) > 0) this.#units.set(key, entry);
    else this.#units.delete(key);
  }

  get(name: keyof Share): number {
    return Math.max(0, this.#totals[name] + this.#errors[name]) || 0;
  }

  /** Whether every bar counts something, and all of them the same thing. */
  get hasOneUnit(): boolean {
    const bars = this.get("bars");
    const [first] = this.#units.values();
    return bars > 0 && this.get("inOneUnit") === bars &&
      (!first || first.bars === bars || this.get("withBytes") === bars);
  }

  /** Sets a parent's numbers, and returns the unit that they are in. A unit of the parent's own comes first. */
  applyTo(meter: Meter, ownUnit: unknown): unknown {
    const [first] = this.#units.values();
    const unit = ownUnit ?? first?.unit;
    const isMixed = ownUnit === undefined && this.get("withBytes") > 0 && this.get("withItems") > 0;
    // A number of children must not be shown in the unit of their work. A noun of the parent's own may name them.
    const mayCountBars = ownUnit === undefined ? !first : !isByteUnit(unit) && typeof unit !== "function";
    const countsBars = isMixed || (mayCountBars && this.get("withAmounts") === 0);
    const current = countsBars ? this.get("ended") - this.get("stopped") : this.get("current");
    const isKnown = this.get("bars") > 0 && (countsBars || this.get("withoutTotal") === 0);
    meter.current = current;
    meter.total = isKnown ? this.get(countsBars ? "bars" : "total") : undefined;
    meter.excludedFromRate = countsBars ? 0 : current - this.get("work");
    meter.abandoned = this.get(countsBars ? "stopped" : "abandoned");
    if (countsBars !== this.countsBars) meter.restartSpeed();
    else meter.sample();
    this.isMixed = isMixed;
    this.countsBars = countsBars;
    return isMixed ? undefined : unit;
  }

  /** How a parent ends that ends with these bars. If all of them were removed, nothing has succeeded. */
  get outcome(): Outcome {
    return this.get("failed") > 0 ? "failure" : this.get("stopped") > 0 || !this.get("bars") ? "stopped" : "success";
  }
}
