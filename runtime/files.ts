// What a download needs of the runtime. Deno lets these members be used with only read and write permission.

import { builtin, errorCode } from "./builtins.ts";

export interface FileInfo {
  readonly size: number;
  readonly mode: number;
  readonly ino: number;
  isFile(): boolean;
  isDirectory(): boolean;
}

export interface OpenFile {
  read(buffer: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
  write(buffer: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesWritten: number }>;
  stat(): Promise<FileInfo>;
  chmod(mode: number): Promise<void>;
  datasync(): Promise<void>;
  close(): Promise<void>;
}

interface Files {
  open(path: string, flags: "r" | "r+" | "wx", mode?: number): Promise<OpenFile>;
  stat(path: string): Promise<FileInfo>;
  lstat(path: string): Promise<FileInfo>;
  mkdir(path: string, options: { recursive: true }): Promise<unknown>;
  readFile(path: string, encoding: "utf8"): Promise<string>;
  writeFile(path: string, text: string, options: { flag: "wx" }): Promise<void>;
  rename(from: string, to: string): Promise<void>;
  unlink(path: string): Promise<void>;
}

interface Paths {
  readonly sep: string;
  resolve(path: string): string;
  join(...parts: string[]): string;
  dirname(path: string): string;
  basename(path: string): string;
}

export function files(): Files {
  return builtin("node:fs/promises");
}

export function paths(): Paths {
  return builtin("node:path");
}

export function pathOfUrl(url: URL): string {
  return builtin<{ fileURLToPath(url: string): string }>("node:url").fileURLToPath(url.href);
}

/** The system's name for why a file operation failed. For the rarer ones, such as EFBIG, Deno gives only a number. */
export function fileErrorCode(error: unknown): string | undefined {
  const number = Number(/\(os error (\d+)\)/.exec(String(error))?.[1]);
  // Windows numbers its errors in another way.
  if (errorCode(error) !== undefined || !number || paths().sep !== "/") return errorCode(error);
  const { errno } = builtin<{ constants: { errno: Record<string, number> } }>("node:os").constants;
  return Object.keys(errno).find((name) => errno[name] === number);
}

/** The result of a file operation, or `undefined` if there is no such file. */
export async function ifPresent<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw error;
  }
}

/**
 * How to make `fetch` hand over a compressed body as it came, when it has asked for `identity`. Deno does so unasked,
 * and Bun on request. Node always decodes. Both Bun and Node decode a stream that is cut short without complaint.
 */
export function rawFetchOptions(): object | undefined {
  if (Reflect.has(globalThis, "Deno")) return {};
  if (Reflect.has(globalThis, "Bun") && typeof DecompressionStream === "function") return { decompress: false };
}
