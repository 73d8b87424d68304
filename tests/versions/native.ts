// The short suite on the project's own Deno, Bun and Node. It is for Windows, where the whole suite lacks its shell.

import { join } from "node:path";
import process from "node:process";
import { binaries, root, run } from "../rig/runtime.ts";
import { argumentsFor, testShortSuite } from "./suite.ts";

const WINDOWS = { deno: "node_modules/deno/deno.exe", bun: "node_modules/bun/bin/bun.exe" };

for (const [runtime, usual] of Object.entries(binaries)) {
  const binary = process.platform === "win32" && WINDOWS[runtime] ? join(root, WINDOWS[runtime]) : usual;
  testShortSuite(
    runtime,
    (values, options) =>
      run([binary, ...argumentsFor(runtime, values, options?.permissions)], { ...options, env: process.env }),
  );
}
