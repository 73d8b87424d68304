// Files, paths and hashes. Deno lets these members be used with only read and write permission.

import { builtin, errorCode, nodeProcess } from "./builtins.ts";
import { runtime } from "./current.ts";

export interface FileInfo extends Readonly<Record<"size" | "mode" | "dev" | "ino" | "mtimeMs" | "ctimeMs", number>> {
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

export interface OpenFile {
  readonly fd: number;
  read(buffer: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
  write(buffer: Uint8Array): Promise<{ bytesWritten: number }>;
  stat(): Promise<FileInfo>;
  datasync(): Promise<void>;
  close(): Promise<void>;
}

interface Files {
  open(path: string, flags: "r" | "a" | "ax", mode?: number): Promise<OpenFile>;
  stat(path: string): Promise<FileInfo>;
  lstat(path: string): Promise<FileInfo>;
  mkdir(path: string, options?: { recursive: true }): Promise<unknown>;
  readdir(path: string): Promise<string[]>;
  rmdir(path: string): Promise<void>;
  readFile(path: string, encoding: "utf8"): Promise<string>;
  writeFile(path: string, text: string, options: { flag: "wx" }): Promise<void>;
  readlink(path: string): Promise<string>;
  realpath(path: string): Promise<string>;
  /** In seconds. */
  utimes(path: string, accessed: number, modified: number): Promise<void>;
  truncate(path: string, size: number): Promise<void>;
  chmod(path: string, mode: number): Promise<void>;
  rename(from: string, to: string): Promise<void>;
  unlink(path: string): Promise<void>;
}

interface Paths extends Record<"resolve" | "join" | "dirname" | "basename", (...parts: string[]) => string> {
  readonly sep: string;
  isAbsolute(path: string): boolean;
}

export interface Hash {
  update(data: Uint8Array | string): Hash;
  digest(encoding: "hex"): string;
}

export function files(): Files {
  return builtin("node:fs/promises");
}

/** The calls that do not go through another thread. A write may take less than all. */
export function syncFiles(): { writeSync(fd: number, bytes: Uint8Array): number; fstatSync(fd: number): FileInfo } {
  return builtin("node:fs");
}

export function paths(): Paths {
  // A download asks for this first, and a runtime that is too old has to be named as the reason.
  runtime();
  return builtin("node:path");
}

export function pathOfUrl(url: URL): string {
  return builtin<{ fileURLToPath(url: string): string }>("node:url").fileURLToPath(url.href);
}

/** Web Crypto cannot hash a stream, and has no MD5. */
export function createHash(algorithm: string): Hash {
  return builtin<{ createHash(algorithm: string): Hash }>("node:crypto").createHash(algorithm);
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

export function processId(): number {
  return nodeProcess().pid;
}
