// A process that resets the terminal if this one cannot. A signal listener does not run inside a loop that never
// yields, and none hears SIGKILL.

import { builtin } from "./builtins.ts";
import { runtime } from "./current.ts";
import type { StreamName, Undo } from "./runtime.ts";

export const GUARD_NAME = "konsoru-guard";

const SHELL = "/bin/sh";

/** Prints $1 on descriptor $2 at each Ctrl-Z, and when its input ends. Nothing is ever written to that input. */
const SCRIPT = `
trap '' INT TERM HUP QUIT TTOU
exec >&"$2"
trap 'printf %s "$1"; interrupted=yes' TSTP
interrupted=yes
while [ "$interrupted" ]; do interrupted=; read -r line; done
printf %s "$1"
`;

interface Child {
  pid?: number;
  kill(signal: string): unknown;
  unref(): void;
}

interface DenoCommands {
  permissions: { querySync(permission: { name: string; command: string }): { state: string } };
  Command: new (command: string, options: object) => { spawn(): Child & { stdin: WritableStream } };
}

interface NodeChild extends Child {
  stdin: { unref?(): void; on(event: "error", listener: () => void): unknown };
  on(event: "error", listener: () => void): unknown;
}

function ignore(): void {}

function startOnDeno(deno: DenoCommands, args: string[], stream: StreamName): Undo | undefined {
  if (deno.permissions.querySync({ name: "run", command: SHELL }).state !== "granted") return undefined;
  const options = { args, clearEnv: true, stdin: "piped", stdout: "null", stderr: "null", [stream]: "inherit" };
  const child = new deno.Command(SHELL, options).spawn();
  child.unref();
  return () => {
    try {
      child.kill("SIGKILL");
    } catch {
      // Something else has killed it.
    }
    child.stdin.close().catch(ignore);
  };
}

function startOnNode(args: string[], stream: StreamName): Undo | undefined {
  const { spawn } = builtin<{ spawn(command: string, args: string[], options: object): NodeChild }>(
    "node:child_process",
  );
  const stdio = stream === "stdout" ? ["pipe", "inherit", "ignore"] : ["pipe", "ignore", "inherit"];
  const child = spawn(SHELL, args, { stdio, env: {} });
  child.on("error", ignore);
  if (child.pid === undefined) return undefined;
  child.unref();
  child.stdin.on("error", ignore);
  child.stdin.unref?.();
  return () => void child.kill("SIGKILL");
}

/**
 * Starts a guard that writes `text` to a standard stream if this process dies or stops. It holds no other stream open.
 * Returns the function that ends it in silence, or `undefined` where there can be none.
 */
export function startGuard(text: string, stream: StreamName): Undo | undefined {
  if (runtime().windowsBuild() !== undefined) return undefined;
  const args = ["-c", SCRIPT, GUARD_NAME, text, stream === "stdout" ? "1" : "2"];
  const deno = Reflect.get(globalThis, "Deno") as unknown as DenoCommands | undefined;
  try {
    return deno ? startOnDeno(deno, args, stream) : startOnNode(args, stream);
  } catch {
    // There is no shell, or no permission to start one.
    return undefined;
  }
}
