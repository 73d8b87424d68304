/** Options in which `undefined` stands for a member that is left out. */
export type Loose<Options> = { [Name in keyof Options]?: Options[Name] | undefined };

/** `base` with the members of `changes` that are not `undefined`. The keys of `data` and `show` are merged. */
export function mergeOptions<Options extends { data?: object; show?: object }>(
  base: Loose<Options>,
  changes: Loose<Options>,
): Options {
  const merged: Record<string, unknown> = {};
  for (const options of [base, changes] as Record<string, unknown>[]) {
    for (const name of Object.keys(options)) if (options[name] !== undefined) merged[name] = options[name];
  }
  if (changes.data) merged.data = { ...base.data, ...changes.data };
  if (changes.show) merged.show = { ...base.show, ...changes.show };
  return merged as Options;
}
