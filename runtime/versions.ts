// The oldest runtimes that work. `npm run test:versions` runs on each.

// Older versions of Bun and Node lack `process.getBuiltinModule`, and those of Deno a whole `FileHandle`.
const LEAST_VERSIONS = { Deno: "2.2.0", Bun: "1.2.6", Node: "20.16.0 (on the 22 line, 22.3.0)" };

export function rejectVersion(name: keyof typeof LEAST_VERSIONS, version: string): never {
  throw new Error(`Konsoru needs ${name} ${LEAST_VERSIONS[name]} or later, but this is ${name} ${version}`);
}

export function denoVersion(): string | undefined {
  return Reflect.get(globalThis, "Deno")?.version?.deno;
}

/** False on any other runtime. */
export function isDenoBefore(major: number, minor: number): boolean {
  const [ownMajor = Infinity, ownMinor = 0] = denoVersion()?.split(".").map(Number) ?? [];
  return ownMajor < major || (ownMajor === major && ownMinor < minor);
}
