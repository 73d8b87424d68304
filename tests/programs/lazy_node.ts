// Deno programs that start without Node's modules, for tests/runtime/deno.test.ts.

import { Progress } from "../../mod.ts";

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const progress = new Progress({ defaults: { template: "work {current}" } });
const bars = [progress.add(), progress.add()];

const WRITERS = {
  nothing: () => (text) => console.log(text),
  process: () => async (text) => {
    globalThis.process.stdout.write(text.slice(0, 4));
    await sleep(100);
    globalThis.process.stdout.write(`${text.slice(4)}\n`);
  },
  async "node:process"() {
    const { stdout } = await import("node:process");
    return (text) => stdout.write(`${text}\n`);
  },
  async "node:fs"() {
    const { default: files } = await import("node:fs");
    return (text) => files.writeSync(1, `${text}\n`);
  },
  async "node:child_process"() {
    const { spawn } = await import("node:child_process");
    return (text) => new Promise((resolve) => spawn("/bin/echo", [text], { stdio: "inherit" }).on("exit", resolve));
  },
};

await sleep(100);
const write = await WRITERS[Deno.args[0]]();
for (let line = 0; line < 3; line++) {
  await write(`line ${line}`);
  for (const bar of bars) bar.advance();
  await sleep(100);
}
for (const bar of bars) bar.finish();
console.log(`loaded: ${"__nodeProcessBootstrapped" in Deno[Deno.internal]}`);
