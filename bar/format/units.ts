// How an amount of work reads: as a size, or as a count with its noun.

import { checkOptions, checkString, reject } from "../../internal/check.ts";
import { formatSize, scale } from "../../text/human.ts";

/** How amounts read: as bytes, with a noun (`"file"` gives `3 files`), with both forms of one, or by a function. */
export type Unit =
  | "bytes"
  | "binaryBytes"
  // The intersection keeps the two names above among an editor's suggestions.
  | (string & Record<never, never>)
  | { one: string; other: string }
  | ((amount: number) => string);

export interface Units {
  /** An amount without its noun. */
  number(amount: number): string;
  /** A speed without its noun. */
  speed(rate: number): string;
  /** What follows an amount: a space and a noun, or nothing. */
  noun(amount: number): string;
  /** Whether amounts are numbers of things, and not sizes or the text of a function. */
  readonly isCount: boolean;
  /** The width to keep free for any amount, however small the total is. */
  readonly widest: number;
  /** Whether the texts come from a function of the user's, and so may depend on anything. */
  readonly isCustom?: true;
}

function plural(noun: string): string {
  // It is a plural already, or a symbol such as "ms", "px" or "MB".
  if (/([^isu]s|[^a-z\xe0-\xff]|Hz|^[^aeiouy]{1,2}|^dpi|^[pr]pm)$/.test(noun)) return noun;
  if (/(epoch|tech|stomach|monarch|loch)$/i.test(noun)) return `${noun}s`;
  if (noun.endsWith("sis")) return `${noun.slice(0, -2)}es`;
  if (noun.endsWith("quiz")) return `${noun}zes`;
  if (/(s|x|z|ch|sh)$/.test(noun)) return `${noun}es`;
  return /[^aeiou]y$/.test(noun) ? `${noun.slice(0, -1)}ies` : `${noun}s`;
}

function countText(amount: number): string {
  return String(Number.isInteger(amount) ? amount : Number(amount.toFixed(2)));
}

function countPerSecond(rate: number): string {
  if (rate > 0 && rate < 0.1) return rate.toFixed(3);
  return rate < 99.95 ? rate.toFixed(1) : scale(rate, 1000);
}

function formatted(format: (amount: number) => string, widest: number): Units {
  return { number: format, speed: format, noun: () => "", isCount: false, widest };
}

export function checkUnit(action: string, name: string, unit: unknown): void {
  if (typeof unit === "string" || typeof unit === "function") return;
  if (typeof unit !== "object") reject(action, name, "a noun, { one, other } or a function", unit);
  checkOptions(action, unit, { one: checkString, other: checkString }, name);
  for (const form of ["one", "other"]) checkString(action, `${name}.${form}`, Reflect.get(unit!, form));
}

const NO_UNIT: Units = { number: countText, speed: countPerSecond, noun: () => "", isCount: true, widest: 0 };

export function unitsOf(unit: Unit = ""): Units {
  if (unit === "") return NO_UNIT;
  if (typeof unit === "function") return { ...formatted((amount) => String(unit(amount)), 0), isCustom: true };
  if (unit === "bytes") return formatted(formatSize, "999.9KB".length);
  if (unit === "binaryBytes") return formatted((bytes) => formatSize(bytes, true), "1023.9KiB".length);
  const { one, other } = typeof unit === "string" ? { one: unit, other: plural(unit) } : unit;
  return { ...NO_UNIT, noun: (amount) => one && ` ${amount === 1 ? one : other}` };
}
