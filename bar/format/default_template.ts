// The default line. Each number is padded to the widest that it can become, so that nothing shifts as it changes.

import { formatTime } from "../../text/human.ts";
import { hasEnded, type Snapshot } from "../model/types.ts";
import { type BuiltInColumn, keyed, PRIORITY, type Render, TRAITS } from "./column.ts";
import {
  alignRight,
  contextOf,
  countOf,
  countsText,
  dataText,
  drawMark,
  durationText,
  FIELDS,
  fixedBarWidth,
  messageText,
  percentKey,
  percentText,
  secondsLeft,
  SHORT_TEXT,
} from "./fields.ts";
import { createField, createTemplate, type ParsedTemplate } from "./template.ts";
import { stylerFor } from "./themes.ts";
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

/** A column for a number of seconds. A bar that has not run has none, and a log leaves out the 0s of a first line. */
function timeRender(secondsOf: (snapshot: Snapshot) => number | undefined): Render {
  return keyed((each) => Math.floor((secondsOf(each) ?? -1) * 10 + 1e-6), (each) => {
    const { hasRun, isPlain } = contextOf(each);
    const seconds = secondsOf(each);
    if (!hasRun || (isPlain && !hasEnded(each.state) && seconds === each.elapsed && seconds < 1)) return "";
    const text = durationText(seconds);
    // From 100 days up, the hours would not fit.
    return text.indexOf("d") >= 3 ? text.slice(0, text.indexOf("d") + 1) : text;
  });
}

/** No number stands between a spinner's label and its message, so a dot does. */
function separatedMessage(snapshot: Snapshot): string {
  const { theme, hasReason } = contextOf(snapshot);
  if (snapshot.label === "" || snapshot.message === "") return messageText(snapshot);
  const faint = stylerFor("faint");
  return `${faint(theme.unicode ? "·" : "-")} ${hasReason ? messageText(snapshot) : faint(messageText(snapshot))}`;
}

function percent(snapshot: Snapshot): string {
  return hasRatio(snapshot) ? percentText(snapshot.ratio).padStart("100.0%".length) : "";
}

function dataPairs({ data }: Snapshot): string {
  return Object.entries(data).filter(([, value]) => value !== undefined && value !== null)
    .map(([key, value]) => `${key}=${dataText(value)}`).join(" ");
}

export type OptionalColumn = (BuiltInColumn & { render: Render }) | false | undefined;

type Part = keyof Show | "mark" | "spinner" | "label" | "bar" | "left" | "elapsed" | "message";

/** The columns that the default lines are made of, without those that `show` leaves out. */
export function defaultColumns(show: Show): Record<Part, OptionalColumn> {
  const markTraits = { isSpinner: true, drawnWidth: (each: Snapshot) => contextOf(each).theme.spinnerWidth || 1 };
  const mark = (each: Snapshot) => each.total === undefined ? FIELDS.spinner.render(each) : drawMark(each);
  const secondsShown = (each: Snapshot) => isCountingDown(each) ? secondsLeft(each) : each.elapsed;
  const hasTime = show.time !== false;
  return {
    mark: { ...FIELDS.spinner, render: keyed((each) => each.total ?? -each.elapsed, mark), [TRAITS]: markTraits },
    spinner: { ...FIELDS.spinner, [TRAITS]: markTraits },
    label: { ...FIELDS.label, [TRAITS]: { text: "label", shrinksTo: SHORT_TEXT, isCutInMiddle: true } },
    bar: {
      ...FIELDS.bar,
      render: (each, width) => isUncounted(each) ? "" : FIELDS.bar.render(each, width),
      [TRAITS]: {
        fixedWidth: (each) => hasRatio(each) ? fixedBarWidth(each) : 0,
        drawnWidth: (each, room) => Math.min(room, fixedBarWidth(each) ?? room),
        shrinksTo: SHORT_BAR,
        maxWidth: LONGEST_BAR,
      },
    },
    percent: show.percent !== false && { ...FIELDS.percent, render: keyed(percentKey, percent) },
    counts: show.counts !== false && { ...FIELDS.counts, render: keyed(countOf, (each) => countsText(each, true)) },
    speed: show.speed !== false && { ...FIELDS.speed, render: keyed(({ rate = -1 }) => rate, speed), style: "faint" },
    time: hasTime && { ...FIELDS.remain, render: timeRender(secondsShown), minWidth: "59m59s".length },
    left: hasTime && {
      render: (each) => isCountingDown(each) && each.state !== "waiting" ? "left" : "",
      minWidth: "left".length,
      priority: PRIORITY.extra,
      style: "faint",
    },
    elapsed: hasTime && { ...FIELDS.elapsed, render: timeRender(({ elapsed }) => elapsed), style: "faint" },
    data: show.data &&
      { render: dataPairs, priority: PRIORITY.message, [TRAITS]: { text: "data", shrinksTo: SHORT_TEXT } },
    message: { ...FIELDS.message, render: keyed(({ label }) => label.length, separatedMessage) },
  };
}

const templates: Record<string, ParsedTemplate> = {};

/** The parts that differ from the default, so that equal settings give one template, and line up. */
function changesOf({ percent, counts, speed, time, data }: Show): string {
  return [percent, counts, speed, time, !data].map((part, at) => part === false ? at : "").join("");
}

/** A line for a log has no bar, and a spinner's has no numbers. */
export type Form = "bar" | "log" | "spinner";

function columnsOf(form: Form, show: Show): OptionalColumn[] {
  const { mark, label, bar, percent, counts, speed, time, left, elapsed, data, message } = defaultColumns(show);
  if (form === "spinner") return [mark, label, message, elapsed, data];
  return [mark, label, form === "bar" && bar, percent, counts, speed, time, left, data];
}

/** A built-in template. Another `family` has other columns. That of a spinner has its message among them. */
export function defaultTemplate(form: Form, show?: Show, family = "", choose = columnsOf): ParsedTemplate {
  const name = family + (show ? form + changesOf(show) : form);
  return templates[name] ??= build(choose(form, show ?? {}), form, `\0${name}`);
}

function build(columns: readonly OptionalColumn[], form: Form, key: string): ParsedTemplate {
  const fields = columns.flatMap((column) => column ? createField(column, { gap: " " }) : []);
  return createTemplate(fields, form === "spinner" ? { key, standsAlone: true } : { key, messageAt: fields.length });
}
