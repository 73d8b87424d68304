// The oldest runtimes that work. `npm run test:versions` runs on each.

const LEAST_VERSIONS = { Deno: "2.1.0", Bun: "1.2.6", Node: "20.16.0 (on the 22 line, 22.3.0)" };

/** Each of those is the first with `process.getBuiltinModule`, which is how Node's modules are reached. */
export function rejectVersion(name: keyof typeof LEAST_VERSIONS, version: string): never {
  throw new Error(`Konsoru needs ${name} ${LEAST_VERSIONS[name]} or later, but this is ${name} ${version}`);
}

/** Whether a version such as "2.6.8" comes before a major and a minor one. */
export function isOlder(version: string, major: number, minor: number): boolean {
  const [ownMajor = 0, ownMinor = 0] = version.split(".").map(Number);
  return ownMajor < major || (ownMajor === major && ownMinor < minor);
}
