// Only type-checked. The expected errors show that the types have not fallen back to `any`.

import {
  Bar,
  chain,
  cursor,
  type InputEvent,
  Progress,
  ProgressStream,
  stderr,
  track,
  trackResponse,
} from "@konsoru/core";
import { download, type DownloadResult } from "@konsoru/core/download";
import { visibleLength } from "@konsoru/core/text";

export async function save(url: string, destination: WritableStream<Uint8Array>): Promise<DownloadResult> {
  using progress = new Progress({ output: stderr });
  const response = await fetch(url);
  await response.body!.pipeThrough(new ProgressStream({ response, progress })).pipeTo(destination);
  return await download(url, "file", { progress });
}

export function keyOf(event: InputEvent): string {
  return event.type === "key" ? event.key : chain().up().bold().write(event.type).toString();
}

export const lengths: number[] = [...track(["a", "b"])].map((word) => visibleLength(word));

// @ts-expect-error A row is a number.
cursor.moveTo("1", 1);
// @ts-expect-error There is no such theme.
Bar.start({ theme: "none" });
// @ts-expect-error The total may be unknown.
new ProgressStream().bar.total.toFixed();

export const sizes: Promise<number[]> = Progress.default.map(
  ["a"],
  (word, { index }) => Promise.resolve(word.length + index),
);
export const tracked = (response: Response): Promise<ArrayBuffer> => trackResponse(response).arrayBuffer();
export const indexes: number[] = [...track(3)];

// @ts-expect-error The results are numbers.
export const words: Promise<string[]> = Progress.default.map(["a"], (word) => word.length);
