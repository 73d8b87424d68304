// What a download needs of the runtime. Deno lets these members be used with only read and write permission.

import { builtin, errorCode } from "./builtins.ts";
import { runtime } from "./current.ts";

export interface FileInfo {
  readonly size: number;
  readonly mode: number;
  readonly ino: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

export interface OpenFile {
  readonly fd: number;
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
  readlink(path: string): Promise<string>;
  realpath(path: string): Promise<string>;
  /** In seconds. */
  utimes(path: string, accessed: number, modified: number): Promise<void>;
  rename(from: string, to: string): Promise<void>;
  unlink(path: string): Promise<void>;
}

interface Paths {
  readonly sep: string;
  resolve(path: string): string;
  isAbsolute(path: string): boolean;
  join(...parts: string[]): string;
  dirname(path: string): string;
  basename(path: string): string;
}

export function files(): Files {
  return builtin("node:fs/promises");
}

interface BlockingFiles {
  writeSync(descriptor: number, buffer: Uint8Array, offset: number, length: number, position: number): number;
}

let blockingFiles: BlockingFiles | undefined;

/** Gives the number of bytes written, which may be less than all. */
export function writeNow({ fd }: OpenFile, bytes: Uint8Array, position: number): number {
  return (blockingFiles ??= builtin<BlockingFiles>("node:fs")).writeSync(fd, bytes, 0, bytes.length, position);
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

export function isWindows(): boolean {
  return runtime().windowsBuild() !== undefined;
}

/** Milliseconds between tries, about five seconds in all. */
const RENAME_WAITS = [10, 20, 50, 100, 200, 200, 400, 500, 500, 1000, 1000, 1000];

/** Windows refuses while any program has either file open, as a virus scanner often has for a moment. */
export async function replaceFile(from: string, to: string, signal: AbortSignal | undefined): Promise<void> {
  for (const wait of isWindows() ? RENAME_WAITS : []) {
    try {
      return await files().rename(from, to);
    } catch (error) {
      if (!["EPERM", "EACCES", "EBUSY"].includes(errorCode(error) ?? "")) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, wait));
    signal?.throwIfAborted();
  }
  await files().rename(from, to);
}

/** Where a symbolic link leads, even if nothing is there yet. Any other path leads to itself. */
export async function followLinks(path: string): Promise<string> {
  const { basename, dirname, isAbsolute, join, sep } = paths();
  if (!(await ifPresent(files().lstat(path)))?.isSymbolicLink()) return path;
  // This throws for links that go round in a circle.
  await ifPresent(files().stat(path));
  const link = await files().readlink(path);
  // Only the system can resolve "..", since the folder before it may be a link too.
  const next = isAbsolute(link) ? link : await files().realpath(dirname(path)) + sep + link;
  const folder = await ifPresent(files().realpath(dirname(next))) ?? dirname(next);
  return await followLinks(join(folder, basename(next)));
}
