import { checkString, describe, reject } from "../internal/check.ts";
import { pad, sliceAnsi } from "./slice.ts";

const ACTION = "format text";
const DIRECTIVE = /%([-+0 ]*)(\d*)(?:\.(\d*))?([^]?)/g;
const MOST_DECIMALS = 100;

/** The digits of a number without its sign. */
function digitsOf(value: number | bigint, verb: string, precision: number | undefined): string {
  if (typeof value === "number" && !Number.isFinite(value)) return String(Math.abs(value));
  const magnitude = value < 0 ? -value : value;
  if (verb === "f") {
    const decimals = precision ?? 6;
    if (decimals > MOST_DECIMALS) reject(ACTION, "precision", `${MOST_DECIMALS} or less`, decimals, RangeError);
    // From 1e21 up, toFixed gives an exponent.
    if (magnitude < 1e21 && typeof magnitude === "number") return magnitude.toFixed(decimals);
    return BigInt(magnitude) + (0).toFixed(decimals).slice(1);
  }
  const whole = typeof magnitude === "number" ? BigInt(Math.trunc(magnitude)) : magnitude;
  const digits = whole.toString(verb === "d" ? 10 : 16).padStart(precision ?? 0, "0");
  return verb === "X" ? digits.toUpperCase() : digits;
}

/** Formats as C's printf does, for `%s %d %f %x %X %%`. Width and a string's precision count terminal cells. */
export function printf(format: string, ...values: unknown[]): string {
  let used = 0;
  const text = checkString(ACTION, "format", format).replace(
    DIRECTIVE,
    (directive: string, flags: string, width: string, decimals: string | undefined, verb: string) => {
      if (directive === "%%") return "%";
      if (!/[sdfxX]/.test(verb)) reject(ACTION, "each directive", "%s, %d, %f, %x, %X or %%", directive, SyntaxError);
      if (used === values.length) throw new TypeError(`Cannot ${ACTION}: no value is left for ${directive}`);
      const value = values[used++];
      const precision = decimals === undefined ? undefined : Number(decimals);
      const align = flags.includes("-") ? "left" : "right";
      if (verb === "s") {
        return pad(precision === undefined ? String(value) : sliceAnsi(String(value), 0, precision), +width, align);
      }

      if (typeof value !== "number" && typeof value !== "bigint") reject(ACTION, directive, "given a number", value);
      const isNegative = verb === "f" ? value < 0 : value <= -1;
      const sign = isNegative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
      const digits = digitsOf(value, verb, precision);
      const hasZeros = flags.includes("0") && align === "right" && (verb === "f" || precision === undefined) &&
        Number.isFinite(Number(value));
      return pad(sign + digits.padStart(hasZeros ? +width - sign.length : 0, "0"), +width, align);
    },
  );
  if (used < values.length) throw new TypeError(`Cannot ${ACTION}: no directive is left for ${describe(values[used])}`);
  return text;
}
