// The default line. Each number is padded to the widest that it can become, so that nothing shifts as it changes.

import { formatTime } from "../../text/human.ts";
import { hasEnded, type Snapshot } from "../model/types.ts";
import { type BuiltInColumn, keyed, PRIORITY, TRAITS } from "./column.ts";
import {
  alignRight,
  contextOf,
  countsText,
  dataText,
  drawMark,
  durationText,
  FIELDS,
  fixedBarWidth,
  percentSteps,
  percentText,
  secondsLeft,
  SHORT_TEXT,
} from "./fields.ts";
import { createField, createTemplate, type ParsedTemplate } from "./template.ts";
import type { Units } from "./units.ts";

/** Which parts the default template has. All but `data` are shown unless set to false. */
export interface Show {
  /** The percentage. */
  percent?: boolean;
  /** The work done, and the total. */
  counts?: boolean;
  /** The work done per second. */
  speed?: boolean;
  /** The time left; the time spent, once the bar has ended or where it has no total. */
  time?: boolean;
  /** Each key of the bar's `data`, as in `ok=4980 bad=20`. The default is false. */
  data?: boolean;
}

const LONGEST_BAR = 40;
/** Before a number is hidden, the bar shrinks to this many cells. */
const SHORT_BAR = 10;
/** Seconds for one item, past which the work has stalled. */
const SLOWEST = 8_640_000;

type Counts = Pick<Snapshot, "total" | "current">;

/** Nothing has been counted, and nothing says that anything will be. */
function isUncounted({ total, current }: Counts): boolean {
  return total === undefined && current === 0;
}

/** Whether a bar has no amount to show. One that counts bytes shows 0B from the start. */
export function hasNoAmount(counts: Counts, units: Units): boolean {
  return isUncounted(counts) && units.widest === 0;
}

function hasRatio(snapshot: Snapshot): boolean {
  return snapshot.ratio !== undefined && !isUncounted(snapshot);
}

function isCountingDown({ total, state }: Snapshot): boolean {
  return total !== undefined && !hasEnded(state);
}

/** Slow work reads better as the time for each item. */
function pace(rate: number | undefined, units: Units): string {
  if (rate === undefined) return "--/s";
  if (!units.isCount || rate >= 0.95 || rate < 1 / SLOWEST) return `${units.speed(rate)}/s`;
  const seconds = 1 / rate;
  const time = seconds < 9.95 ? `${seconds.toFixed(1)}s` : formatTime(Math.round(seconds)).replace(/(?<=\D)0\D$/, "");
  return `${time}/${units.noun(1).trim() || "item"}`;
}

function speed(snapshot: Snapshot): string {
  const { units } = contextOf(snapshot);
  const isIdle = snapshot.state === "waiting" || snapshot.state === "paused";
  return alignRight(isIdle ? "" : pace(snapshot.rate, units), Math.max(units.widest, "999.9K".length) + "/s".length);
}

function secondsShown(snapshot: Snapshot): number | undefined {
  return isCountingDown(snapshot) ? secondsLeft(snapshot) : snapshot.elapsed;
}

function timeText(snapshot: Snapshot): string {
  if (snapshot.state === "waiting") return "";
  const text = durationText(secondsShown(snapshot));
  // From 100 days up, the hours would not fit.
  return text.indexOf("d") >= 3 ? text.slice(0, text.indexOf("d") + 1) : text;
}

const time = /* @__PURE__ */ keyed((each) => Math.floor((secondsShown(each) ?? -1) * 10 + 1e-6), timeText);

function percent(snapshot: Snapshot): string {
  return hasRatio(snapshot) ? percentText(snapshot.ratio).padStart("100.0%".length) : "";
}

function mark(snapshot: Snapshot): string {
  return snapshot.total === undefined ? FIELDS.spinner.render(snapshot) : drawMark(snapshot);
}

function dataPairs({ data }: Snapshot): string {
  return Object.entries(data).filter(([, value]) => value !== undefined && value !== null)
    .map(([key, value]) => `${key}=${dataText(value)}`).join(" ");
}

type OptionalColumn = BuiltInColumn | false | undefined;

function numberColumns(show: Show): OptionalColumn[] {
  return [
    show.percent !== false && { ...FIELDS.percent, render: keyed(({ ratio = -1 }) => percentSteps(ratio), percent) },
    show.counts !== false &&
    { ...FIELDS.counts, render: keyed((each) => each.current, (each) => countsText(each, true)) },
    show.speed !== false && { ...FIELDS.speed, render: keyed(({ rate = -1 }) => rate, speed), style: "faint" },
    show.time !== false && { ...FIELDS.remain, render: time, minWidth: "59m59s".length },
    show.time !== false && {
      render: (each) => isCountingDown(each) && each.state !== "waiting" ? "left" : "",
      minWidth: "left".length,
      priority: PRIORITY.extra,
      style: "faint",
    },
  ];
}

/** A line for a log has no bar, and a spinner's has no numbers. */
type Form = "bar" | "log" | "spinner";

function columnsOf(form: Form, show: Show): OptionalColumn[] {
  return [
    {
      ...FIELDS.spinner,
      render: keyed((each) => each.total === undefined ? each.elapsed : 0, mark),
      [TRAITS]: { isSpinner: true, drawnWidth: (each) => contextOf(each).theme.spinnerWidth || 1 },
    },
    { ...FIELDS.label, [TRAITS]: { text: "label", shrinksTo: SHORT_TEXT, isCutInMiddle: true } },
    form === "bar" && {
      ...FIELDS.bar,
      render: (each, width) => isUncounted(each) ? "" : FIELDS.bar.render(each, width),
      [TRAITS]: {
        fixedWidth: (each) => hasRatio(each) ? fixedBarWidth(each) : 0,
        drawnWidth: (each, room) => Math.min(room, fixedBarWidth(each) ?? room),
        shrinksTo: SHORT_BAR,
        maxWidth: LONGEST_BAR,
      },
    },
    ...form === "spinner"
      ? [FIELDS.message, show.time !== false && { ...FIELDS.elapsed, render: time, style: "faint" }]
      : numberColumns(show),
    show.data && { render: dataPairs, priority: PRIORITY.message, [TRAITS]: { text: "data", shrinksTo: SHORT_TEXT } },
  ];
}

const templates: Record<string, ParsedTemplate> = {};

/** The parts that differ from the default, so that equal settings give one template, and line up. */
function changesOf({ percent, counts, speed, time, data }: Show): string {
  return [percent, counts, speed, time, !data].map((part, at) => part === false ? at : "").join("");
}

export function defaultTemplate(form: Form, show?: Show): ParsedTemplate {
  const name = show ? form + changesOf(show) : form;
  return templates[name] ??= build(form, show ?? {}, `\0${name}`);
}

function build(form: Form, show: Show, key: string): ParsedTemplate {
  const fields = columnsOf(form, show).flatMap((column) => column ? createField(column, { gap: " " }) : []);
  return createTemplate(fields, form === "spinner" ? { key, standsAlone: true } : { key, messageAt: fields.length });
}
