// Runs capabilities.ts, or a scenario of runtime.ts, on a stand-in for Windows 10, where a listener for most signals is
// an error.

import { createRequire } from "node:module";
import process from "node:process";

const RELEASE = "10.0.19045";

function guarded(target, name) {
  const original = target[name];
  return (event, listener) => {
    const isMissing = event === "SIGWINCH" ? process.env.NO_SIGWINCH : /^SIG(?!INT$|BREAK$)/.test(event);
    if (isMissing) throw new TypeError(`Windows has no ${event}`);
    return original.call(target, event, listener);
  };
}

// The streams and modules are made while the runtime still knows where it is.
void [process.stdin, process.stdout, process.stderr];
createRequire(import.meta.url)("node:os").release = () => RELEASE;
for (const name of ["on", "prependListener"]) process[name] = guarded(process, name);

if (globalThis.Deno) {
  const own = {
    build: { os: "windows" },
    osRelease: () => RELEASE,
    addSignalListener: guarded(Deno, "addSignalListener"),
  };
  Object.defineProperty(globalThis, "Deno", { value: { ...Deno, ...own } });
} else {
  Object.defineProperty(process, "platform", { value: "win32" });
}

if (process.argv[2]) await import("./runtime.ts");
else await import("./capabilities.ts");
