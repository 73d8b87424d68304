import { safeOutput, stdout, wrapAnsi } from "@konsoru/core";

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
