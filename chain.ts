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

import { checkFunction, checkString } from "./ansi/check.ts";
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

function generators(): Record<string, Generator> {
  const { hexToRgb: _1, color8ToRgb: _2, rgbTo16: _3, rgbTo256: _4, underline, ...colors } = color;
  const { create: _5, ...styles } = style;
  return {
    ...cursor,
    ...screen,
    ...colors,
    ...styles,
    ...Object.fromEntries(Object.keys(ATTRIBUTES).map((name) => [name, () => style.set(name as Attribute)])),
    fgRgb: (r: number, g: number, b: number) => color.fg24({ r, g, b }),
    bgRgb: (r: number, g: number, b: number) => color.bg24({ r, g, b }),
    underlineColor: underline,
    reset: color.resetAll,
    write: (text: string) => checkString("write to chain", "text", text),
    writef: printf,
  };
}

class Builder {
  static #hasGenerators = false;
  #text = "";

  constructor() {
    if (Builder.#hasGenerators) return;
    Builder.#hasGenerators = true;
    for (const [name, generate] of Object.entries(generators())) {
      Reflect.set(Builder.prototype, name, function (this: Builder, ...values: never[]): Builder {
        this.#text += generate(...values);
        return this;
      });
    }
  }

  clear(): this {
    this.#text = "";
    return this;
  }

  writeTo(output: { write(text: string): unknown }): this {
    checkFunction("write chain", "output.write", output?.write);
    output.write(this.#text);
    return this;
  }

  toString(): string {
    return this.#text;
  }
}

/** Starts an empty {@linkcode Chain}. */
export function chain(): Chain {
  return new Builder() as unknown as Chain;
}
