// Reads the value of every export of these modules, down into each namespace and table, and prints them as JSON.

function describe(value) {
  if (typeof value === "function") return `function of ${value.length}`;
  if (typeof value !== "object" || value === null) return `${typeof value} ${String(value)}`;
  return Object.fromEntries(Object.keys(value).sort().map((key) => [key, describe(value[key])]));
}

export function printExports(modules) {
  console.log(JSON.stringify(describe(modules)));
}
