import { chain, cursor, screen, stdout } from "@konsoru/core";
import { sleep } from "../sleep.ts";
import { page, pageWidth, print } from "./page.ts";

const HEIGHT = 4;

export function showChain(): void {
  const line = chain();
  for (const [name, share] of [["parse", 61.5], ["check", 30.25], ["emit", 8.25]] as const) {
    line.clear().bold().writef("%-6s", name).reset().fgRgb(255, 160, 0).writef("%6.2f%%", share).reset().write("\n");
    line.writeTo(page);
  }
}

export async function showScreen(): Promise<void> {
  if (!stdout.isTerminal) return print("This part needs a terminal.");
  page.write("\n".repeat(HEIGHT));
  for (let step = 0; step < 40; step++, await sleep(30)) {
    const column = 1 + Math.floor(step / 40 * pageWidth());
    const height = 1 + Math.round(Math.abs(Math.sin(step / 4)) * (HEIGHT - 1));
    const dot = cursor.previousLine(height) + cursor.moveToColumn(column) + stdout.style("yellow")("o");
    page.write(screen.beginSynchronizedUpdate() + dot + cursor.nextLine(height) + screen.endSynchronizedUpdate());
  }
  await sleep(400);
  page.write(cursor.previousLine(HEIGHT) + screen.clearToEndOfScreen());
  print("That trail was drawn by moving the cursor, and then cleared.");
}
