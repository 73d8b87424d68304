import { columns, Progress, type SpinnerName, spinners, stdout, type ThemeName, themes } from "@konsoru/core";
import { sleep } from "../sleep.ts";
import { pageWidth } from "./page.ts";

export async function showThemes(): Promise<void> {
  const progress = new Progress({ output: stdout, defaults: { total: 50, width: pageWidth() } });
  const bars = (Object.keys(themes) as ThemeName[]).map((theme) =>
    progress.add({ label: theme, theme, template: "{spinner} {label} {bar} {percent}" })
  );
  while (bars.some((bar) => bar.state === "running")) {
    bars.forEach((bar, index) => bar.advance(1.6 - index / 10));
    await sleep(40);
  }
}

export async function showSpinners(): Promise<void> {
  const progress = new Progress({ output: stdout });
  const inRow = Math.max(1, Math.floor(pageWidth() / 17));
  const bars = (Object.keys(spinners) as SpinnerName[]).map((spinner, index) =>
    progress.add({
      label: spinner.padEnd(8),
      theme: { spinner },
      template: ["{label} ", columns.spinner({ minWidth: 7 })],
      inline: (index + 1) % inRow > 0,
    })
  );
  await sleep(2500);
  for (const bar of bars) bar.finish();
}
