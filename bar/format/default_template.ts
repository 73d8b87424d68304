// The default line. Each number is padded to the widest that it can become, so that nothing shifts as it changes.

import { pad } from "../../text/slice.ts";
import { visibleLength } from "../../text/width.ts";
import { hasEnded, type Snapshot } from "../model/snapshot.ts";
import { type BuiltInColumn, PRIORITY, TRAITS } from "./column.ts";
import * as columns from "./columns.ts";
import { contextOf } from "./context.ts";
import { drawBar, drawMark, drawSpinner, fixedWidth } from "./fill.ts";
import { type ParsedTemplate, parseTemplate } from "./template.ts";

/** Which parts the default template has. All are shown unless set to false. */
export interface Show {
  /** The percentage. */
  percent?: boolean;
  /** The work done, and the total. */
  counts?: boolean;
  /** The work in a second. */
  speed?: boolean;
  /** The time to go; the time spent, once the bar has ended or where it has no total. */
  time?: boolean;
}

/** Just a spinner: nothing has been counted, and nothing says that anything will be. */
function isUncounted({ total, current }: Snapshot): boolean {
  return total === undefined && current === 0;
}

function hasRatio(snapshot: Snapshot): boolean {
  return snapshot.ratio !== undefined && !isUncounted(snapshot);
}

function isCountingDown({ total, state }: Snapshot): boolean {
  return total !== undefined && !hasEnded(state);
}

function counts(snapshot: Snapshot): string {
  const { current, total } = snapshot;
  const { units } = contextOf(snapshot);
  if (total === undefined) {
    if (isUncounted(snapshot) && units.widest === 0) return "";
    const width = Math.max(units.widest, 4) + visibleLength(units.noun(Infinity));
    return pad(units.number(current) + units.noun(current), width, "right");
  }
  const all = units.number(total);
  return `${pad(units.number(current), Math.max(units.widest, visibleLength(all)), "right")}/${all}${
    units.noun(total)
  }`;
}

function speed(snapshot: Snapshot): string {
  const { units } = contextOf(snapshot);
  if (isUncounted(snapshot) && units.widest === 0) return "";
  const isIdle = snapshot.state === "waiting" || snapshot.state === "paused";
  const text = isIdle ? "" : `${snapshot.rate === undefined ? "--" : units.speed(snapshot.rate)}/s`;
  return pad(text, Math.max(units.widest, "999.9K".length) + "/s".length, "right");
}

function build(show: Show, hasBar: boolean): ParsedTemplate {
  const remain = columns.remain();
  const elapsed = columns.elapsed();
  const percent = columns.percent();
  const time = (snapshot: Snapshot) => (isCountingDown(snapshot) ? remain : elapsed).render(snapshot, 0);
  const parts: (BuiltInColumn | false)[] = [
    { render: (each) => (each.total === undefined ? drawSpinner : drawMark)(each), priority: PRIORITY.mark },
    columns.label(),
    hasBar && {
      ...columns.bar(),
      render: (each, width) => isUncounted(each) ? "" : drawBar(each, width),
      [TRAITS]: { fixedWidth: (each) => hasRatio(each) ? fixedWidth(each) : 0 },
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
      render: (each) => isCountingDown(each) && each.state !== "waiting" ? "left" : hasRatio(each) ? "    " : "",
      priority: PRIORITY.extra,
      style: "faint",
    },
    { ...columns.message(), [TRAITS]: { shortens: "message", isSteady: true } },
  ];
  return parseTemplate(parts.filter((part) => part !== false).flatMap((part, index) => index ? [" ", part] : [part]));
}

const built = new Map<string, ParsedTemplate>();

export function defaultTemplate(show: Show, hasBar: boolean): ParsedTemplate {
  const key = [show.percent, show.counts, show.speed, show.time, hasBar].map((part) => part !== false).join();
  if (!built.has(key)) built.set(key, build(show, hasBar));
  return built.get(key)!;
}
