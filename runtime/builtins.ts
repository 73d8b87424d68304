// Node's modules, which all three runtimes have. They are fetched on demand and never imported, so that the package
// loads in a browser, and so that loading it has no effect: importing node:process makes a pipe non-blocking.

import type { StreamName } from "./runtime.ts";
import { denoVersion, isDenoBefore, rejectVersion } from "./versions.ts";

/** The members of the standard streams that Konsoru uses. Those with an underscore are not documented. */
export interface NodeStream {
  isTTY?: boolean;
  columns?: number;
  rows?: number;
  writableLength: number;
  write(text: string): boolean;
  on(event: "resize", listener: () => void): unknown;
  off(event: "resize", listener: () => void): unknown;
  _refreshSize?(): void;
  _handle?: { getWindowSize?(size: number[]): number };
}

export interface NodeStdin {
  isTTY?: boolean;
  isRaw?: boolean;
  readableEnded: boolean;
  readableFlowing: boolean | null;
  destroyed: boolean;
  setRawMode(raw: boolean): unknown;
  on(event: string, listener: (chunk: Uint8Array | string) => void): unknown;
  off(event: string, listener: (chunk: Uint8Array | string) => void): unknown;
  listenerCount(event: string): number;
  pause(): unknown;
  resume(): unknown;
  ref?(): unknown;
  unref?(): unknown;
  unshift(chunk: Uint8Array): void;
}

export interface NodeProcess {
  pid: number;
  platform: string;
  versions: { node: string; bun?: string };
  env: Record<string, string | undefined>;
  stdin: NodeStdin;
  stdout: NodeStream;
  stderr: NodeStream;
  cpuUsage?(): Record<"user" | "system", number>;
  memoryUsage: { rss(): number };
  prependListener(event: string, listener: (value: unknown) => void): unknown;
  off(event: string, listener: (value: unknown) => void): unknown;
  listenerCount(event: string): number;
  emit(event: string): boolean;
  kill(pid: number, signal: string): unknown;
  getBuiltinModule(name: string): unknown;
}

export function nodeProcess(): NodeProcess {
  return Reflect.get(globalThis, "process");
}

export function isStandardStream(stream: object, name: StreamName): boolean {
  return stream === nodeProcess()?.[name];
}

/** Whether Node's modules are there, as they are not in a browser. Throws on a runtime that is too old to give them. */
export function hasBuiltins(): boolean {
  // Deno takes time to make its `process`, so it is judged by its version.
  const deno = denoVersion();
  if (deno) return !isDenoBefore(2, 2) || rejectVersion("Deno", deno);
  const process: Partial<NodeProcess> | undefined = nodeProcess();
  if (process?.getBuiltinModule) return true;
  if (process?.versions?.bun) rejectVersion("Bun", process.versions.bun);
  // A bundler's stand-in for `process` is a plain object.
  if (process?.versions && String(process) === "[object process]") rejectVersion("Node", process.versions.node);
  return false;
}

export function builtin<Module>(name: string): Module {
  if (!hasBuiltins()) throw new TypeError(`Cannot load ${name}: this needs Deno, Bun or Node`);
  return nodeProcess().getBuiltinModule(name) as Module;
}

/** Listens ahead of the program, whose `once` listeners are then still there to be counted. */
export function onProcess(event: string, listener: (value: unknown) => void): () => void {
  // Older versions of Deno lack this event, and print a warning to say so.
  if (event === "worker" && isDenoBefore(2, 6)) return () => {};
  nodeProcess().prependListener(event, listener);
  return () => void nodeProcess().off(event, listener);
}

/** The code of a system error, such as `"ENOENT"`. */
export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}
