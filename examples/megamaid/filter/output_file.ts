import { fstatSync, type Stats, statSync } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { cannot } from "../lib/failure.ts";

function isSameFile(output: Stats, source: string): boolean {
  const { dev, ino } = source === "-" ? fstatSync(0) : statSync(source);
  return output.isFile() && output.dev === dev && output.ino === ino;
}

/** Writes the texts as they come, unless that would empty one of `sources` before it is read. */
export async function writeOutput(path: string, texts: AsyncIterable<string>, sources: string[]): Promise<void> {
  const fail = cannot(`write ${path}`);
  const existing = await stat(path).catch(() => undefined);
  if (existing && sources.some((source) => isSameFile(existing, source))) fail("it is also an input");
  let file: FileHandle | undefined;
  // Opened late, so that an input that is no text leaves the old output as it was.
  const opened = async (): Promise<FileHandle> => file ??= await open(path, "w").catch(fail);
  for await (const text of texts) await (await opened()).writeFile(text).catch(fail);
  await (await opened()).close().catch(fail);
}
