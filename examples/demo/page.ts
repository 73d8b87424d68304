import process from "node:process";
import { matches, readInput, safeOutput, stdout, wrapAnsi } from "@konsoru/core";

/** Lowers colours to what stdout can show, and drops escapes if it is a pipe. */
export const page = safeOutput(stdout);

export function pageWidth(): number {
  return Math.min(72, stdout.size()?.columns ?? Infinity);
}

export function print(text: string): void {
  page.write(`${wrapAnsi(text, pageWidth())}\n`);
}

export function heading(title: string): void {
  print(`\n${stdout.style("bold.underline")(title)}`);
}

/** Waits for a key if there is someone to press one, and says whether to go on. */
export async function pause(): Promise<boolean> {
  if (!stdout.isTerminal || !process.stdin.isTTY) return true;
  print(stdout.style("faint")("Any key goes on; q leaves."));
  for await (const event of readInput()) if (event.type === "key") return !matches(event, "q");
  return false;
}
