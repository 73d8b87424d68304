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

import { checkFunction, checkString } from "./internal/check.ts";
import * as color from "./color.ts";
import * as cursor from "./cursor.ts";
import * as screen from "./screen.ts";
import * as style from "./style.ts";
import { type Attribute, ATTRIBUTES } from "./style/attributes.ts";
import { printf } from "./text/printf.ts";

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
