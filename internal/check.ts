// Argument checks. Every message names the action, the rule and the value.

/** Shows a value in an error message: short, and with no character that a terminal would obey. */
export function describe(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}...` : value).replace(
      /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  }
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  return String(value);
}

/** Throws for a value that breaks a rule. */
export function reject(
  action: string,
  name: string,
  rule: string,
  value: unknown,
  kind: new (message: string) => Error = TypeError,
): never {
  throw new kind(`Cannot ${action}: ${name} must be ${rule}, received ${describe(value)}`);
}

function rejectNumber(action: string, name: string, rule: string, value: unknown): never {
  reject(action, name, rule, value, typeof value === "number" ? RangeError : TypeError);
}

export function checkInteger(action: string, name: string, value: unknown, min: number, max = Infinity): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= min && value <= max) return value;
  rejectNumber(action, name, `an integer ${max === Infinity ? `of ${min} or more` : `from ${min} to ${max}`}`, value);
}

/** An integer of `min` or more, or `Infinity` for no limit. */
export function checkLimit(action: string, name: string, value: unknown, min: number): number {
  return value === Infinity ? value : checkInteger(action, name, value, min);
}

export function checkFinite(action: string, name: string, value: unknown, min = -Infinity): number {
  if (typeof value === "number" && Number.isFinite(value) && value >= min) return value;
  rejectNumber(action, name, min === -Infinity ? "a finite number" : `a finite number of ${min} or more`, value);
}

export function checkString(action: string, name: string, value: unknown): string {
  return typeof value === "string" ? value : reject(action, name, "a string", value);
}

export function checkBoolean(action: string, name: string, value: unknown): boolean {
  return typeof value === "boolean" ? value : reject(action, name, "true or false", value);
}

export function checkFunction(action: string, name: string, value: unknown): void {
  if (typeof value !== "function") reject(action, name, "a function", value);
}

export function checkObject(action: string, name: string, value: unknown): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) reject(action, name, "an object", value);
  return value as Record<string, unknown>;
}

export function checkSignal(action: string, name: string, value: unknown): void {
  if (typeof (value as AbortSignal | null)?.aborted !== "boolean") reject(action, name, "an AbortSignal", value);
}

export function checkChoice<T extends string>(action: string, name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  reject(action, name, `one of ${choices.join(", ")}`, value, typeof value === "string" ? RangeError : TypeError);
}

/** A table's own entry, so that a name such as "constructor" finds nothing. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** Looks up a name that a user gave. */
export function pick<T>(action: string, name: string, value: unknown, table: Readonly<Record<string, T>>): T {
  const known = typeof value === "string" && Object.hasOwn(table, value);
  return table[known ? value : checkChoice(action, name, value, Object.keys(table))]!;
}

/** Throws if the value is wrong. */
export type Check = (action: string, name: string, value: unknown) => unknown;

/** A check for every member of an options object. */
export type Checks<Options> = { readonly [Name in keyof Options]-?: Check };

/**
 * Checks each member that is not `undefined`, and rejects a member with no check, which is most often a typing error.
 * `owner` names the option that holds this object.
 */
export function checkOptions(
  action: string,
  options: unknown,
  checks: Readonly<Record<string, Check>>,
  owner?: string,
): void {
  const members = checkObject(action, owner ?? "options", options);
  for (const name of Object.keys(members)) {
    const path = owner ? `${owner}.${name}` : name;
    const check = lookUp(checks, name);
    if (!check) {
      const known = Object.keys(checks).join(", ");
      throw new TypeError(`Cannot ${action}: unknown option ${describe(path)}; the options are ${known}`);
    }
    if (members[name] !== undefined) check(action, path, members[name]);
  }
}
