// Shares out the width of a line: which fields it shows, and how many cells each gets.

import { PRIORITY } from "./column.ts";
import { SHORT_TEXT } from "./fields.ts";
import type { Field, ParsedTemplate } from "./template.ts";

/** The share of a field that is not shown. */
export const HIDDEN = -1;
/** Before a number is hidden, a message is cut to this many cells. */
export const SHORT_MESSAGE = 16;
/** A flexible field's cells where the line has no limit. */
const UNLIMITED_FLEXIBLE = 20;

/** One step in making a line narrower: the least cells for each kind of field, and which priorities may be hidden. */
interface Stage extends Readonly<Record<Exclude<Field["kind"], "fixed">, number>> {
  readonly hidesBelow: number;
  /** In an early stage, a field keeps its `minWidth`, and a bar keeps a width that its theme has set. */
  readonly isEarly?: true;
}

const STAGES: readonly Stage[] = /* @__PURE__ */ (() => [
  { flexible: 8, label: Infinity, data: Infinity, message: SHORT_MESSAGE, hidesBelow: PRIORITY.elapsed, isEarly: true },
  { flexible: 8, label: Infinity, data: Infinity, message: 12, hidesBelow: PRIORITY.message, isEarly: true },
  { flexible: 5, label: 12, data: SHORT_TEXT, message: 8, hidesBelow: PRIORITY.label },
  { flexible: 1, label: 2, data: 2, message: 2, hidesBelow: Infinity },
])();
const WITHOUT_TRIM: Stage = { flexible: 8, label: Infinity, data: Infinity, message: Infinity, hidesBelow: -Infinity };

function leastWidth({ kind, minWidth, traits }: Field, wanted: number, stage: Stage): number {
  if (kind === "fixed" || (stage.isEarly && kind === "flexible" && wanted < Infinity)) return wanted;
  if (stage.isEarly) return Math.max(minWidth, traits.shrinksTo ?? stage[kind]);
  return Math.max(kind === "flexible" ? minWidth : 0, stage[kind]);
}

export function usedWidth(fields: readonly Field[], shares: readonly number[]): number {
  let used = 0;
  let isFirst = true;
  for (let at = 0; at < fields.length; at++) {
    if (shares[at] === HIDDEN) continue;
    used += shares[at]! + fields[at]!.textWidth + (isFirst ? 0 : fields[at]!.gapWidth);
    isFirst = false;
  }
  return used;
}

/** Hides the field of lowest priority with those tied to it, if `stage` allows that and another field is left. */
function hideOne(fields: readonly Field[], shares: number[], stage: Stage): boolean {
  let end = -1;
  fields.forEach(({ priority }, at) => {
    if (shares[at] !== HIDDEN && priority < stage.hidesBelow && (end < 0 || priority <= fields[end]!.priority)) {
      end = at;
    }
  });
  if (end < 0) return false;
  let start = end;
  while (fields[start]!.isTied) start--;
  if (shares.every((share, at) => share === HIDDEN || (at >= start && at <= end))) return false;
  shares.fill(HIDDEN, start, end + 1);
  return true;
}

/** The cells of each field, or {@linkcode HIDDEN}. Their sum can pass `width` only without `trim`, or for a last field. */
export function shareWidth(
  template: ParsedTemplate,
  wanted: readonly number[],
  width: number,
  trim: boolean,
): number[] {
  const { fields } = template;
  const last = fields.length - 1;
  // A line that makes room for its own message gives no other field more than it has on the other lines.
  const most = wanted[last]
    ? shareWidth(template, wanted.with(last, 0), width, trim).with(last, wanted[last])
    : fields.map(({ textWidth, traits }, at) => {
      if (wanted[at] === Infinity) return traits.maxWidth ?? (width === Infinity ? UNLIMITED_FLEXIBLE : Infinity);
      return wanted[at]! + textWidth > 0 ? wanted[at]! : HIDDEN;
    });

  let shares = [...most];
  for (const stage of trim ? STAGES : [WITHOUT_TRIM]) {
    shares = shares.map((share, at) => Math.min(share, leastWidth(fields[at]!, wanted[at]!, stage)));
    while (usedWidth(fields, shares) > width && hideOne(fields, shares, stage));
    if (usedWidth(fields, shares) <= width) break;
  }
  // Fields that gave way to a message or to data come back if that is hidden after all.
  const lost = fields.findIndex(({ kind, isTrailing }, at) =>
    (isTrailing || kind === "data") && shares[at] === HIDDEN && wanted[at]! > 0
  );
  if (lost >= 0) return shareWidth(template, wanted.with(lost, 0), width, trim);

  let spare = Math.max(0, width - usedWidth(fields, shares));
  for (const kind of ["label", "data", "message", "flexible"]) {
    // Those that want little come first, so that what they do not take is shared among the others.
    const growing = [...fields.keys()].filter((at) => fields[at]!.kind === kind && shares[at] !== HIDDEN);
    growing.sort((a, b) => most[a]! - most[b]! || 0).forEach((at, index) => {
      const more = Math.min(most[at]! - shares[at]!, Math.ceil(spare / (growing.length - index)));
      shares[at]! += more;
      spare -= more;
    });
  }
  return shares;
}
