// Keeps a call of Deno's or Bun's console for later. Objects are turned into text at once, since they may change.

import { builtin } from "./builtins.ts";
import type { ConsoleCall } from "./runtime.ts";

/** A call that prints what it would have printed when it was made. */
export interface KeptCall {
  readonly print: () => unknown;
  /** About how many characters it holds. */
  readonly size: number;
}

/** What a call takes in memory besides its text, so that empty calls too reach a limit. */
const CALL_SIZE = 16;

function isObject(value: unknown): boolean {
  return Object(value) === value;
}

/** A stand-in that every console shows as the runtime shows `value` now. */
function snapshot(value: unknown, colors: boolean): object {
  const { inspect } = Reflect.get(globalThis, "Deno") ?? Reflect.get(globalThis, "Bun");
  const text: string = inspect(value, { colors });
  const show = () => text;
  return { [Symbol.for("nodejs.util.inspect.custom")]: show, toString: show, toJSON: show };
}

/** For a call that looks at the stack, or inside values that cannot be copied. */
function format({ method, values }: ConsoleCall, colorMode: boolean): string {
  type Console = new (options: object) => Record<string, (...values: unknown[]) => void>;
  let text = "";
  const stdout = { write: (more: string) => void (text += more) };
  new (builtin<{ Console: Console }>("node:console").Console)({ stdout, colorMode, ignoreErrors: false })[method]!(
    ...values,
  );
  return text;
}

/** Each runtime draws tables in its own way, so it gets a copy of the data to draw later. */
function keepTable(call: ConsoleCall, colors: boolean): KeptCall | string {
  const text = format(call, colors);
  try {
    call.values.splice(0, Infinity, ...structuredClone(call.values));
    return { print: call.print, size: text.length };
  } catch {
    return text;
  }
}

/** Gives `undefined` for a call that reads the clock, and so cannot wait. */
export function keepCall(call: ConsoleCall, colors: boolean): KeptCall | string | undefined {
  const { method, values, print } = call;
  if (method.startsWith("time")) return undefined;
  if (method === "table") return keepTable(call, colors);
  if (method === "dir" || method === "trace") return format(call, colors);
  if (method === "assert" && values[0]) return "";
  let size = CALL_SIZE;
  values.forEach((value, index) => {
    if (isObject(value)) values[index] = snapshot(value, colors);
    size += String(values[index]).length;
  });
  return { print, size };
}
