import { type Bar, Progress, stdout, trackResponse } from "@konsoru/core";
import { sleep } from "../sleep.ts";

const SIZES = { "fonts.zip": 12e6, "video.mp4": 48e6, "notes.pdf": 3e6, "photos.tar": 27e6 };

export async function showTasks(): Promise<void> {
  const progress = new Progress({ output: stdout, concurrency: 2, defaults: { unit: "bytes" } });
  const parent = progress.add({ label: "all files" });
  await Promise.all(
    Object.entries(SIZES).map(([label, total]) =>
      progress.task({ label, total, parent }, async (bar) => {
        for (; bar.current < total; bar.advance(1e6)) await sleep(40);
        console.log(`A stray console.log says that ${label} is saved.`);
      })
    ),
  );
}

/** Stands in for `fetch`: a response whose JSON arrives slowly. */
function slowResponse(value: unknown): Response {
  const bytes = new TextEncoder().encode(JSON.stringify(value));
  const body = new ReadableStream({
    async start(controller) {
      for (let at = 0; at < bytes.length; at += 30, await sleep(40)) controller.enqueue(bytes.subarray(at, at + 30));
      controller.close();
    },
  });
  return new Response(body, { headers: { "content-length": `${bytes.length}` } });
}

export async function showJobs(): Promise<void> {
  const progress = new Progress({ output: stdout });
  const response = slowResponse(Array.from({ length: 60 }, (_, index) => `photo-${index}`));
  const names: string[] = await trackResponse(response, { progress, label: "list.json" }).json();
  await progress.map(
    names,
    (label, { index, bar }) => progress.task({ label, parent: bar }, () => sleep(60 + index % 7 * 30)),
    { label: "resize", unit: "photo", concurrency: 4 },
  );
}

export async function showSteps(): Promise<void> {
  const progress = new Progress({ output: stdout, defaults: { tail: 2 } });
  const step = (parent: Bar, label: string, lines: number, end?: (bar: Bar) => void) =>
    progress.task({ label, parent }, async (bar) => {
      for (let line = 1; line <= lines && !bar.signal.aborted; line++, await sleep(120)) {
        bar.log(`file ${line} of ${lines}`);
      }
      end?.(bar);
    });
  await progress.task({ label: "build" }, (build) =>
    Promise.all([
      step(build, "fetch", 2, (bar) => bar.finish("up to date", { outcome: "skipped" })),
      step(build, "compile", 6),
      step(build, "lint", 9, (bar) => bar.finish("2 warnings", { outcome: "warning" })),
      step(build, "test", 14, () => {
        throw new Error("1 test failed, for show");
      }),
      step(build, "pack", 99),
    ])).catch(() => {});
}
