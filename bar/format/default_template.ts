// The default line. Each number is padded to the widest that it can become, so that nothing shifts as it changes.

import { humanTime } from "../../text/human.ts";
import { pad } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../model/snapshot.ts";
import { type BuiltInColumn, contextOf, PRIORITY, TRAITS } from "./column.ts";
import * as columns from "./columns.ts";
import { drawBar, drawMark, drawSpinner, fixedWidth } from "./fill.ts";
import { type ParsedTemplate, parseTemplate } from "./template.ts";
import type { Units } from "./units.ts";

/** Which parts the default template has. All but `data` are shown unless set to false. */
export interface Show {
  /** The percentage. */
  percent?: boolean;
  /** The work done, and the total. */
  counts?: boolean;
  /** The work in a second. */
  speed?: boolean;
  /** The time to go; the time spent, once the bar has ended or where it has no total. */
  time?: boolean;
  /** Each key of the bar's `data`, as in `ok=4980 bad=20`. The default is false. */
  data?: boolean;
}

const BAR_CELLS = 40;
/** A longer label is cut before a number is dropped. */
const LABEL_CELLS = 20;
/** Seconds for one item, past which the work has stalled. */
const SLOWEST = 100 * 86400;

/** Nothing has been counted, and nothing says that anything will be. */
function isUncounted({ total, current }: Pick<Snapshot, "total" | "current">): boolean {
  return total === undefined && current === 0;
}

function hasRatio(snapshot: Snapshot): boolean {
  return snapshot.ratio !== undefined && !isUncounted(snapshot);
}

function isCountingDown({ total, state }: Snapshot): boolean {
  return total !== undefined && !hasEnded(state);
}

/** Whether a bar has no amount to show. One that counts bytes shows 0B from the start. */
export function isSpinner(numbers: Pick<Snapshot, "total" | "current">, units: Units): boolean {
  return isUncounted(numbers) && units.widest === 0;
}

function amount(value: number, units: Units): string {
  const text = units.number(value);
  return units.isCount && value >= 1000 ? text.replace(/\B(?=(\d{3})+\b)/g, ",") : text;
}

function counts(snapshot: Snapshot): string {
  const { current, total } = snapshot;
  const { units } = contextOf(snapshot);
  if (total === undefined) {
    const width = Math.max(units.widest, "9,999".length) + visibleLength(units.noun(Infinity));
    return pad(amount(current, units) + units.noun(current), width, "right");
  }
  const all = amount(total, units);
  return `${pad(amount(current, units), Math.max(units.widest, visibleLength(all)), "right")}/${all}${
    units.noun(total)
  }`;
}

/** Slow work reads better as the time for each item. */
function pace(rate: number | undefined, units: Units): string {
  if (rate === undefined) return "--/s";
  if (!units.isCount || rate >= 0.95 || rate < 1 / SLOWEST) return `${units.speed(rate)}/s`;
  const seconds = 1 / rate;
  const time = seconds < 9.95 ? `${seconds.toFixed(1)}s` : humanTime(Math.round(seconds)).replace(/(?<=\D)0\D$/, "");
  return `${time}/${units.noun(1).trim() || "item"}`;
}

function speed(snapshot: Snapshot): string {
  const { units } = contextOf(snapshot);
  const isIdle = snapshot.state === "waiting" || snapshot.state === "paused";
  return pad(isIdle ? "" : pace(snapshot.rate, units), Math.max(units.widest, "999.9K".length) + "/s".length, "right");
}

const MARK: BuiltInColumn = {
  render: (each) => (each.total === undefined ? drawSpinner : drawMark)(each),
  priority: PRIORITY.mark,
};

function label(): BuiltInColumn {
  return { ...columns.label(), [TRAITS]: { shortens: "label", shrinksTo: LABEL_CELLS } };
}

function join(parts: (BuiltInColumn | false)[]): ParsedTemplate {
  return parseTemplate(parts.filter((part) => part !== false).flatMap((part, index) => index ? [" ", part] : [part]));
}

function spinnerLine(show: Show): ParsedTemplate {
  const elapsed = columns.elapsed({ style: "faint" });
  const time: BuiltInColumn = { ...elapsed, render: (each) => each.state === "waiting" ? "" : elapsed.render(each, 0) };
  return { ...join([MARK, label(), columns.message(), show.time !== false && time]), standsAlone: true };
}

function barLine(show: Show, hasBar: boolean): ParsedTemplate {
  const remain = columns.remain();
  const elapsed = columns.elapsed();
  const percent = columns.percent();
  const time = (snapshot: Snapshot) => (isCountingDown(snapshot) ? remain : elapsed).render(snapshot, 0);
  return join([
    MARK,
    label(),
    hasBar && {
      ...columns.bar(),
      render: (each, width) => isUncounted(each) ? "" : drawBar(each, width),
      [TRAITS]: { fixedWidth: (each) => hasRatio(each) ? fixedWidth(each) : 0, maxWidth: BAR_CELLS },
    },
    show.percent !== false && {
      ...percent,
      render: (each) => hasRatio(each) ? pad(percent.render(each, 0), "100.0%".length, "right") : "",
    },
    show.counts !== false && { render: counts, priority: PRIORITY.count, align: "right" },
    show.speed !== false && { render: speed, priority: PRIORITY.speed, align: "right", style: "faint" },
    show.time !== false && {
      ...remain,
      // From 100 days up, the hours would not fit.
      render: (each) => each.state === "waiting" ? "" : time(each).replace(/(?<=\d{3}d).*/, ""),
      minWidth: "59m59s".length,
    },
    show.time !== false && {
      render: (each) => isCountingDown(each) && each.state !== "waiting" ? "left" : "",
      minWidth: "left".length,
      priority: PRIORITY.extra,
      style: "faint",
    },
    { ...columns.message(), [TRAITS]: { shortens: "message", isOwnLine: true } },
  ]);
}

const built = new Map<number, ParsedTemplate>();

export function defaultTemplate(
  show: Show,
  { hasBar, isSpinner }: Record<"hasBar" | "isSpinner", boolean>,
): ParsedTemplate {
  const parts = [show.percent, show.counts, show.speed, show.time, hasBar, isSpinner];
  const key = parts.reduce((bits, part) => 2 * bits + Number(part !== false), 0);
  if (!built.has(key)) built.set(key, { ...isSpinner ? spinnerLine(show) : barLine(show, hasBar), key: `\0${key}` });
  return built.get(key)!;
}
