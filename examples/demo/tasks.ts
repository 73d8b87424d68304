import { Progress, stdout } from "@konsoru/core";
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
