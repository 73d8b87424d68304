// Flags may have one dash or two, and a value after a space or an equals sign.

import { UsageError } from "./failure.ts";

/** Each flag's default. A number is a count of 1 or more. */
export type Flags = Record<string, boolean | number>;

function parseSwitch(flag: string, value = "true"): boolean {
  if (!/^(true|false|1|0)$/i.test(value)) throw new UsageError(`${flag} takes true or false, not "${value}"`);
  return /^(true|1)$/i.test(value);
}

function parseCount(flag: string, value: string | undefined): number {
  if (value !== undefined && /^\d+$/.test(value) && Number(value) >= 1) return Number(value);
  throw new UsageError(`${flag} needs a whole number of 1 or more${value === undefined ? "" : `, not "${value}"`}`);
}

export function parseFlags<F extends Flags>(words: readonly string[], defaults: F): { flags: F; operands: string[] } {
  const flags: Flags = { ...defaults };
  const operands: string[] = [];
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined;) {
    const match = /^(--?([^=]+))(?:=(.*))?$/s.exec(word);
    if (word === "--") operands.push(...rest.splice(0));
    else if (!match) operands.push(word);
    else {
      const [, flag = "", name = "", value] = match;
      if (!Object.hasOwn(defaults, name)) throw new UsageError(`Unknown flag ${flag}`);
      const isSwitch = typeof defaults[name] === "boolean";
      flags[name] = isSwitch ? parseSwitch(flag, value) : parseCount(flag, value ?? rest.shift());
    }
  }
  return { flags: flags as F, operands };
}
