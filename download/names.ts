// Where an unfinished download is kept. docs/download.md describes these names, and they must not change.

import { paths } from "../runtime/files.ts";
import { createHash } from "../runtime/hash.ts";

const PARTIAL = ".konsoru-part";
const RECORD = `${PARTIAL}.json`;
/** In bytes, on most file systems. */
const LONGEST_NAME = 255;

function stemOf(name: string): string {
  const bytes = new TextEncoder().encode(name);
  return bytes.length + RECORD.length <= LONGEST_NAME ? name : createHash("sha256").update(bytes).digest("hex");
}

export interface Names {
  readonly target: string;
  readonly partial: string;
  readonly record: string;
}

export function namesFor(target: string): Names {
  const stem = paths().join(paths().dirname(target), stemOf(paths().basename(target)));
  return { target, partial: stem + PARTIAL, record: stem + RECORD };
}
