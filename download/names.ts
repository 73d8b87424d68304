// Where an unfinished download is kept. docs/download.md describes these names, and they must not change.

import { paths } from "../runtime/files.ts";

const PARTIAL = ".konsoru-part";
const RECORD = `${PARTIAL}.json`;
/** In bytes, on most file systems. */
const LONGEST_NAME = 255;

async function stemOf(name: string): Promise<string> {
  const bytes = new TextEncoder().encode(name);
  if (bytes.length + RECORD.length <= LONGEST_NAME) return name;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export interface Names {
  readonly target: string;
  readonly partial: string;
  readonly record: string;
}

export async function namesFor(target: string): Promise<Names> {
  const stem = paths().join(paths().dirname(target), await stemOf(paths().basename(target)));
  return { target, partial: stem + PARTIAL, record: stem + RECORD };
}
