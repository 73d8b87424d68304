// Reads keys on a stand-in for Windows. There `kill` ends a process without calling its listeners, and only the console
// sends SIGINT and SIGBREAK. SIGUSR2 plays the part of SIGBREAK.

import { writeFileSync } from "node:fs";
import process from "node:process";

const { Deno: deno } = globalThis;
const kill = process.kill.bind(process);
const TERMINATED = 1;

function onLinux(original) {
  return (event, listener) => {
    if (/^SIG(?!INT$|BREAK$|WINCH$)/.test(event)) throw new TypeError(`Windows has no ${event}`);
    return original(event === "SIGBREAK" ? "SIGUSR2" : event, listener);
  };
}

// The streams are made while the runtime still knows where it is.
void [process.stdin, process.stdout, process.stderr];
if (deno) {
  const own = {
    build: { os: "windows" },
    addSignalListener: onLinux(deno.addSignalListener),
    removeSignalListener: onLinux(deno.removeSignalListener),
    kill: () => deno.exit(TERMINATED),
    dlopen: (path) => ({
      symbols: {
        GenerateConsoleCtrlEvent: (event, group) =>
          Number(path === "kernel32.dll" && event === 0 && group === 0 && kill(deno.pid, "SIGINT")),
      },
      close() {},
    }),
  };
  Object.defineProperty(globalThis, "Deno", { value: { ...deno, ...own } });
} else {
  Object.defineProperty(process, "platform", { value: "win32" });
  process.on("SIGUSR2", () => process.emit("SIGBREAK") || process.reallyExit(TERMINATED));
  process.kill = (_, signal) => {
    if (!/^SIG(INT|TERM|KILL|QUIT)$/.test(signal)) throw new Error("kill ENOSYS");
    process.reallyExit(TERMINATED);
  };
}

const onInterrupt = () => console.log("interrupted");
if (process.argv[2] === "own listener" && deno) deno.addSignalListener("SIGINT", onInterrupt);
else if (process.argv[2]) process.on("SIGINT", onInterrupt);

const { readInput } = await import("../../input.ts");
writeFileSync("pid", `${process.pid}`);
setTimeout(() => console.log("ready"));
for await (const { key, ctrl } of readInput({ mouse: true })) {
  if (key === "q") break;
  console.log(ctrl ? `ctrl+${key}` : key);
}
