// Reads keys with the kitty protocol until "q", for tests/input/leftovers.test.ts. "s" switches screens.

import { writeSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline/promises";
import { matches, readInput, screen, stdout } from "../../mod.ts";

const [ending, writer = "stdout.write", start = "main"] = process.argv.slice(2);
const write = {
  "stdout.write": (text) => stdout.write(text),
  "process.stdout.write": (text) => process.stdout.write(text),
  "console.log": (text) => console.log(text),
  "single bytes": (text) => new TextEncoder().encode(text).forEach((byte) => process.stdout.write(Uint8Array.of(byte))),
  "fs.writeSync": (text) => writeSync(1, text),
}[writer];

let isAlternate = false;
function switchScreens() {
  isAlternate = !isAlternate;
  write(`${isAlternate ? screen.useAlternateBuffer() : screen.useMainBuffer()}switched 日本\n`);
}

if (start === "alternate") switchScreens();
const controller = new AbortController();
setTimeout(() => console.log("ready"));
for await (const event of readInput({ kitty: true, mouse: true, signal: controller.signal })) {
  if (matches(event, "s")) switchScreens();
  if (matches(event, "f3")) console.log("F3");
  if (!matches(event, "q") && event.type !== "mouse") continue;
  if (ending === "exit") process.exit();
  if (ending !== "abort") break;
  controller.abort();
}
if (isAlternate) switchScreens();

if (ending === "readline") {
  const readline = createInterface({ input: process.stdin });
  console.log(`readline got ${JSON.stringify(await readline.question(""))}`);
  readline.close();
}
