// Prints which of the host's globals are touched or added by importing the package, and then by using it.

const WATCHED = [
  "process",
  "Deno",
  "console",
  "setTimeout",
  "setInterval",
  "setImmediate",
  "queueMicrotask",
  "addEventListener",
  "fetch",
];
const { log } = console;
const touched = new Set();

for (const name of WATCHED.filter((name) => name in globalThis)) {
  const value = globalThis[name];
  Object.defineProperty(globalThis, name, { get: () => (touched.add(name), value) });
}
const known = new Set(Reflect.ownKeys(globalThis));
const effects = () => [...touched, ...Reflect.ownKeys(globalThis).filter((key) => !known.has(key)).map(String)];

const { Bar } = await import("../../mod.ts");
await import("../../download.ts");
await import("../../layout.ts");
await import("../../upload.ts");
const byImport = effects();
Bar.start();
log(JSON.stringify({ byImport, byUse: effects() }));
