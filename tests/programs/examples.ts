// Runs the modules that the command line names, one after another, with `fetch` kept to loopback.

import process from "node:process";
import { pathToFileURL } from "node:url";

const { fetch } = globalThis;
globalThis.fetch = (target, options) => {
  const { protocol, hostname } = new URL(target.url ?? target);
  if (!protocol.startsWith("http") || hostname === "127.0.0.1") return fetch(target, options);
  throw new Error(`An example that fetches from ${hostname} has to be fenced as no-run`);
};

const files = process.argv.slice(2);
for (const file of files) {
  console.error(`running ${file}`);
  await import(pathToFileURL(file).href);
}
console.error(`ran ${files.length} examples`);
