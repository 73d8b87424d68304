/**
 * The generators as one fluent builder.
 *
 * ```ts
 * import { chain } from "@konsoru/core/chain";
 * chain().moveTo(1, 1).bold().writef("%3d%%", 42).reset().toString(); // "\x1b[1;1H\x1b[1m 42%\x1b[0m"
 * ```
 *
 * @module
 */

import { checkFunction, checkString, describe, reject } from "./internal/check.ts";
import * as color from "./color.ts";
import * as cursor from "./cursor.ts";
import * as screen from "./screen.ts";
import * as style from "./style.ts";
import { type Attribute, ATTRIBUTES } from "./style/styler.ts";
import { pad, sliceAnsi } from "./text/slice.ts";

/** Functions that return strings, as methods that append those strings to a chain. */
export type Chained<Generators> = {
  [Name in keyof Generators as Generators[Name] extends (...values: never[]) => string ? Name : never]:
    Generators[Name] extends (...values: infer Values) => string ? (...values: Values) => Chain : never;
};

/**
 * A string under construction. Every generator of `cursor`, `screen`, `color` and `style` is a method, and so is every
 * attribute, as in `bold()`. Since `underline()` is the attribute, the colour is `underlineColor(color)`.
 */
export interface Chain
  extends
    Chained<typeof cursor>,
    Chained<typeof screen>,
    Chained<Omit<typeof color, "underline">>,
    Chained<typeof style>,
    Record<Attribute, () => Chain> {
  /** Sets the text's colour in 24 bits. */
  fgRgb(r: number, g: number, b: number): Chain;
  /** Sets the background in 24 bits. */
  bgRgb(r: number, g: number, b: number): Chain;
  /** Sets the colour of underlines. */
  underlineColor(color: color.Color, level?: color.ColorLevel): Chain;
  /** Turns off every colour and attribute. */
  reset(): Chain;
  /** Appends text as it is. */
  write(text: string): Chain;
  /** Appends formatted text: `%s`, `%d`, `%f`, `%x`, `%X` and `%%`, with flags, width in cells, and precision. */
  writef(format: string, ...values: unknown[]): Chain;
  /** Empties the chain, to use it again. */
  clear(): Chain;
  /** Writes the string in one call, and keeps it. */
  writeTo(output: { write(text: string): unknown }): Chain;
  /** The string so far. */
  toString(): string;
}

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
function printf(format: string, ...values: unknown[]): string {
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

type Generator = (...values: never[]) => string;

/** The functions of `color` and `style` that do not give an escape sequence. */
const NOT_GENERATORS = ["hexToRgb", "color8ToRgb", "rgbTo16", "rgbTo256", "create"];

function generators(): [name: string, generate: Generator][] {
  return Object.entries({
    ...cursor,
    ...screen,
    ...color,
    ...style,
    ...Object.fromEntries(Object.keys(ATTRIBUTES).map((name) => [name, () => style.set(name as Attribute)])),
    fgRgb: (r: number, g: number, b: number) => color.fg24({ r, g, b }),
    bgRgb: (r: number, g: number, b: number) => color.bg24({ r, g, b }),
    underlineColor: color.underline,
    reset: color.resetAll,
    write: (text: string) => checkString("write to chain", "text", text),
    writef: printf,
  }).filter(([name]) => !NOT_GENERATORS.includes(name)) as [string, Generator][];
}

const TEXT = Symbol("text");

type Builder = Chain & { [TEXT]: string };

function createMethods(): object {
  const appenders = generators().map(([name, generate]) => [name, function (this: Builder, ...values: never[]): Chain {
    this[TEXT] += generate(...values);
    return this;
  }]);
  return {
    ...Object.fromEntries(appenders),
    clear(this: Builder): Chain {
      this[TEXT] = "";
      return this;
    },
    writeTo(this: Builder, output: { write(text: string): unknown }): Chain {
      checkFunction("write chain", "output.write", output?.write);
      output.write(this[TEXT]);
      return this;
    },
    toString(this: Builder): string {
      return this[TEXT];
    },
  };
}

/** What every chain inherits. It is made on first use, so that importing costs nothing. */
let methods: object | undefined;

/** Starts an empty {@linkcode Chain}. */
export function chain(): Chain {
  const builder: Builder = Object.create(methods ??= createMethods());
  builder[TEXT] = "";
  return builder;
}
