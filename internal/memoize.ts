/** Longer texts are rare, and would hold on to much memory. */
const LONGEST_KEY = 1000;

/** `compute`, with the results for up to `size` recent texts kept. */
export function memoize<Result extends object | string>(
  size: number,
  compute: (text: string) => Result,
): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    let result = results.get(text);
    if (result !== undefined) return result;
    result = compute(text);
    if (results.size >= size) results.clear();
    if (text.length <= LONGEST_KEY) results.set(text, result);
    return result;
  };
}
